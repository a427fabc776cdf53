/** Offers a serial line on a TCP port, to one client at a time. */
import { createServer, type Socket } from "node:net";
import type { SerialLine } from "../../core/serial-line.ts";
import { listen } from "../tcp.ts";
import { typeFrom } from "./keys.ts";
import { Telnet } from "./telnet.ts";

export interface ServedLine {
  readonly host: string;
  /** The port that the system chose, if 0 was asked for. */
  readonly port: number;
  close(): void;
}

/** A serial line cannot wait for its reader: a client that falls this many bytes behind misses output. */
const LONGEST_UNSENT = 1 << 20;

/** Neither the port nor its client keeps the process alive. */
export async function serveLine(line: SerialLine, endpoint: string): Promise<ServedLine> {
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
  const { host, port } = await listen(server.unref(), endpoint, line.name);
  const close = (): void => {
    client?.hangUp();
    server.close();
  };
  return { host, port, close };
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
