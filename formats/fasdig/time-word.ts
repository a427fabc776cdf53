/** FASDIG's two ways to say a time of year: the time-code reader's 16-bit word, and the text of a pick. */
import { fromOrdinalDate, type OrdinalDate, toOrdinalDate } from "../../core/calendar.ts";
import { bcd } from "../../core/numbers.ts";
import type { Instant } from "../../core/time.ts";

/** All that IRIG-B tells. It has no year. */
export type TimeOfYear = Pick<OrdinalDate, "day" | "hour" | "minute" | "second">;

/** What the reader shows when it has read nothing. No time gives this word. */
export const NO_TIME = 0o177777;

/** Seven bits of seconds, seven of minutes and the lowest two of hours, all in BCD. */
export function timeWord({ hour, minute, second }: TimeOfYear): number {
  return ((bcd(hour) & 3) << 14) | (bcd(minute) << 7) | bcd(second);
}

export function timeWordAt(instant: Instant): number {
  return timeWord(toOrdinalDate(instant));
}

/** "341:04:24:56". */
export function formatTimeOfYear({ day, hour, minute, second }: TimeOfYear): string {
  const twoDigits = [hour, minute, second].map((field) => String(field).padStart(2, "0"));
  return [String(day).padStart(3, "0"), ...twoDigits].join(":");
}

export function readTimeOfYear(text: string): TimeOfYear | undefined {
  const fields = /^(\d{3}):([01]\d|2[0-3]):([0-5]\d):([0-5]\d)$/.exec(text);
  if (!fields) return undefined;
  const [day, hour, minute, second] = fields.slice(1).map(Number);
  return day >= 1 && day <= 366 ? { day, hour, minute, second } : undefined;
}

/** The instant of that time in whichever year puts it nearest to `near`. */
export function instantNear(time: TimeOfYear, near: Instant): Instant {
  const { year } = toOrdinalDate(near);
  return [year - 1, year, year + 1]
    .map((candidate) => fromOrdinalDate({ ...time, year: candidate, microsecond: 0 }))
    .reduce((best, instant) => (Math.abs(instant - near) < Math.abs(best - near) ? instant : best));
}
