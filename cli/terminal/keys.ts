/** Turns a stream of the host's bytes into typing on a serial line. */
import type { Readable } from "node:stream";
import type { SerialLine } from "../../core/serial-line.ts";

export const LINE_FEED = 0o12;
export const RETURN = 0o15;

/** Past this many waiting characters the sender is made to wait too, so that endless input cannot fill memory. */
const LONGEST_BACKLOG = 65_536;
const BACKLOG_CHECK_MS = 20;

/** Text ends its lines with LF, CR LF or CR, where a person would press Return. */
export class ReturnKey {
  private afterReturn = false;

  translate(text: Iterable<number>): number[] {
    const keys: number[] = [];
    for (const byte of text) {
      if (byte !== LINE_FEED) keys.push(byte);
      else if (!this.afterReturn) keys.push(RETURN);
      this.afterReturn = byte === RETURN;
    }
    return keys;
  }
}

/** Types all that `source` sends, no faster than the guest takes it. Returns the function that stops. */
export function typeFrom(source: Readable, line: SerialLine, toKeys: (bytes: Buffer) => number[]): () => void {
  let check: NodeJS.Timeout | undefined;
  const throttle = (): void => {
    if (line.backlog < LONGEST_BACKLOG) {
      source.resume();
      return;
    }
    source.pause();
    check = setTimeout(throttle, BACKLOG_CHECK_MS).unref();
  };
  const type = (bytes: Buffer): void => {
    line.type(toKeys(bytes));
    throttle();
  };
  source.on("data", type).resume();
  return () => {
    clearTimeout(check);
    source.off("data", type).pause();
  };
}
