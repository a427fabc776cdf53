/**
 * The controller's end of one connection of a link. It sends from the disk loop, from wherever the receiver says that it
 * has got to, so catching up after an outage is no special case. A frame that is not acknowledged is sent again, with
 * those after it.
 */
import { MILLISECOND, MINUTE, type Nanoseconds, SECOND } from "../../core/time.ts";
import { viewOf } from "../../formats/waveforms/reader.ts";
import type { Conversation } from "../conversation.ts";
import type { Second } from "../pieces.ts";
import type { LoopReader } from "../todisk/loop.ts";
import { CONNECT_BYTES, decodeFrame, encodeFrame, type Frame, MODULUS } from "./frames.ts";
import type { Link } from "./link.ts";

/** From the end of the last frame sent. */
const ACKNOWLEDGEMENT_TIME = 2 * SECOND;
/** A receiver speaks at least every ten seconds, so one that is silent for this long is gone. */
const LONGEST_SILENCE = MINUTE;
/** The host may be this late in asking for the next frame, without the line standing idle. */
const SLACK = 50 * MILLISECOND;

interface Outstanding {
  readonly content: Uint8Array;
  /** Set on a block's last frame. */
  readonly completes: Second | undefined;
}

interface Unsent {
  readonly rest: Uint8Array;
  readonly second: Second;
}

export class Sender implements Conversation {
  isOver = false;
  private readonly unwrap: (bytes: Uint8Array) => void;
  private reader: LoopReader | undefined;
  private acceptance: Frame | undefined;
  private unsent: Unsent | undefined;
  /** The frames that await acknowledgement, the number of the first, and how many are on their way. */
  private window = { frames: [] as Outstanding[], first: 0, sent: 0 };
  private lineFreeAt: Nanoseconds = -Infinity;
  private silentSince: Nanoseconds | undefined;

  constructor(private readonly link: Link) {
    link.counts.connections++;
    this.unwrap = link.framing.unwrapper((bytes) => this.take(decodeFrame(bytes)));
  }

  hear(bytes: Uint8Array): void {
    this.unwrap(this.link.disturbed(bytes));
  }

  speak(now: Nanoseconds): Uint8Array | undefined {
    const { link } = this;
    this.silentSince ??= now;
    this.isOver = now - this.silentSince > LONGEST_SILENCE;
    const frame = now < this.lineFreeAt ? undefined : this.nextFrame(now);
    if (!frame) return undefined;
    const bytes = link.framing.wrap(encodeFrame(frame));
    const time = (SECOND * link.framing.bitsPerByte * bytes.length) / link.settings.speed;
    this.lineFreeAt = Math.max(this.lineFreeAt, now - SLACK) + time;
    return link.disturbed(bytes);
  }

  private take(frame: Required<Frame> | undefined): void {
    if (!frame) {
      this.link.counts.damaged++;
      return;
    }
    this.silentSince = undefined;
    if (frame.kind === "connect" && frame.content.length === CONNECT_BYTES) this.connect(frame.content);
    if (frame.kind === "ready" || frame.kind === "reject") this.acknowledge(frame.number);
    if (frame.kind === "reject") this.window.sent = 0;
  }

  private connect(content: Uint8Array): void {
    const held = viewOf(content).getFloat64(0);
    this.link.confirmed = Number.isInteger(held) && Math.abs(held) < 1e10 ? held : undefined;
    this.link.isUp = true;
    this.unsent = undefined;
    this.window = { frames: [], first: 0, sent: 0 };
    this.acceptance = { kind: "accept", content };
  }

  private acknowledge(wanted: number): void {
    const { window, link } = this;
    const count = (wanted - window.first + MODULUS) % MODULUS;
    if (count > window.frames.length) return;
    for (const { completes } of window.frames.splice(0, count)) {
      if (completes === undefined) continue;
      link.confirmed = completes;
      link.counts.blocks++;
    }
    window.first = wanted;
    window.sent = Math.max(0, window.sent - count);
  }

  private nextFrame(now: Nanoseconds): Frame | undefined {
    const { window, link, acceptance } = this;
    if (acceptance) {
      this.acceptance = undefined;
      this.resume();
      return acceptance;
    }
    if (now > this.lineFreeAt + ACKNOWLEDGEMENT_TIME) window.sent = 0;
    if (window.sent < window.frames.length) link.counts.resent++;
    else if (window.frames.length === MODULUS - 1 || !this.cutFrame()) return undefined;
    link.counts.frames++;
    const number = (window.first + window.sent) % MODULUS;
    return { kind: "information", number, content: window.frames[window.sent++].content };
  }

  private resume(): void {
    const { loop, confirmed, counts } = this.link;
    const wanted = (confirmed ?? -Infinity) + 1;
    if (confirmed !== undefined && loop.hasWrapped) counts.lost += Math.max(0, (loop.oldest ?? wanted) - wanted);
    this.reader = loop.readFrom(wanted);
  }

  /** Adds the next part of a block to the window, if there is one. */
  private cutFrame(): boolean {
    this.unsent ??= this.nextBlock();
    if (!this.unsent) return false;
    const { rest, second } = this.unsent;
    const { contentBytes } = this.link.framing;
    const isLast = rest.length <= contentBytes;
    this.window.frames.push({ content: rest.subarray(0, contentBytes), completes: isLast ? second : undefined });
    this.unsent = isLast ? undefined : { rest: rest.subarray(contentBytes), second };
    return true;
  }

  private nextBlock(): Unsent | undefined {
    const { reader, link } = this;
    if (!reader) return undefined;
    const { lost } = reader;
    const entry = reader.next();
    link.counts.lost += reader.lost - lost;
    return entry && { rest: link.envelopeOf(entry.block), second: entry.second };
  }
}
