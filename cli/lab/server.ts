/** Serves the lab on the loopback address. It answers from memory, so no request can name a file of the host's. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../../core/errors.ts";
import { extensionOf } from "../../core/files.ts";
import { FRONT_PAGE, type Site } from "./site.ts";

const LOOPBACK = "127.0.0.1";

/** A browser keeps a student's work by port, so it is worth having the same one each time. */
const USUAL_PORT = 1173;
const ANY_PORT = 0;

const PLAIN_TEXT = "text/plain";
const MEDIA_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export interface SiteServer {
  readonly url: string;
  close(): void;
}

export async function serveSite(site: Site, port?: number): Promise<SiteServer> {
  const server = createServer((request, response) => answer(site, request, response));
  try {
    await listen(server, port ?? USUAL_PORT);
  } catch (error) {
    if (port !== undefined) throw refusal(port, error);
    await listen(server, ANY_PORT);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), "listening");
}

function refusal(port: number, error: unknown): InputError {
  const cause = (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "is in use" : "is not open to this user";
  return new InputError(`port ${port} ${cause}; choose another, or 0 for any`, { file: "--port" });
}

function answer(site: Site, { method, url = "/" }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, type: string, content: Uint8Array | string): void => {
    response.writeHead(status, {
      "Content-Type": `${type}; charset=utf-8`,
      "Cache-Control": "no-cache",
      "X-Content-Type-Options": "nosniff",
      Allow: "GET, HEAD",
    });
    response.end(content);
  };
  const name = url.replace(/^\/|\?.*$/gs, "") || FRONT_PAGE;
  const content = site.get(name);
  if (method !== "GET" && method !== "HEAD") send(405, PLAIN_TEXT, "The lab can only be read.\n");
  else if (content === undefined) send(404, PLAIN_TEXT, "The lab has no such file.\n");
  else send(200, MEDIA_TYPES[extensionOf(name)] ?? PLAIN_TEXT, content);
}
