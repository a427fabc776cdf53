/** The workstation's end of a link. It says where it has got to, takes frames in order, and asks again for the rest. */
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import { crc32c } from "../../formats/checksums.ts";
import { viewOf } from "../../formats/waveforms/reader.ts";
import { type Block, decodeBlock } from "../block.ts";
import type { Conversation } from "../conversation.ts";
import type { Second } from "../pieces.ts";
import { LARGEST_TRACK } from "../todisk/loop.ts";
import {
  CONNECT_BYTES,
  decodeFrame,
  ENVELOPE_BYTES,
  encodeFrame,
  type Frame,
  type Framing,
  MODULUS,
} from "./frames.ts";

/** Longer than the longest frame takes on the slowest line. */
const ANSWER_TIME = 4 * SECOND;
/** After this long with no frame it connects afresh, in case the other end has restarted. */
const LONGEST_SILENCE = 10 * SECOND;
/** A block that is sent without compression can be several times its stored size. */
const LARGEST_BLOCK = 8 * LARGEST_TRACK;

/** Where the blocks go. */
export interface Destination {
  readonly newest: Second | undefined;
  /** The block is acknowledged only after this has returned. */
  store(block: Block): void;
}

export class Receiver implements Conversation {
  private readonly unwrap: (bytes: Uint8Array) => void;
  /** The number of the frame that it wants, or undefined while it is connecting. */
  private wanted: number | undefined;
  private attempt = 0;
  private answer: "ready" | "reject" | undefined;
  /** It has asked for a frame again, and does not ask twice. */
  private hasRejected = false;
  private envelope: { bytes: Uint8Array; filled: number } | undefined;
  private connectAt: Nanoseconds = -Infinity;
  private now: Nanoseconds = 0;

  constructor(
    private readonly framing: Framing,
    private readonly destination: Destination,
    readonly counts = { frames: 0, damaged: 0 },
  ) {
    this.unwrap = framing.unwrapper((bytes) => this.take(decodeFrame(bytes)));
  }

  hear(bytes: Uint8Array, now: Nanoseconds): void {
    this.now = now;
    this.unwrap(bytes);
  }

  speak(now: Nanoseconds): Uint8Array | undefined {
    const frame = now >= this.connectAt ? this.connect(now) : this.answer && { kind: this.answer, number: this.wanted };
    this.answer = undefined;
    return frame && this.framing.wrap(encodeFrame(frame));
  }

  private connect(now: Nanoseconds): Frame {
    const content = new Uint8Array(CONNECT_BYTES);
    this.attempt = (this.attempt + 1) % 256;
    viewOf(content).setFloat64(0, this.destination.newest ?? -Infinity);
    content[CONNECT_BYTES - 1] = this.attempt;
    this.wanted = undefined;
    this.connectAt = now + ANSWER_TIME;
    return { kind: "connect", content };
  }

  private take(frame: Required<Frame> | undefined): void {
    this.counts[frame ? "frames" : "damaged"]++;
    if (frame?.kind === "information" && this.wanted !== undefined) {
      this.connectAt = this.now + LONGEST_SILENCE;
      this.takeInformation(frame, this.wanted);
    } else if (frame?.kind === "accept" && frame.content[CONNECT_BYTES - 1] === this.attempt) {
      this.connectAt = this.now + LONGEST_SILENCE;
      this.wanted = 0;
      this.hasRejected = false;
      this.envelope = undefined;
    }
  }

  private takeInformation({ number, content }: Required<Frame>, wanted: number): void {
    if (number !== wanted) {
      this.answer = this.hasRejected ? (this.answer ?? "ready") : "reject";
      this.hasRejected = true;
    } else if (this.assemble(content)) {
      this.wanted = (wanted + 1) % MODULUS;
      this.hasRejected = false;
      this.answer = "ready";
    } else {
      this.counts.damaged++;
      this.wanted = undefined;
      this.connectAt = -Infinity;
    }
  }

  /** Tells whether all is well. Each block starts in a frame of its own. */
  private assemble(content: Uint8Array): boolean {
    if (!this.envelope) {
      const length = content.length < ENVELOPE_BYTES ? Infinity : viewOf(content).getUint32(0);
      if (length > LARGEST_BLOCK) return false;
      this.envelope = { bytes: new Uint8Array(ENVELOPE_BYTES + length), filled: 0 };
    }
    const { bytes, filled } = this.envelope;
    if (filled + content.length > bytes.length) return false;
    bytes.set(content, filled);
    this.envelope.filled += content.length;
    if (this.envelope.filled < bytes.length) return true;

    this.envelope = undefined;
    if (crc32c(bytes.subarray(ENVELOPE_BYTES)) !== viewOf(bytes).getInt32(4)) return false;
    const block = decodeBlock(bytes.subarray(ENVELOPE_BYTES));
    if (block.second > (this.destination.newest ?? -Infinity)) this.destination.store(block);
    return true;
  }
}
