/** Dates, as time-code receivers and seismic formats count them: by day of the year, in UTC, with no leap seconds. */
import { InputError } from "./errors.ts";
import type { Instant } from "./time.ts";

export interface OrdinalDate {
  readonly year: number;
  /** From 1. */
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

const MILLISECONDS_PER_DAY = 86_400_000;

export function toOrdinalDate(instant: Instant): OrdinalDate {
  const date = new Date(Math.floor(instant / 1000));
  const year = date.getUTCFullYear();
  return {
    year,
    day: 1 + Math.floor((date.getTime() - Date.UTC(year, 0, 1)) / MILLISECONDS_PER_DAY),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    microsecond: instant - Math.floor(instant / 1e6) * 1e6,
  };
}

export function fromOrdinalDate({ year, day, hour, minute, second, microsecond }: OrdinalDate): Instant {
  return Date.UTC(year, 0, day, hour, minute, second) * 1000 + microsecond;
}

/** ISO 8601 to the microsecond: "1988-05-10T12:34:56.000000Z". */
export function formatInstant(instant: Instant): string {
  const seconds = Math.floor(instant / 1e6);
  const fraction = String(Math.round(instant - seconds * 1e6)).padStart(6, "0");
  return new Date(seconds * 1000).toISOString().replace("000Z", `${fraction}Z`);
}

const DATE = /(?<year>\d{4})(?:[-/.](?<month>\d\d?)[-/.](?<date>\d\d?)|[-.,](?<day>\d{3}))/;
const TIME = /(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?/;
const ZONE = /Z|UTC|GMT|(?<sign>[+-])(?<zoneHours>\d\d)(?::?(?<zoneMinutes>\d\d))?/;
const INSTANT = new RegExp(`^${DATE.source}(?:(?:[T_,]|\\s+)${TIME.source}\\s*(?:${ZONE.source})?)?$`, "i");

/** Reads a year-first date, by month or by day of the year, with an optional time. UTC unless a zone is given. */
export function readInstant(text: string): Instant | undefined {
  const fields = INSTANT.exec(text.trim())?.groups;
  if (!fields) return undefined;
  const number = (name: string, absent = 0): number => Number(fields[name] ?? absent);
  const [year, month] = [number("year"), number("month", 1) - 1];
  const midnight = new Date(Date.UTC(year, month, number("date", number("day"))));
  const dateExists =
    midnight.getUTCFullYear() === year && (fields.day !== undefined || midnight.getUTCMonth() === month);
  if (!dateExists || number("hour") > 23 || number("minute") > 59 || number("second") > 60) return undefined;

  const zone = (fields.sign === "-" ? -1 : 1) * (60 * number("zoneHours") + number("zoneMinutes"));
  const seconds = 60 * (60 * number("hour") + number("minute") - zone) + number("second");
  const instant = midnight.getTime() * 1000 + seconds * 1e6 + Math.round(Number(`0.${fields.fraction ?? 0}`) * 1e6);
  return Number.isSafeInteger(instant) ? instant : undefined;
}

export function parseInstant(text: string): Instant {
  const instant = readInstant(text);
  if (instant !== undefined) return instant;
  throw new InputError(`"${text}" is not a date and time; write it with the year first, like 1988-05-10T12:34:56Z`);
}
