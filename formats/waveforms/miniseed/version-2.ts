/** The header of a miniSEED 2 record, in either byte order (SEED Reference Manual 2.4, chapter 8). */
import { fromOrdinalDate } from "../../../core/calendar.ts";
import { fromLatin1 } from "../../../core/text.ts";
import type { Instant } from "../../../core/time.ts";
import { joinCodes } from "../ids.ts";
import { viewOf } from "../reader.ts";
import { BLOCKETTE, CODE_FIELDS, FIELD, FIXED_HEADER_BYTES, nominalRate } from "./layout.ts";
import { isTimeOfDay, type RecordHeader } from "./record.ts";

const CORRECTION_APPLIED = 0x02;
const LENGTH_EXPONENTS = { least: 6, most: 20 };
const SHORTEST_BLOCKETTE = 8;
/** The header counts them in a byte. */
const MOST_BLOCKETTES = 255;
/** For records that state no length. */
const USUAL_LENGTHS = [128, 256, 512, 1024, 2048, 4096, 8192];

/** A record starts with six digits, or blanks, and then a letter for its type. */
function hasType(bytes: Uint8Array, at: number, types: string): boolean {
  if (!types.includes(String.fromCharCode(bytes[at + FIELD.quality]))) return false;
  return /^[\d \0]{6}$/.test(fromLatin1(bytes.subarray(at, at + FIELD.quality)));
}

/** The volume, dictionary, station and time-span headers of full SEED, and the blank records that pad it. */
export function isControlRecord(bytes: Uint8Array, at: number): boolean {
  return hasType(bytes, at, "VAST ");
}

/** Whether the header at `at` is little-endian, which only its date can tell; undefined if there is no header. */
function headerOrder(bytes: Uint8Array, at: number): boolean | undefined {
  if (at + FIXED_HEADER_BYTES > bytes.length || !hasType(bytes, at, "DRQM")) return undefined;
  if (!isTimeOfDay(bytes[at + FIELD.hour], bytes[at + FIELD.minute], bytes[at + FIELD.second])) return undefined;
  const view = viewOf(bytes.subarray(at));
  return [false, true].find((little) => {
    const [year, day] = [view.getUint16(FIELD.year, little), view.getUint16(FIELD.day, little)];
    return year >= 1800 && year <= 2200 && day >= 1 && day <= 366;
  });
}

export function readVersion2Header(bytes: Uint8Array, at: number): RecordHeader | undefined {
  const little = headerOrder(bytes, at);
  if (little === undefined) return undefined;
  const view = viewOf(bytes.subarray(at));
  const blockettes = findBlockettes(view, little);
  const [format, extension, rate] = [BLOCKETTE.dataOnly, BLOCKETTE.dataExtension, BLOCKETTE.sampleRate].map((type) =>
    blockettes.get(type),
  );
  const exponent = format ? view.getUint8(format + 2) : Math.log2(lengthByNeighbour(bytes, at));
  if (exponent < LENGTH_EXPONENTS.least || exponent > LENGTH_EXPONENTS.most) return undefined;
  const nominal = nominalRate(view.getInt16(FIELD.rateFactor, little), view.getInt16(FIELD.rateMultiplier, little));
  const actual = rate ? view.getFloat32(rate, little) : 0;
  return {
    length: 2 ** exponent,
    id: joinCodes(CODE_FIELDS.map(({ offset, width }) => fromLatin1(bytes.subarray(at + offset, at + offset + width)))),
    start: startOf(view, little) + (extension ? view.getInt8(extension + 1) : 0),
    sampleRate: actual > 0 && actual !== Math.fround(nominal) ? actual : nominal,
    count: view.getUint16(FIELD.sampleCount, little),
    encoding: format ? view.getUint8(format) : undefined,
    littleEndian: format ? view.getUint8(format + 1) === 0 : little,
    dataOffset: view.getUint16(FIELD.dataOffset, little),
  };
}

/** Where each blockette's own fields begin, by type. */
function findBlockettes(view: DataView, little: boolean): Map<number, number> {
  const found = new Map<number, number>();
  let offset = view.getUint16(FIELD.firstBlockette, little);
  for (let count = 0; count < MOST_BLOCKETTES; count++) {
    if (offset < FIXED_HEADER_BYTES || offset + SHORTEST_BLOCKETTE > view.byteLength) break;
    found.set(view.getUint16(offset, little), offset + 4);
    offset = view.getUint16(offset + 2, little);
  }
  return found;
}

function lengthByNeighbour(bytes: Uint8Array, at: number): number {
  const endsRecord = (next: number): boolean =>
    next >= bytes.length || headerOrder(bytes, next) !== undefined || hasType(bytes, next, " ");
  return USUAL_LENGTHS.find((length) => endsRecord(at + length)) ?? 4096;
}

function startOf(view: DataView, little: boolean): Instant {
  const isCorrected = (view.getUint8(FIELD.activityFlags) & CORRECTION_APPLIED) !== 0;
  const correction = isCorrected ? 0 : view.getInt32(FIELD.timeCorrection, little);
  return fromOrdinalDate({
    year: view.getUint16(FIELD.year, little),
    day: view.getUint16(FIELD.day, little),
    hour: view.getUint8(FIELD.hour),
    minute: view.getUint8(FIELD.minute),
    second: view.getUint8(FIELD.second),
    microsecond: 100 * (view.getUint16(FIELD.tenthsOfMillisecond, little) + correction),
  });
}
