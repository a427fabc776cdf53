/** Reads SAC: binary in either byte order, header versions 6 and 7, and the alphanumeric form. */
import { fromOrdinalDate } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import { grouped } from "../../../core/numbers.ts";
import { fromLatin1 } from "../../../core/text.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { joinCodes } from "../ids.ts";
import { decodeFixed, FLOAT32, FLOAT64, INT32 } from "../miniseed/encodings.ts";
import { piecesOf, type Reading, simplestRate, viewOf } from "../reader.ts";
import { linesOf, numbersOn } from "../text/lines.ts";
import type { PackedTrace, Samples } from "../trace.ts";
import * as Sac from "./layout.ts";

const { FLOAT, INTEGER } = Sac;

/** Version 7 repeats 22 fields after the samples, at double precision. DELTA and B are the first two. */
const FOOTER_VERSION = 7;
const FOOTER_BYTES = 22 * 8;
const NUMBER_LINES = (Sac.FLOAT_COUNT + Sac.INTEGER_COUNT) / 5;
const TEXT_LINES = 8;
const TEXT_LINE_WIDTH = 24;
/** Two steps of a 32-bit float, since some programs cut DELTA short rather than round it. */
const FLOAT_PRECISION = 2 ** -22;

interface Header {
  readonly floats: ArrayLike<number>;
  readonly integers: ArrayLike<number>;
  readonly text: string;
}

const isVersion = (value: number): boolean => value === Sac.HEADER_VERSION || value === FOOTER_VERSION;

/** Whether the file is little-endian, which its version number tells; undefined if it is not SAC. */
function byteOrder(bytes: Uint8Array): boolean | undefined {
  if (bytes.length < Sac.HEADER_BYTES) return undefined;
  const integer = (word: number, little: boolean): number =>
    viewOf(bytes).getInt32(Sac.INTEGERS_OFFSET + 4 * word, little);
  return [true, false].find(
    (little) =>
      isVersion(integer(INTEGER.nvhdr, little)) && [0, 1, Sac.UNDEFINED].includes(integer(INTEGER.leven, little)),
  );
}

export function isBinarySac(bytes: Uint8Array): boolean {
  return byteOrder(bytes) !== undefined;
}

export function readBinarySac(bytes: Uint8Array, reading: Reading): PackedTrace[] {
  const little = byteOrder(bytes) === true;
  const floats = Array.from(decodeFixed(FLOAT32, bytes, Sac.FLOAT_COUNT, little));
  const integers = decodeFixed(INT32, bytes.subarray(Sac.INTEGERS_OFFSET), Sac.INTEGER_COUNT, little);
  const data = bytes.subarray(Sac.HEADER_BYTES);
  const count = Math.max(0, Math.min(integers[INTEGER.npts], data.length >> 2));
  if (integers[INTEGER.nvhdr] === FOOTER_VERSION && data.length >= 4 * count + FOOTER_BYTES) {
    [floats[FLOAT.delta], floats[FLOAT.b]] = decodeFixed(FLOAT64, data.subarray(4 * count), 2, little);
  }
  const text = fromLatin1(bytes.subarray(Sac.TEXT_OFFSET, Sac.HEADER_BYTES));
  return traceFrom({ floats, integers, text }, decodeFixed(FLOAT32, data, count, little), reading);
}

function textHeader(lines: Iterator<{ text: string }>): Header | undefined {
  const next = (): string => lines.next().value?.text ?? "";
  const rows = Array.from({ length: NUMBER_LINES }, () => next().trim().split(/\s+/, 6).map(Number));
  const numbers = rows.flat();
  const integers = numbers.slice(Sac.FLOAT_COUNT);
  if (rows.some((row) => row.length !== 5) || !isVersion(integers[INTEGER.nvhdr])) return undefined;
  if (!numbers.includes(Sac.UNDEFINED)) return undefined;
  const text = Array.from({ length: TEXT_LINES }, () => next().padEnd(TEXT_LINE_WIDTH).slice(0, TEXT_LINE_WIDTH));
  return { floats: numbers, integers, text: text.join("") };
}

export function isTextSac(text: string): boolean {
  return textHeader(linesOf(text)) !== undefined;
}

export function readTextSac(text: string, reading: Reading): PackedTrace[] {
  const lines = linesOf(text);
  const header = textHeader(lines);
  if (!header) return [];
  const values = [...lines].flatMap((line) => numbersOn(line, reading.file));
  return traceFrom(header, new Float32Array(values.slice(0, Math.max(0, header.integers[INTEGER.npts]))), reading);
}

function traceFrom(header: Header, samples: Samples, { note }: Reading): PackedTrace[] {
  const { floats, integers, text } = header;
  if (![Sac.TIME_SERIES, Sac.UNDEFINED].includes(integers[INTEGER.iftype])) {
    throw new InputError("this SAC file holds a spectrum or other x-y data; save it as a time series");
  }
  if (integers[INTEGER.leven] === 0) {
    throw new InputError("its samples are unevenly spaced; even them out with SAC's INTERPOLATE");
  }
  if (samples.length < integers[INTEGER.npts]) {
    note(`the file is cut off after ${grouped(samples.length)} of its ${grouped(integers[INTEGER.npts])} samples`);
  }
  if (integers[INTEGER.nzyear] === Sac.UNDEFINED) note("it has no date, so it is put at 1970-01-01");
  const codes = Sac.CODE_OFFSETS.map((offset) => text.slice(offset, offset + Sac.CODE_WIDTH));
  const id = joinCodes(codes.map((code) => (code.trim().startsWith(String(Sac.UNDEFINED)) ? "" : code)));
  return piecesOf(id, startOf(header), rateOf(floats[FLOAT.delta], samples.length), samples);
}

function startOf({ floats, integers }: Header): Instant {
  const given = (value: number, otherwise = 0): number => (value === Sac.UNDEFINED ? otherwise : value);
  const year = given(integers[INTEGER.nzyear], 1970);
  const reference = fromOrdinalDate({
    year: year < 100 ? 1900 + year : year,
    day: given(integers[INTEGER.nzjday], 1),
    hour: given(integers[INTEGER.nzhour]),
    minute: given(integers[INTEGER.nzmin]),
    second: given(integers[INTEGER.nzsec]),
    microsecond: 1000 * given(integers[INTEGER.nzmsec]),
  });
  return reference + Math.round(given(floats[FLOAT.b]) * MICROSECONDS_PER_SECOND);
}

/**
 * DELTA is a 32-bit float, so 250 samples/s is stored as 249.99999. Failing a round rate, the interval goes to whole
 * microseconds, as in ObsPy, but only if that moves the last sample by less than a tenth of an interval.
 */
function rateOf(delta: number, count: number): number {
  if (!(delta > 0 && delta < Infinity)) throw new InputError(`DELTA is ${delta}; set it to the sampling interval`);
  const rounded = Math.round(delta * MICROSECONDS_PER_SECOND) / MICROSECONDS_PER_SECOND;
  const isHarmless = Math.abs(rounded - delta) * count < delta / 10;
  return simplestRate(delta, delta * FLOAT_PRECISION, 4) ?? 1 / (isHarmless ? rounded : delta);
}
