/** What the readers share: their options, their limits, and the check of each piece that they find. */
import { InputError } from "../../core/errors.ts";
import type { Instant } from "../../core/time.ts";
import type { Reread } from "./reread.ts";
import { holdsIntegers, type PackedTrace, packed, partOf, type Samples } from "./trace.ts";

export const TIME_UNITS = ["s", "ms", "us", "ns", "days"] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

/** Most of these settle what a CSV or WAV file leaves open. The other formats say it all themselves. */
export interface ReadOptions {
  readonly sampleRate?: number;
  /** The time of the first sample, or of zero in a column of elapsed times. */
  readonly startTime?: Instant;
  /** For a file that names no channel. */
  readonly traceId?: string;
  readonly decimal?: "point" | "comma";
  readonly dateOrder?: "dmy" | "mdy";
  /** Of a time column that holds plain numbers. "days" are a spreadsheet's serial dates. */
  readonly timeUnit?: TimeUnit;
  /** Makes a file that holds only log records a note, rather than an error. */
  readonly acceptsNoSamples?: boolean;
}

/** One file, while it is being read. */
export interface Reading {
  readonly file: string;
  readonly options: ReadOptions;
  /** Present if the bytes can be had again from the file, and need not be kept. */
  readonly reread?: Reread;
  /** Tells the user of something that was left out or assumed. */
  note(text: string): void;
}

/** The id of a trace whose file gives it none. */
export const NO_ID = "...";

/** From a sample every eleven days to ultrasound. */
const RATES = { least: 1e-6, most: 1e6 };
/** From before the first seismograph to near the end of exact microseconds. */
const YEARS = { first: 1800, last: 2200 };
/** A gap every second for a day is fewer. */
export const MOST_RUNS = 100_000;

export function checkTiming({ start, sampleRate, length }: Omit<PackedTrace, "id" | "unpack">): void {
  if (!(sampleRate >= RATES.least && sampleRate <= RATES.most)) {
    throw new InputError(`the rate of ${sampleRate} samples/s is outside the limits of 0.000001 to 1,000,000`);
  }
  const end = start / 1000 + (1000 * length) / sampleRate;
  if (!(start / 1000 >= Date.UTC(YEARS.first) && end <= Date.UTC(YEARS.last + 1))) {
    throw new InputError(`the times are outside the limits of the years ${YEARS.first} to ${YEARS.last}`);
  }
}

export function tooManyRuns(): InputError {
  return new InputError("the samples fall into more than the limit of 100,000 runs; read fewer at once");
}

export function allFinite(samples: Samples): boolean {
  if (holdsIntegers(samples)) return true;
  for (let i = 0; i < samples.length; i++) {
    if (!Number.isFinite(Math.fround(samples[i]))) return false;
  }
  return true;
}

/** Checks a trace, and splits it where a sample is not a number, which is how programs mark a gap. */
export function piecesOf(id: string, start: Instant, sampleRate: number, samples: Samples): PackedTrace[] {
  const whole = packed({ id, start, sampleRate, samples });
  checkTiming(whole);
  const pieces: PackedTrace[] = [];
  let from = 0;
  for (let i = 0; i <= samples.length; i++) {
    if (i < samples.length && Number.isFinite(Math.fround(samples[i]))) continue;
    if (i > from && pieces.push(partOf(whole, from, i)) > MOST_RUNS) throw tooManyRuns();
    from = i + 1;
  }
  return pieces;
}

/** The simplest rate whose interval is within `tolerance` of the given one: 120 for 0.008333, 0.1 for 10.000001. */
export function simplestRate(interval: number, tolerance: number, mostFigures = 9): number | undefined {
  for (let figures = 1; figures <= mostFigures; figures++) {
    const rates = [Number((1 / interval).toPrecision(figures)), 1 / Number(interval.toPrecision(figures))];
    const simple = rates.find((rate) => Math.abs(1 / rate - interval) <= tolerance);
    if (simple !== undefined) return simple;
  }
  return undefined;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
