/** A TCP port, as the user names it. It is on loopback unless a host is given. */
import { InputError } from "../core/errors.ts";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

const LOOPBACK = "127.0.0.1";
const LAST_PORT = 65_535;

/** Reads "2323", "0.0.0.0:2323" or "[::1]:2323". */
export function parseEndpoint(text: string): Endpoint {
  const match = /^(?:(?:\[([^\]]+)\]|([^:[\]]*)):)?(\d{1,5})$/.exec(text.trim());
  if (!match || Number(match[3]) > LAST_PORT) {
    throw new InputError(`"${text}" is not a port; write a number up to ${LAST_PORT}, like 2323 or localhost:2323`);
  }
  return { host: match[1] || match[2] || LOOPBACK, port: Number(match[3]) };
}
