/** The two kinds of record on a FASDIG tape, as drivers/fasdig writes them. docs/fasdig.md has the layout. */
import { fromLatin1 } from "../../core/text.ts";
import { wordAt, wordsOf } from "../words.ts";
import { DESCRIPTION_LENGTH, LIMITS, MOST_DESCRIPTIONS, type Rates } from "./command-file.ts";
import { readTimeOfYear, type TimeOfYear } from "./time-word.ts";
import { readSheet, type TrackSheet } from "./track-sheet.ts";

export const VERSION = 1;
export const TICKS_PER_SECOND = 10_000;

const MAGIC = "FASDIG";
const FILE = { numbers: 8, descriptions: 24, sheet: 24 + MOST_DESCRIPTIONS * DESCRIPTION_LENGTH };
const RECORD = { numbers: 12, samples: 22 };

/** Starts each run of the program. */
export interface FileHeader extends Rates {
  /** Sampling intervals in a record. */
  readonly intervals: number;
  readonly recordBytes: number;
  readonly picks: number;
  /** The program drove the tape controller itself. */
  readonly direct: boolean;
  readonly descriptions: readonly string[];
  readonly sheet: TrackSheet;
}

export interface DataRecord {
  /** The time that was asked for. */
  readonly time: TimeOfYear;
  /** Both from 1. */
  readonly pick: number;
  readonly record: number;
  /** How many the event was to have. */
  readonly records: number;
  /** For each sampling interval: the time-code reader's word, and then a sample of each channel. */
  readonly words: Int16Array;
}

export function isFileHeader(bytes: Uint8Array): boolean {
  return fromLatin1(bytes.subarray(0, MAGIC.length)) === MAGIC;
}

export function versionOf(header: Uint8Array): number {
  return wordAt(header, MAGIC.length);
}

/** Samples a second of the analog tape's own time. */
export function sampleRateOf({ ticks, numerator, denominator }: Rates): number {
  return (TICKS_PER_SECOND * denominator) / (ticks * numerator);
}

export function parseFileHeader(bytes: Uint8Array): FileHeader | undefined {
  const numbers = wordsOf(bytes.subarray(FILE.numbers, FILE.descriptions));
  const [channels, ticks, numerator, denominator, intervals, recordWords, picks, direct] = numbers;
  const rates = { channels, ticks, numerator, denominator };
  const isSound =
    bytes.length >= FILE.sheet &&
    (Object.keys(rates) as (keyof Rates)[]).every((key) => rates[key] >= 1 && rates[key] <= LIMITS[key].most) &&
    intervals > 0 &&
    2 * recordWords === RECORD.samples + 2 * intervals * (channels + 1);
  if (!isSound) return undefined;

  const textAt = (offset: number, length?: number): string =>
    fromLatin1(bytes.subarray(offset).subarray(0, length)).split("\0")[0];
  const descriptions = Array.from({ length: MOST_DESCRIPTIONS }, (_, index) =>
    textAt(FILE.descriptions + index * DESCRIPTION_LENGTH, DESCRIPTION_LENGTH),
  );
  return {
    ...rates,
    intervals,
    recordBytes: 2 * recordWords,
    picks,
    direct: direct !== 0,
    descriptions: descriptions.slice(0, descriptions.findLastIndex((text) => text !== "") + 1),
    sheet: readSheet(textAt(FILE.sheet)),
  };
}

export function parseDataRecord(bytes: Uint8Array, header: FileHeader): DataRecord | undefined {
  const time = readTimeOfYear(fromLatin1(bytes.subarray(0, RECORD.numbers)));
  const [pick, record, records, channels, intervals] = wordsOf(bytes.subarray(RECORD.numbers, RECORD.samples));
  const fits = bytes.length === header.recordBytes && channels === header.channels && intervals === header.intervals;
  if (!time || !fits || pick < 1 || record < 1 || record > records) return undefined;
  return { time, pick, record, records, words: new Int16Array(bytes.slice(RECORD.samples).buffer) };
}
