/** Guest time, and the calendar of the world outside. */
import { InputError } from "./errors.ts";

/** Whole nanoseconds: a duration, or a time since power-on. A double holds 104 days of them exactly. */
export type Nanoseconds = number;

export const MICROSECOND = 1_000;
export const MILLISECOND = 1_000_000;
export const SECOND = 1_000_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const LONGEST_RUN = 100 * DAY;

/** A date and time: whole microseconds since 1970 began, in UTC. Exact from 1685 to 2255. */
export type Instant = number;

export const MICROSECONDS_PER_SECOND = 1_000_000;

/** The instant that lies `elapsed` after `start`. */
export function instantAfter(start: Instant, elapsed: Nanoseconds): Instant {
  return start + Math.round(elapsed / MICROSECOND);
}

export function elapsedBetween(start: Instant, end: Instant): Nanoseconds {
  return (end - start) * MICROSECOND;
}

const UNITS: readonly [RegExp, Nanoseconds][] = [
  [/^(ns|nsec|nanoseconds?)$/, 1],
  [/^([uµμ]s|usec|microseconds?)$/, MICROSECOND],
  [/^(ms|msec|milliseconds?)$/, MILLISECOND],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
];

/** Reads "500ms", "1.5 s", "1,5s" or "1h30m". */
export function parseDuration(text: string): Nanoseconds {
  const cleaned = text.trim().toLowerCase();
  if (/^0+$/.test(cleaned)) return 0;
  if (/\d,\d{3}(?!\d)/.test(cleaned)) {
    throw new InputError(`the comma in "${text}" could mark thousands or a fraction; leave it out, or write a point`);
  }
  const parts = [...cleaned.matchAll(/(\d+(?:[.,]\d*)?|\.\d+)\s*([a-zµμ]+)\s*/gy)];
  const units = parts.map((part) => UNITS.find(([spelling]) => spelling.test(part[2]))?.[1] ?? Number.NaN);
  const total = parts.reduce((sum, part, index) => sum + Number(part[1].replace(",", ".")) * units[index], 0);
  if (parts.length === 0 || parts.map((part) => part[0]).join("") !== cleaned || Number.isNaN(total)) {
    throw new InputError(`"${text}" is not a duration; write a number and a unit, like 500ms, 90s or 2h`);
  }
  if (total > LONGEST_RUN) throw new InputError(`"${text}" is too long; guest time is limited to 100 days`);
  return Math.round(total);
}

/** A duration to three or four figures: "83.3 µs", "1.5 s", "2 h 5 min". */
export function formatDuration(duration: Nanoseconds): string {
  const figures = (unit: Nanoseconds): number => Number((duration / unit).toPrecision(duration < 1000 * unit ? 3 : 4));
  if (duration < MICROSECOND) return `${duration} ns`;
  if (duration < MILLISECOND) return `${figures(MICROSECOND)} µs`;
  if (duration < SECOND) return `${figures(MILLISECOND)} ms`;
  if (duration < 10 * MINUTE) return `${figures(SECOND)} s`;
  const minutes = Math.round(duration / MINUTE);
  if (minutes < 60) return `${minutes} min`;
  return minutes % 60 === 0 ? `${minutes / 60} h` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A guest time to the microsecond, for traces and findings: "1.500012 s". */
export function formatGuestTime(time: Nanoseconds): string {
  return `${(time / SECOND).toFixed(6)} s`;
}
