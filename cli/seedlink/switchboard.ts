/** Puts conversations on sockets. It serves them in turn and in short spells, so that none can hold up the rest. */
import type { Socket } from "node:net";
import { MILLISECOND, MINUTE, type Nanoseconds } from "../../core/time.ts";
import type { Conversation } from "../../norac/conversation.ts";

/** Nothing more is made for a connection that has this many bytes unsent. */
const MOST_UNSENT = 65_536;
/** A connection that has had no room for this long is dropped. */
const LONGEST_BLOCKAGE = 5 * MINUTE;
/** After a spell of this length, acquisition gets its turn. */
const SPELL = 20 * MILLISECOND;
/** In milliseconds: how often everyone is asked, which is what runs the protocols' timers. */
const ROUNDS = 20;
/** In milliseconds: how long a last answer is given to get away. */
const FAREWELL = 1000;

interface Line {
  readonly socket: Socket;
  readonly conversation: Conversation;
  lastHadRoom: Nanoseconds;
}

export function wallTime(): Nanoseconds {
  return Math.round(performance.now() * MILLISECOND);
}

export class Switchboard {
  /** Whoever has waited longest comes first. */
  private readonly lines = new Set<Line>();
  private readonly rounds = setInterval(() => this.wake(), ROUNDS).unref();
  private isAwake = false;

  connect(socket: Socket, conversation: Conversation): void {
    const line = { socket, conversation, lastHadRoom: wallTime() };
    this.lines.add(line);
    socket.on("error", () => socket.destroy());
    socket.on("close", () => this.lines.delete(line));
    socket.on("drain", () => this.wake());
    socket.on("data", (bytes: Uint8Array) => {
      if (!this.lines.has(line)) return;
      conversation.hear(bytes, wallTime());
      this.wake();
    });
  }

  /** There may be something new to say. */
  wake(): void {
    if (this.isAwake) return;
    this.isAwake = true;
    setImmediate(() => this.serve());
  }

  close(): void {
    clearInterval(this.rounds);
    for (const { socket } of this.lines) socket.destroy();
    this.lines.clear();
  }

  private serve(): void {
    this.isAwake = false;
    const end = wallTime() + SPELL;
    const busy = [...this.lines];
    for (let line = busy.shift(); line; line = busy.shift()) {
      const now = wallTime();
      if (now > end) {
        this.wake();
        return;
      }
      if (this.step(line, now)) busy.push(line);
    }
  }

  /** Tells whether there was work to do. */
  private step(line: Line, now: Nanoseconds): boolean {
    const { socket, conversation } = line;
    const hasRoom = socket.writable && socket.writableLength < MOST_UNSENT;
    const bytes = hasRoom ? conversation.speak(now) : undefined;
    if (bytes?.length) socket.write(bytes);
    if (hasRoom) line.lastHadRoom = now;
    this.lines.delete(line);
    if (conversation.isOver || now - line.lastHadRoom > LONGEST_BLOCKAGE) {
      hangUp(socket);
      return false;
    }
    this.lines.add(line);
    return bytes !== undefined;
  }
}

function hangUp(socket: Socket): void {
  socket.pause().destroySoon();
  setTimeout(() => socket.destroy(), FAREWELL).unref();
}
