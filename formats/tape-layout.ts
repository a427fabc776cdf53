/** What the `tape` commands need to know about one recorder's tapes. */
import type { ByteStore } from "../core/storage.ts";
import type { Trace } from "./waveforms/trace.ts";

export interface TapeLayout {
  /** For messages: "Anza". */
  readonly name: string;
  recognises(firstRecord: Uint8Array): boolean;
  /** What `tape list` prints, a line at a time. `file` is the tape's name, for errors. */
  describe(tape: ByteStore, file: string): string[];
  /** The recording, in pieces that are in order of time for each channel. A piece's array may be reused. */
  pieces(tape: ByteStore, options: PieceOptions): Iterable<Trace>;
}

export interface PieceOptions {
  readonly file: string;
  /** Keep the converter's counts. */
  readonly raw: boolean;
  /** Told of whatever had to be left out. */
  warn(text: string): void;
}
