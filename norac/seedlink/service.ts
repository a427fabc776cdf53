/** What the sessions of one SeedLink server have in common. */
import type { Instant } from "../../core/time.ts";
import type { Request } from "./requests.ts";
import type { Ring } from "./ring.ts";
import type { Transfer } from "./transfer.ts";

export interface Client {
  readonly address: { readonly host: string; readonly port: number };
  readonly since: Instant;
  readonly requests: readonly Request[];
  /** Undefined during the handshake. */
  readonly transfer: Transfer | undefined;
}

export interface Service {
  readonly ring: Ring;
  /** One line of printable ASCII. */
  readonly site: string;
  readonly started: Instant;
  readonly clients: Iterable<Client>;
}
