/** Dates and times as spreadsheets and people write them. They are respelt with the year first, then read as usual. */
import { readInstant } from "../../../core/calendar.ts";
import type { Instant } from "../../../core/time.ts";
import type { ReadOptions } from "../reader.ts";

export type DateOrder = NonNullable<ReadOptions["dateOrder"]>;

const LONGEST_TIME = 80;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;
const COMPACT = /^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)/;
const CLOCK = /(?:^|t|_|,? (?:at )?)(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?:([ap])\.?m\.?)? ?(.*)$/;
const NUMERIC_DATE = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_MONTH = /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[- ]?(?<month>[a-z]{3,9})\.?,?[- ]?(?<year>\d{4}|\d\d)$/;
const MONTH_THEN_DAY = /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/;
/** A year of two digits below this is in the 2000s, as in POSIX. */
const CENTURY_PIVOT = 69;

/** The date of a time of day that comes without one. */
export const NO_DATE = "1970-01-01";

export function readTime(cell: string, order: DateOrder): Instant | undefined {
  if (cell.length > LONGEST_TIME) return undefined;
  return readInstant(cell) ?? readInstant(respelt(cell, order));
}

export function isTime(cell: string): boolean {
  return /\d/.test(cell) && (readTime(cell, "dmy") ?? readTime(cell, "mdy")) !== undefined;
}

export function isTimeOfDayAlone(cell: string): boolean {
  return /^\d\d?:\d\d/.test(cell);
}

/** The order that a cell proves; "either" if its date depends on the order; undefined if it says nothing. */
export function dateOrderOf(cell: string): DateOrder | "either" | undefined {
  const [dayFirst, monthFirst] = [readTime(cell, "dmy"), readTime(cell, "mdy")];
  if (dayFirst === monthFirst) return undefined;
  if (dayFirst !== undefined && monthFirst !== undefined) return "either";
  return dayFirst === undefined ? "mdy" : "dmy";
}

function respelt(cell: string, order: DateOrder): string {
  const text = cell.toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "").replace(COMPACT, "$1-$2-$3t$4:$5:$6");
  const clock = CLOCK.exec(text);
  if (!clock) return yearFirst(text, order);
  const [, hour, rest, half, zone] = clock;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : hour;
  const date = clock.index === 0 ? NO_DATE : yearFirst(text.slice(0, clock.index), order);
  return `${date}T${hours}${rest}${zone.replace(/^(?:utc|gmt)(?=[+-])/, "")}`;
}

function yearFirst(date: string, order: DateOrder): string {
  const numeric = NUMERIC_DATE.exec(date);
  if (numeric) {
    const [, first, separator, second, year] = numeric;
    // No country puts the month first between dots.
    const [day, month] = order === "dmy" || separator === "." ? [first, second] : [second, first];
    return `${fullYear(year)}-${month}-${day}`;
  }
  const named = (DAY_THEN_MONTH.exec(date) ?? MONTH_THEN_DAY.exec(date))?.groups;
  return named ? `${fullYear(named.year)}-${MONTHS.indexOf(named.month.slice(0, 3)) + 1}-${named.day}` : date;
}

function fullYear(digits: string): number {
  const year = Number(digits);
  if (digits.length > 2) return year;
  return year + (year < CENTURY_PIVOT ? 2000 : 1900);
}
