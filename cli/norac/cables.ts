/** TCP connections that stand in for cables: each has one other end at a time, and comes back when it breaks. */
import { connect, createServer, type Server, type Socket } from "node:net";
import { parseEndpoint } from "../../formats/endpoint.ts";
import type { Cable } from "../../norac/surroundings.ts";
import { errorCode } from "../host-files.ts";
import { say, warn } from "../messages.ts";
import { listen } from "../tcp.ts";

/** In milliseconds. */
const REDIAL_DELAY = 1000;

type Attach = (socket: Socket) => void;

interface Listener {
  readonly server: Server;
  readonly ready: Promise<void>;
  attach: Attach | undefined;
}

export class Cables {
  private readonly listeners = new Map<string, Listener>();
  private readonly closers = new Set<() => void>();
  private hasStarted = false;

  /** `attach` gets each connection. Gives the function that takes the cable away. */
  lay(name: string, { connect: far, listen: near = "" }: Cable, attach: Attach): () => void {
    let current: Socket | undefined;
    const take = (socket: Socket): void => {
      socket.setNoDelay().on("error", () => socket.destroy());
      if (current && !current.destroyed) {
        socket.destroy();
        return;
      }
      current = socket;
      attach(socket);
    };
    const stop = far === undefined ? this.await(name, near, take) : dial(name, far, take);
    const close = (): void => {
      stop();
      current?.destroy();
      this.closers.delete(close);
    };
    this.closers.add(close);
    return close;
  }

  /** Fails if a port cannot be had. One that is asked for later only gets a warning. */
  async ready(): Promise<void> {
    await Promise.all([...this.listeners.values()].map(({ ready }) => ready));
    this.hasStarted = true;
  }

  close(): void {
    for (const close of this.closers) close();
  }

  /** A port that is restarted asks again at once, so its server is kept for a moment. */
  private await(name: string, endpoint: string, attach: Attach): () => void {
    const key = `${name} ${endpoint}`;
    const listener = this.listeners.get(key) ?? this.open(key, name, endpoint);
    listener.attach = attach;
    return () => {
      listener.attach = undefined;
      queueMicrotask(() => {
        if (listener.attach) return;
        this.listeners.delete(key);
        listener.server.close();
      });
    };
  }

  private open(key: string, name: string, endpoint: string): Listener {
    const server = createServer((socket) => (listener.attach ? listener.attach(socket) : socket.destroy()));
    // The wait lets a server that has just been given up free its port.
    const ready = Promise.resolve()
      .then(() => listen(server, endpoint, name))
      .then(({ host, port }) => say(`${name} is listening on ${host}:${port}`));
    ready.catch((error: Error) => {
      this.listeners.delete(key);
      if (this.hasStarted) warn(error.message);
    });
    const listener: Listener = { server, ready, attach: undefined };
    this.listeners.set(key, listener);
    return listener;
  }
}

/** The cables that are known to be down, so that a restart does not say so again. */
const reportedDown = new Set<string>();

function dial(name: string, endpoint: string, attach: Attach): () => void {
  const { host, port } = parseEndpoint(endpoint);
  const label = `${name}: ${host}:${port}`;
  let socket: Socket;
  let timer: NodeJS.Timeout | undefined;
  let isWanted = true;
  function call(): void {
    socket = connect(port, host, () => {
      reportedDown.delete(label);
      say(`${label} is connected`);
      attach(socket);
    });
    let cause = "has hung up";
    socket.on("error", (error) => {
      cause = errorCode(error) === "ECONNREFUSED" ? "does not answer" : `cannot be reached (${errorCode(error)})`;
    });
    socket.on("close", () => {
      if (!isWanted) return;
      if (!reportedDown.has(label)) warn(`${label} ${cause}; trying again every second`);
      reportedDown.add(label);
      timer = setTimeout(call, REDIAL_DELAY);
    });
  }
  call();
  return () => {
    isWanted = false;
    clearTimeout(timer);
    socket.destroy();
  };
}
