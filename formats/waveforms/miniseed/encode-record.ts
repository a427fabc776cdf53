/** Makes single big-endian miniSEED 2 records of 512 bytes, the size that SeedLink carries. */
import { toOrdinalDate } from "../../../core/calendar.ts";
import { toLatin1 } from "../../../core/text.ts";
import type { Instant } from "../../../core/time.ts";
import { splitId } from "../ids.ts";
import { holdsIntegers, type Samples, type Trace } from "../trace.ts";
import { BLOCKETTE, CODE_FIELDS, ENCODING, FIELD, FIXED_HEADER_BYTES, nominalRate } from "./layout.ts";
import { encodeSteim, FRAME_BYTES, steimCapacity } from "./steim.ts";

const RECORD_BYTES_EXPONENT = 9;
export const RECORD_BYTES = 2 ** RECORD_BYTES_EXPONENT;
/** With this many samples in hand, the next record is sure to be full. */
export const MOST_SAMPLES_IN_RECORD = steimCapacity(2, RECORD_BYTES - FRAME_BYTES);

const BIG_ENDIAN = 1;
const LARGEST_FACTOR = 0x7fff;
const LARGEST_SEQUENCE = 999_999;

export interface EncodedRecord {
  readonly bytes: Uint8Array;
  /** How many of the samples, or bytes of text, the record holds. The rest belong in later records. */
  readonly count: number;
}

interface Contents {
  readonly encoding: number;
  readonly count: number;
}

/** Integers go in Steim 2, and floats at their own width. `previous` is the sample before the trace's first. */
export function encodeRecord(trace: Trace, sequence: number, previous?: number): EncodedRecord {
  return buildRecord(trace, sequence, (data) => packSamples(trace.samples, data, previous));
}

/** A log record, such as SeedLink's answers to INFO. */
export function encodeTextRecord(id: string, start: Instant, text: Uint8Array, sequence: number): EncodedRecord {
  return buildRecord({ id, start, sampleRate: 0 }, sequence, (data) => {
    data.set(text.subarray(0, data.length));
    return { encoding: ENCODING.text, count: Math.min(text.length, data.length) };
  });
}

function buildRecord(
  { id, start, sampleRate }: Omit<Trace, "samples">,
  sequence: number,
  fill: (data: Uint8Array) => Contents,
): EncodedRecord {
  const [factor, multiplier] = rateFraction(sampleRate);
  const error = (stored: number): number => Math.abs(stored - sampleRate);
  const needsRateBlockette = error(Math.fround(sampleRate)) < error(nominalRate(factor, multiplier));
  const dataOffset = needsRateBlockette ? 2 * FRAME_BYTES : FRAME_BYTES;
  const bytes = new Uint8Array(RECORD_BYTES);
  const { encoding, count } = fill(bytes.subarray(dataOffset));

  const view = new DataView(bytes.buffer);
  writeNames(bytes, id, sequence);
  const microseconds = writeStart(view, start);
  view.setUint16(FIELD.sampleCount, count);
  view.setInt16(FIELD.rateFactor, factor);
  view.setInt16(FIELD.rateMultiplier, multiplier);
  view.setUint16(FIELD.dataOffset, dataOffset);
  writeBlockettes(view, [
    { type: BLOCKETTE.dataOnly, body: [encoding, BIG_ENDIAN, RECORD_BYTES_EXPONENT, 0] },
    { type: BLOCKETTE.dataExtension, body: [0, microseconds, 0, 0] },
    ...(needsRateBlockette ? [{ type: BLOCKETTE.sampleRate, body: [...floatBytes(sampleRate), 0, 0, 0, 0] }] : []),
  ]);
  return { bytes, count };
}

function writeNames(bytes: Uint8Array, id: string, sequence: number): void {
  bytes.set(toLatin1(`${String(sequence % (LARGEST_SEQUENCE + 1)).padStart(6, "0")}D `));
  const codes = splitId(id);
  for (const [index, { offset, width }] of CODE_FIELDS.entries()) {
    bytes.set(toLatin1(codes[index].padEnd(width).slice(0, width)), offset);
  }
}

/** The header counts tenths of a millisecond. Returns the microseconds left over, from -50 to 49. */
function writeStart(view: DataView, start: Instant): number {
  const rounded = 100 * Math.round(start / 100);
  const date = toOrdinalDate(rounded);
  view.setUint16(FIELD.year, date.year);
  view.setUint16(FIELD.day, date.day);
  view.setUint8(FIELD.hour, date.hour);
  view.setUint8(FIELD.minute, date.minute);
  view.setUint8(FIELD.second, date.second);
  view.setUint16(FIELD.tenthsOfMillisecond, date.microsecond / 100);
  return start - rounded;
}

function writeBlockettes(view: DataView, blockettes: readonly { type: number; body: readonly number[] }[]): void {
  view.setUint8(FIELD.blocketteCount, blockettes.length);
  let link: number = FIELD.firstBlockette;
  let offset = FIXED_HEADER_BYTES;
  for (const { type, body } of blockettes) {
    view.setUint16(link, offset);
    view.setUint16(offset, type);
    link = offset + 2;
    offset += 4;
    for (const byte of body) view.setUint8(offset++, byte);
  }
}

function floatBytes(value: number): Uint8Array {
  const bytes = new Uint8Array(4);
  new DataView(bytes.buffer).setFloat32(0, value);
  return bytes;
}

function packSamples(samples: Samples, data: Uint8Array, previous?: number): Contents {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const plainly = (encoding: number, width: number, put: (offset: number, value: number) => void): Contents => {
    const count = Math.min(samples.length, data.length / width);
    data.fill(0);
    for (let i = 0; i < count; i++) put(width * i, samples[i]);
    return { encoding, count };
  };
  if (samples instanceof Float32Array) return plainly(ENCODING.float32, 4, view.setFloat32.bind(view));
  if (!holdsIntegers(samples)) return plainly(ENCODING.float64, 8, view.setFloat64.bind(view));
  const count = encodeSteim(2, samples, data, previous);
  // Steps too wide for Steim 2 cut a record short, and then plain integers hold more.
  if (count >= Math.min(samples.length, data.length / 4)) return { encoding: ENCODING.steim2, count };
  return plainly(ENCODING.int32, 4, view.setInt32.bind(view));
}

/** The nearest fraction of two 16-bit numbers, by continued fractions, as a factor and a multiplier. */
function rateFraction(rate: number): [factor: number, multiplier: number] {
  if (rate === 0) return [0, 0];
  if (rate > LARGEST_FACTOR || 1 / rate > LARGEST_FACTOR) {
    const [size, sign] = rate > 1 ? [rate, 1] : [1 / rate, -1];
    const multiplier = Math.ceil(size / LARGEST_FACTOR);
    return [sign * Math.round(size / multiplier), sign * multiplier];
  }
  let [before, best] = [
    [0, 1],
    [1, 0],
  ];
  for (let rest = rate; ; rest = 1 / (rest % 1)) {
    const next = best.map((term, index) => Math.floor(rest) * term + before[index]);
    if (!next.every((term) => term <= LARGEST_FACTOR)) break;
    [before, best] = [best, next];
  }
  return [best[0], best[1] === 1 ? 1 : -best[1]];
}
