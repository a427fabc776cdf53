/** A SeedLink server on a TCP port. */
import { createServer } from "node:net";
import type { Endpoint } from "../../formats/endpoint.ts";
import type { Ring } from "../../norac/seedlink/ring.ts";
import type { Client } from "../../norac/seedlink/service.ts";
import { Session } from "../../norac/seedlink/session.ts";
import { listen } from "../tcp.ts";
import { Switchboard } from "./switchboard.ts";

export const MOST_CLIENTS = 100;

export interface SeedLinkServer extends Endpoint {
  readonly clients: ReadonlySet<Client>;
  /** There are new records in the ring. */
  wake(): void;
  close(): void;
}

export async function serveSeedLink(ring: Ring, endpoint: string, site: string): Promise<SeedLinkServer> {
  const clients = new Set<Client>();
  const service = { ring, site, started: Date.now() * 1000, clients };
  const switchboard = new Switchboard();
  const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 }, (socket) => {
    const address = { host: socket.remoteAddress ?? "", port: socket.remotePort ?? 0 };
    const session = new Session(service, address, Date.now() * 1000);
    clients.add(session);
    socket.on("close", () => clients.delete(session));
    switchboard.connect(socket, session);
  });
  server.maxConnections = MOST_CLIENTS;
  return {
    ...(await listen(server, endpoint, "SeedLink")),
    clients,
    wake: () => switchboard.wake(),
    close() {
      switchboard.close();
      server.close();
    },
  };
}
