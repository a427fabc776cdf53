/** What outlasts a link's connections: what it carries, whether its line is fast enough, and its counts. */
import { grouped } from "../../core/numbers.ts";
import { Random } from "../../core/random.ts";
import { crc32c } from "../../formats/checksums.ts";
import { matchesId } from "../../formats/waveforms/ids.ts";
import { viewOf } from "../../formats/waveforms/reader.ts";
import { BLOCK_HEADER_BYTES, decodeBlock, encodeBlock, PIECE_HEADER_BYTES } from "../block.ts";
import type { Channel } from "../fromport/driver.ts";
import type { Second } from "../pieces.ts";
import type { Loop } from "../todisk/loop.ts";
import { ENVELOPE_BYTES, FRAME_OVERHEAD, type Framing } from "./frames.ts";
import { FRAMINGS, type LinkSettings } from "./settings.ts";

const FLAG_BYTES = 2;
/** What Steim 2 makes of ordinary ground noise, and the words that start its first frame. */
const STEIM = { bytesPerSample: 1.2, overhead: 12 };
/** The line's real need is judged over this many blocks. */
const BLOCKS_MEASURED = 30;

export class Link {
  readonly counts = { blocks: 0, frames: 0, resent: 0, damaged: 0, lost: 0, connections: 0 };
  /** The newest second that the receiver is known to have. */
  confirmed: Second | undefined;
  isUp = false;
  readonly framing: Framing;
  private readonly random = new Random(1);
  private readonly measured = { blocks: 0, bits: 0 };
  private hasWarned = false;

  constructor(
    readonly settings: LinkSettings,
    readonly loop: Loop,
    private readonly warn: (text: string) => void,
  ) {
    this.framing = FRAMINGS[settings.kind];
  }

  /** The receiver has all that the loop has. */
  get isUpToDate(): boolean {
    return (this.confirmed ?? -Infinity) >= (this.loop.newest ?? -Infinity);
  }

  carries(id: string): boolean {
    return this.settings.select?.some((pattern) => matchesId(pattern, id)) ?? true;
  }

  /** Warns if these channels are likely to need more than the line gives. */
  expect(channels: readonly Channel[]): void {
    let bytes = BLOCK_HEADER_BYTES;
    for (const { id, sampleRate } of channels.filter((channel) => this.carries(channel.id))) {
      const packed = this.settings.compress ? STEIM.overhead + STEIM.bytesPerSample * sampleRate : Infinity;
      bytes += Math.min(1, sampleRate) * (1 + id.length + PIECE_HEADER_BYTES) + Math.min(4 * sampleRate, packed);
    }
    this.checkNeed(this.lineBits(bytes));
  }

  /** A stored block, as this link sends it. */
  envelopeOf(stored: Uint8Array): Uint8Array {
    const { settings, measured } = this;
    let bytes = stored;
    if (settings.select || !settings.compress) {
      const block = decodeBlock(stored);
      bytes = encodeBlock({ ...block, pieces: block.pieces.filter(({ id }) => this.carries(id)) }, settings.compress);
    }
    measured.bits += this.lineBits(bytes.length);
    if (++measured.blocks === BLOCKS_MEASURED) this.checkNeed(measured.bits / measured.blocks);

    const envelope = new Uint8Array(ENVELOPE_BYTES + bytes.length);
    viewOf(envelope).setUint32(0, bytes.length);
    viewOf(envelope).setInt32(4, crc32c(bytes));
    envelope.set(bytes, ENVELOPE_BYTES);
    return envelope;
  }

  /** The bytes as the line's noise leaves them. */
  disturbed(bytes: Uint8Array): Uint8Array {
    const { noise } = this.settings;
    if (noise === 0) return bytes;
    const copy = Uint8Array.from(bytes);
    for (let bit = 0; bit < 8 * copy.length; bit++) {
      if (this.random.uniform() < noise) copy[bit >> 3] ^= 1 << (bit & 7);
    }
    return copy;
  }

  /** About how much of the line a block takes. */
  private lineBits(blockBytes: number): number {
    const { contentBytes, stuffing, bitsPerByte } = this.framing;
    const content = ENVELOPE_BYTES + blockBytes;
    const frames = Math.ceil(content / contentBytes);
    return bitsPerByte * (stuffing * (content + frames * FRAME_OVERHEAD) + frames * FLAG_BYTES);
  }

  private checkNeed(bitsPerSecond: number): void {
    const { name, speed, compress } = this.settings;
    if (this.hasWarned || bitsPerSecond <= speed) return;
    this.hasWarned = true;
    const need = grouped(100 * Math.ceil(bitsPerSecond / 100));
    const cause = `its channels need about ${need} bits a second, but it carries ${grouped(speed)}, so it will fall behind`;
    const faster = speed < (this.framing.speeds?.most ?? 0) ? "raise its speed, or " : "";
    this.warn(`link ${name}: ${cause}; ${compress ? "" : "set compress, or "}${faster}select fewer channels`);
  }
}
