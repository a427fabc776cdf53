/** Opens a server's port, with the host's refusals put into words. */
import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { InputError } from "../core/errors.ts";
import { type Endpoint, parseEndpoint } from "../formats/endpoint.ts";
import { errorCode } from "./host-files.ts";

const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; stop the program that has it, or choose another",
  EACCES: "the port is reserved; choose one above 1023",
  EADDRNOTAVAIL: "that is not an address of this computer; leave the host out, or write 0.0.0.0 for all",
  ENOTFOUND: "the host is not known; leave it out, or give an address of this computer",
};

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
