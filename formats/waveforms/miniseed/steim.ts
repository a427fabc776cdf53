/** Steim 1 and 2: first differences packed into 64-byte frames (SEED Reference Manual 2.4, appendix B). */
import { InputError } from "../../../core/errors.ts";

export type SteimLevel = 1 | 2;

export const FRAME_BYTES = 64;
const FRAME_WORDS = 16;
/** The first frame's words 1 and 2 hold the first and last sample, so its differences start at word 3. */
const FIRST_DIFFERENCE_WORD = 3;

/** One way to fill a word. `code` goes in the frame's control word; `subcode` in the word's own top two bits. */
interface Packing {
  readonly count: number;
  readonly bits: number;
  readonly code: number;
  readonly subcode?: number;
}

/** The densest first. */
const PACKINGS: Readonly<Record<SteimLevel, readonly Packing[]>> = {
  1: [
    { count: 4, bits: 8, code: 1 },
    { count: 2, bits: 16, code: 2 },
    { count: 1, bits: 32, code: 3 },
  ],
  2: [
    { count: 7, bits: 4, code: 3, subcode: 2 },
    { count: 6, bits: 5, code: 3, subcode: 1 },
    { count: 5, bits: 6, code: 3, subcode: 0 },
    { count: 4, bits: 8, code: 1 },
    { count: 3, bits: 10, code: 2, subcode: 3 },
    { count: 2, bits: 15, code: 2, subcode: 2 },
    { count: 1, bits: 30, code: 2, subcode: 1 },
  ],
};

/** Indexed by 4 x code + a word's top two bits. */
function packingsByCode(level: SteimLevel): (Packing | undefined)[] {
  return Array.from({ length: 16 }, (_, key) =>
    PACKINGS[level].find(({ code, subcode = key & 3 }) => 4 * code + subcode === key),
  );
}

const BY_CODE = { 1: packingsByCode(1), 2: packingsByCode(2) };

/** The most samples that so many bytes can hold. */
export function steimCapacity(level: SteimLevel, bytes: number): number {
  return PACKINGS[level][0].count * (FRAME_WORDS - 1) * Math.floor(bytes / FRAME_BYTES);
}

/** The last sample, as the frames state it. If the decoded one differs, the data is damaged. */
export function steimLastSample(frames: Uint8Array, littleEndian = false): number {
  return new DataView(frames.buffer, frames.byteOffset, frames.length).getInt32(8, littleEndian);
}

export function decodeSteim(level: SteimLevel, frames: Uint8Array, count: number, littleEndian = false): Int32Array {
  const tooFew = (): InputError => new InputError(`its Steim frames hold fewer than the ${count} samples promised`);
  if (count > steimCapacity(level, frames.length)) throw tooFew();
  const view = new DataView(frames.buffer, frames.byteOffset, frames.length);
  const words = FRAME_WORDS * Math.floor(frames.length / FRAME_BYTES);
  const samples = new Int32Array(count);
  let found = 0;
  for (let index = FIRST_DIFFERENCE_WORD; index < words && found < count; index++) {
    const place = index % FRAME_WORDS;
    const code = (view.getInt32(4 * (index - place), littleEndian) >>> (30 - 2 * place)) & 3;
    if (place === 0 || code === 0) continue;
    const word = view.getInt32(4 * index, littleEndian);
    const packing = BY_CODE[level][4 * code + (word >>> 30)];
    if (!packing) throw new InputError("a Steim frame holds a code that does not exist");
    // Whole bytes and half-words lie in the order of their addresses, whatever the byte order.
    const lowFirst = littleEndian && packing.subcode === undefined;
    for (let i = 0; i < packing.count && found < count; i++) {
      const field = lowFirst ? i : packing.count - 1 - i;
      samples[found++] = (word << (32 - packing.bits * (field + 1))) >> (32 - packing.bits);
    }
  }
  if (found < count) throw tooFew();
  if (count > 0) samples[0] = view.getInt32(4, littleEndian);
  for (let i = 1; i < count; i++) samples[i] += samples[i - 1];
  return samples;
}

/**
 * Packs samples into zeroed, big-endian frames, and returns how many went in. It stops early at a difference too wide
 * for the level. `previous` is the sample before the first, if there was one.
 */
export function encodeSteim(
  level: SteimLevel,
  samples: ArrayLike<number>,
  frames: Uint8Array,
  previous = samples[0],
): number {
  const view = new DataView(frames.buffer, frames.byteOffset, frames.length);
  const words = FRAME_WORDS * Math.floor(frames.length / FRAME_BYTES);
  const length = Math.min(samples.length, steimCapacity(level, frames.length));
  const { differences, widths } = differencesOf(samples, length, previous);
  let done = 0;
  for (let index = FIRST_DIFFERENCE_WORD; index < words; index++) {
    const place = index % FRAME_WORDS;
    if (place === 0) continue;
    const packing = densestPacking(PACKINGS[level], widths, done, length);
    if (!packing) break;
    let word = 0;
    for (let i = 0; i < packing.count; i++) {
      word = (word << packing.bits) | (differences[done++] & (-1 >>> (32 - packing.bits)));
    }
    view.setInt32(4 * index, word | ((packing.subcode ?? 0) << 30));
    const control = 4 * (index - place);
    view.setInt32(control, view.getInt32(control) | (packing.code << (30 - 2 * place)));
  }
  if (done > 0) {
    view.setInt32(4, samples[0]);
    view.setInt32(8, samples[done - 1]);
  }
  return done;
}

/** Kept between calls, since making them anew would cost more than the packing. */
let workspace = { differences: new Int32Array(0), widths: new Uint8Array(0) };

function differencesOf(samples: ArrayLike<number>, length: number, previous: number): typeof workspace {
  if (workspace.widths.length < length)
    workspace = { differences: new Int32Array(length), widths: new Uint8Array(length) };
  const { differences, widths } = workspace;
  for (let i = 0, before = previous; i < length; before = samples[i++]) {
    differences[i] = samples[i] - before;
    widths[i] = widthOf(samples[i] - before);
  }
  return workspace;
}

function densestPacking(
  packings: readonly Packing[],
  widths: Uint8Array,
  first: number,
  end: number,
): Packing | undefined {
  let best: Packing | undefined;
  let next = first;
  let bitsNeeded = 0;
  for (let choice = packings.length - 1; choice >= 0 && first + packings[choice].count <= end; choice--) {
    while (next < first + packings[choice].count) bitsNeeded = Math.max(bitsNeeded, widths[next++]);
    if (bitsNeeded > packings[choice].bits) break;
    best = packings[choice];
  }
  return best;
}

/** Bits in two's complement, the sign included. */
function widthOf(value: number): number {
  return value === (value | 0) ? 33 - Math.clz32(value ^ (value >> 31)) : 33;
}
