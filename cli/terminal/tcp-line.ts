/** Offers a serial line on a TCP port, to one client at a time. */
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { InputError } from "../../core/errors.ts";
import type { SerialLine } from "../../core/serial-line.ts";
import { errorCode } from "../host-files.ts";
import { typeFrom } from "./keys.ts";
import { Telnet } from "./telnet.ts";

export interface ServedLine {
  readonly host: string;
  /** The port that the system chose, if 0 was asked for. */
  readonly port: number;
  close(): void;
}

const LOOPBACK = "127.0.0.1";
const LAST_PORT = 65_535;
/** A serial line cannot wait for its reader: a client that falls this many bytes behind misses output. */
const LONGEST_UNSENT = 1 << 20;

const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; stop the program that has it, or choose another",
  EACCES: "the port is reserved; choose one above 1023",
  EADDRNOTAVAIL: "that is not an address of this computer; leave the host out, or write 0.0.0.0 for all",
  ENOTFOUND: "the host is not known; leave it out, or give an address of this computer",
};

/** Reads "2323", "0.0.0.0:2323" or "[::1]:2323". */
export function parseEndpoint(text: string): { host: string; port: number } {
  const match = /^(?:(?:\[([^\]]+)\]|([^:[\]]*)):)?(\d{1,5})$/.exec(text.trim());
  if (!match || Number(match[3]) > LAST_PORT) {
    throw new InputError(`"${text}" is not a port; write a number up to ${LAST_PORT}, like 2323 or localhost:2323`);
  }
  return { host: match[1] || match[2] || LOOPBACK, port: Number(match[3]) };
}

/** Neither the port nor its client keeps the process alive. */
export async function serveLine(line: SerialLine, endpoint: string): Promise<ServedLine> {
  const { host, port } = parseEndpoint(endpoint);
  let client: Client | undefined;
  // A client may finish sending and stay for the answer, as `echo DIR | nc` does.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    socket.unref().on("error", () => socket.destroy());
    if (client?.isTyping) {
      socket.end(`${line.name} is in use.\r\n`, () => socket.destroy());
      return;
    }
    client?.hangUp();
    client = new Client(socket, line);
  });
  await once(server.unref().listen(port, host), "listening").catch((error: Error) => {
    const fault = LISTEN_FAULTS[errorCode(error) ?? ""] ?? error.message;
    throw new InputError(`cannot offer ${line.name} on ${host}:${port}: ${fault}`);
  });
  const close = (): void => {
    client?.hangUp();
    server.close();
  };
  return { host, port: (server.address() as AddressInfo).port, close };
}

class Client {
  private readonly telnet = new Telnet((bytes) => this.write(bytes));
  private pending: number[] = [];

  constructor(
    private readonly socket: Socket,
    line: SerialLine,
  ) {
    const stopInput = typeFrom(socket, line, (bytes) => this.telnet.decode(bytes));
    const stopOutput = line.onOutput((character) => {
      if (this.pending.push(character) === 1) queueMicrotask(() => this.flush());
    });
    socket.on("close", stopInput).on("close", stopOutput);
  }

  get isTyping(): boolean {
    return this.socket.readable;
  }

  hangUp(): void {
    this.flush();
    this.socket.destroySoon();
  }

  private flush(): void {
    this.write(this.telnet.encode(this.pending));
    this.pending = [];
  }

  private write(bytes: number[]): void {
    const { socket } = this;
    if (socket.writable && socket.writableLength < LONGEST_UNSENT) socket.write(Uint8Array.from(bytes));
  }
}
