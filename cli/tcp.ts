/** TCP ports, as the user names them. A server listens on loopback unless a host is given. */
import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { InputError } from "../core/errors.ts";
import { errorCode } from "./host-files.ts";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

const LOOPBACK = "127.0.0.1";
const LAST_PORT = 65_535;

const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; stop the program that has it, or choose another",
  EACCES: "the port is reserved; choose one above 1023",
  EADDRNOTAVAIL: "that is not an address of this computer; leave the host out, or write 0.0.0.0 for all",
  ENOTFOUND: "the host is not known; leave it out, or give an address of this computer",
};

/** Reads "2323", "0.0.0.0:2323" or "[::1]:2323". */
export function parseEndpoint(text: string): Endpoint {
  const match = /^(?:(?:\[([^\]]+)\]|([^:[\]]*)):)?(\d{1,5})$/.exec(text.trim());
  if (!match || Number(match[3]) > LAST_PORT) {
    throw new InputError(`"${text}" is not a port; write a number up to ${LAST_PORT}, like 2323 or localhost:2323`);
  }
  return { host: match[1] || match[2] || LOOPBACK, port: Number(match[3]) };
}

/** Gives the port that the system chose, if 0 was asked for. `what` names the service in any complaint. */
export async function listen(server: Server, endpoint: string, what: string): Promise<Endpoint> {
  const { host, port } = parseEndpoint(endpoint);
  await once(server.listen(port, host), "listening").catch((error: Error) => {
    throw new InputError(
      `cannot offer ${what} on ${host}:${port}: ${LISTEN_FAULTS[errorCode(error)] ?? error.message}`,
    );
  });
  return { host, port: (server.address() as AddressInfo).port };
}
