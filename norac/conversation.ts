import type { Nanoseconds } from "../core/time.ts";

/** One end of a protocol, for the host to put on a connection. `now` is wall time, from any origin. */
export interface Conversation {
  /** Takes what the other end has sent. */
  hear(bytes: Uint8Array, now: Nanoseconds): void;
  /**
   * Does a little work, and gives what to send: no bytes if the work made none, and undefined if there was no work.
   * The host asks only while the connection has room, so a slow listener costs no memory.
   */
  speak(now: Nanoseconds): Uint8Array | undefined;
  /** The connection should be closed. */
  readonly isOver?: boolean;
}
