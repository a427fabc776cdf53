/** One second of the whole array, and its bytes in the disk loop and on a link. docs/norac.md has the layout. */
import { InputError } from "../core/errors.ts";
import { fromLatin1 } from "../core/text.ts";
import { MICROSECONDS_PER_SECOND } from "../core/time.ts";
import { decodeSamples } from "../formats/waveforms/miniseed/encodings.ts";
import { ENCODING } from "../formats/waveforms/miniseed/layout.ts";
import { encodeSteim, FRAME_BYTES } from "../formats/waveforms/miniseed/steim.ts";
import { viewOf } from "../formats/waveforms/reader.ts";
import { holdsIntegers, type Samples, type Trace } from "../formats/waveforms/trace.ts";
import { isSeedId } from "./names.ts";
import { type Second, startOf } from "./pieces.ts";

/** What can go wrong with a port's data. Each is a bit in a block's flags, so new ones go at the end. */
export const TROUBLES = ["missing", "late", "repeated", "early", "slipped", "damaged"] as const;
export type Trouble = (typeof TROUBLES)[number];

/** A second of the widest samples then fits a piece's 16-bit length. */
export const FASTEST_RATE = 5000;
export const SLOWEST_RATE = 0.001;

export interface Block {
  readonly second: Second;
  /** Time was kept by the controller's own timer. */
  readonly clockLost: boolean;
  /** For each port that has had any since the block before. */
  readonly troubles: readonly { readonly port: string; readonly kinds: readonly Trouble[] }[];
  /** Every sample whose time lies in this second. Each channel's pieces are in time order. */
  readonly pieces: readonly Trace[];
}

const VERSION = 1;
/** The version, the second, the clock's flag and the count of ports in trouble. */
export const BLOCK_HEADER_BYTES = 11;
/** After its id: the rate, the start, the count, the encoding and the length. */
export const PIECE_HEADER_BYTES = 17;
/** Instants are exact only within this many seconds of 1970. */
const FARTHEST_SECOND = 9e9;

/** Kept between calls, and grown as needed. */
let workspace = new Uint8Array(0);

export function encodeBlock({ second, clockLost, troubles, pieces }: Block, compress: boolean): Uint8Array {
  const room = pieces.reduce(
    (sum, { samples }) => sum + 2 * FRAME_BYTES + 8 * samples.length,
    64 * (1 + troubles.length),
  );
  if (workspace.length < room) workspace = new Uint8Array(2 * room);
  const bytes = workspace.fill(0, 0, room);
  const view = viewOf(bytes);
  let at = BLOCK_HEADER_BYTES;
  const putName = (name: string): void => {
    bytes[at++] = name.length;
    for (let i = 0; i < name.length; i++) bytes[at++] = name.charCodeAt(i);
  };

  view.setUint8(0, VERSION);
  view.setFloat64(1, second);
  view.setUint8(9, Number(clockLost));
  view.setUint8(10, troubles.length);
  for (const { port, kinds } of troubles) {
    putName(port);
    bytes[at++] = kinds.reduce((flags, kind) => flags | (1 << TROUBLES.indexOf(kind)), 0);
  }
  for (const { id, start, sampleRate, samples } of pieces) {
    putName(id);
    const { encoding, length } = putSamples(samples, bytes.subarray(at + PIECE_HEADER_BYTES), compress);
    view.setFloat64(at, sampleRate);
    view.setInt32(at + 8, start - startOf(second));
    view.setUint16(at + 12, samples.length);
    view.setUint8(at + 14, encoding);
    view.setUint16(at + 15, length);
    at += PIECE_HEADER_BYTES + length;
  }
  return bytes.slice(0, at);
}

/** Integers are compressed only where that makes them shorter. Steim's last frame is cut after its last word. */
function putSamples(samples: Samples, data: Uint8Array, compress: boolean): { encoding: number; length: number } {
  const view = viewOf(data);
  const plainly = (encoding: number, width: number, put: (offset: number, value: number) => void) => {
    for (let i = 0; i < samples.length; i++) put(width * i, samples[i]);
    return { encoding, length: width * samples.length };
  };
  if (samples instanceof Float32Array) return plainly(ENCODING.float32, 4, view.setFloat32.bind(view));
  if (!holdsIntegers(samples)) return plainly(ENCODING.float64, 8, view.setFloat64.bind(view));
  const frames = data.subarray(0, wholeFrames(4 * samples.length));
  if (compress && encodeSteim(2, samples, frames) === samples.length) {
    let length = frames.length;
    while (view.getInt32(length - 4) === 0) length -= 4;
    if (length < 4 * samples.length) return { encoding: ENCODING.steim2, length };
  }
  frames.fill(0);
  return plainly(ENCODING.int32, 4, view.setInt32.bind(view));
}

export function decodeBlock(bytes: Uint8Array): Block {
  if (bytes[0] > VERSION) throw new InputError(`a block has version ${bytes[0]}, from a later release; upgrade pdp11`);
  let at = 0;
  const take = (length: number): Uint8Array => {
    if (at + length > bytes.length) throw senseless();
    at += length;
    return bytes.subarray(at - length, at);
  };
  const takeName = (): string => fromLatin1(take(take(1)[0]));

  const header = viewOf(take(BLOCK_HEADER_BYTES));
  const second = header.getFloat64(1);
  if (!Number.isInteger(second) || Math.abs(second) > FARTHEST_SECOND) throw senseless();
  const troubles = Array.from({ length: header.getUint8(10) }, () => {
    const [port, flags] = [takeName(), take(1)[0]];
    return { port, kinds: TROUBLES.filter((_, bit) => flags & (1 << bit)) };
  });
  const pieces: Trace[] = [];
  while (at < bytes.length) {
    const id = takeName();
    const view = viewOf(take(PIECE_HEADER_BYTES));
    const [sampleRate, offset, count] = [view.getFloat64(0), view.getInt32(8), view.getUint16(12)];
    const isInSecond = offset >= 0 && offset <= MICROSECONDS_PER_SECOND && count >= 1 && count <= sampleRate + 1;
    if (!isSeedId(id) || !isUsableRate(sampleRate) || !isInSecond) throw senseless();
    const samples = takeSamples(view.getUint8(14), take(view.getUint16(15)), count);
    pieces.push({ id, start: startOf(second) + offset, sampleRate, samples });
  }
  return { second, clockLost: header.getUint8(9) !== 0, troubles, pieces };
}

export function isUsableRate(rate: number): boolean {
  return rate >= SLOWEST_RATE && rate <= FASTEST_RATE;
}

function takeSamples(encoding: number, data: Uint8Array, count: number): Samples {
  if (encoding !== ENCODING.steim2) return decodeSamples(encoding, data, count, false);
  // A run of zeros packs into words that are not themselves zero, so nothing but padding was cut.
  const frames = new Uint8Array(wholeFrames(data.length));
  frames.set(data);
  return decodeSamples(encoding, frames, count, false);
}

function wholeFrames(bytes: number): number {
  return FRAME_BYTES * Math.ceil(bytes / FRAME_BYTES);
}

function senseless(): InputError {
  return new InputError("a block makes no sense, though its checksum is right; check what wrote it");
}
