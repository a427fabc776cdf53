/** The ways that a SEED record can hold its samples (SEED Reference Manual 2.4, blockette 1000 and appendix D). */
import { InputError } from "../../../core/errors.ts";
import { viewOf } from "../reader.ts";
import type { Samples } from "../trace.ts";
import { ENCODING } from "./layout.ts";
import { decodeSteim } from "./steim.ts";

/** An encoding with the same number of bytes for each sample. */
export interface FixedWidth {
  readonly width: number;
  readonly array: new (length: number) => Samples;
  get(view: DataView, offset: number, littleEndian: boolean): number;
}

export const INT16: FixedWidth = { width: 2, array: Int32Array, get: (view, at, little) => view.getInt16(at, little) };
export const INT32: FixedWidth = { width: 4, array: Int32Array, get: (view, at, little) => view.getInt32(at, little) };
export const INT24: FixedWidth = {
  width: 3,
  array: Int32Array,
  get: (view, at, little) => (view.getInt16(little ? at + 1 : at, little) << 8) | view.getUint8(little ? at : at + 2),
};
export const FLOAT32: FixedWidth = {
  width: 4,
  array: Float32Array,
  get: (view, at, little) => view.getFloat32(at, little),
};
export const FLOAT64: FixedWidth = {
  width: 8,
  array: Float64Array,
  get: (view, at, little) => view.getFloat64(at, little),
};

function gainRanged(array: FixedWidth["array"], value: (word: number) => number): FixedWidth {
  return { width: 2, array, get: (view, at, little) => value(view.getUint16(at, little)) };
}

const CDSN_GAINS = [1, 4, 16, 128];
const SRO_HIGHEST_GAIN = 10;

function sroValue(word: number): number {
  const gain = word >> 12;
  if (gain > SRO_HIGHEST_GAIN) throw new InputError("an SRO sample has a gain that does not exist");
  return ((word << 20) >> 20) * 2 ** (SRO_HIGHEST_GAIN - gain);
}

const GEOSCOPE_3_BIT_GAIN = gainRanged(Float32Array, (word) => ((word & 0xfff) - 2048) / 2 ** ((word >> 12) & 7));
const GEOSCOPE_4_BIT_GAIN = gainRanged(Float32Array, (word) => ((word & 0xfff) - 2048) / 2 ** (word >> 12));
const CDSN = gainRanged(Int32Array, (word) => ((word & 0x3fff) - 8191) * CDSN_GAINS[word >> 14]);
const SRO = gainRanged(Int32Array, sroValue);
const [GEOSCOPE_24, DWWSSN] = [INT24, INT16];

const BY_NUMBER: Readonly<Record<number, FixedWidth>> = {
  1: INT16,
  2: INT24,
  [ENCODING.int32]: INT32,
  [ENCODING.float32]: FLOAT32,
  [ENCODING.float64]: FLOAT64,
  12: GEOSCOPE_24,
  13: GEOSCOPE_3_BIT_GAIN,
  14: GEOSCOPE_4_BIT_GAIN,
  16: CDSN,
  30: SRO,
  32: DWWSSN,
};

export function isSteim(encoding: number): boolean {
  return encoding === ENCODING.steim1 || encoding === ENCODING.steim2;
}

export function decodeSamples(encoding: number, data: Uint8Array, count: number, littleEndian: boolean): Samples {
  if (isSteim(encoding)) return decodeSteim(encoding === ENCODING.steim1 ? 1 : 2, data, count, littleEndian);
  const form = BY_NUMBER[encoding];
  if (!form) throw new InputError(`encoding ${encoding} is not one that can be read; convert it to Steim 2`);
  if (count * form.width > data.length) throw new InputError(`it has no room for the ${count} samples promised`);
  return decodeFixed(form, data, count, littleEndian);
}

/** `stride` is the distance in bytes between samples, where other channels' lie between them. */
export function decodeFixed(
  form: FixedWidth,
  data: Uint8Array,
  count: number,
  littleEndian: boolean,
  stride = form.width,
): Samples {
  const view = viewOf(data);
  const samples = new form.array(count);
  for (let i = 0; i < count; i++) samples[i] = form.get(view, i * stride, littleEndian);
  return samples;
}
