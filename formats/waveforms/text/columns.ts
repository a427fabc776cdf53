/** Works out what each column of a table is, from its heading and its first rows. */
import { InputError } from "../../../core/errors.ts";
import type { TimeUnit } from "../reader.ts";
import { isMissing, isNumber } from "./cell-numbers.ts";
import { isTime, isTimeOfDayAlone } from "./cell-times.ts";
import { MOST_COLUMNS, type Row } from "./rows.ts";

type Content = "number" | "time" | "text" | "empty";

/** What a heading says that its column is. The first that matches counts. */
const ROLES = {
  rate: /^(?:sampl(?:e|ing) ?(?:rate|frequency)|rate|sps|fs)\b/,
  time: /^(?:t|utc|epoch|elapsed|unix|sec(?:ond)?s?|s|ms|zeit|temps|tiempo)\b|time|^date/,
  id: /^(?:(?:trace|seed|channel|source) ?)?id$|^(?:sid|nslc|trace)$/,
  network: /^net(?:work)?(?: code)?$/,
  station: /^sta(?:tion)?(?: code| name| id)?$/,
  location: /^loc(?:ation)?(?: code)?$/,
  channel: /^(?:cha|chan|channel|comp|component)(?: code)?$/,
  value: /^(?:values?|amp|amplitudes?|counts?|samples?|data|signal|velocity|acceleration|displacement)$/,
  ignored: /^(?:index|idx|i|no|row|unnamed 0|sample (?:no|number|index)|lat(?:itude)?|lon(?:gitude)?|elev(?:ation)?)$/,
} as const;

type Role = keyof typeof ROLES;

const UNITS: readonly [TimeUnit, RegExp][] = [
  ["ms", /\b(?:ms|msec|millis(?:econds?)?)\b/],
  ["us", /\b(?:[uµμ]s|usec|micros(?:econds?)?)\b/],
  ["ns", /\b(?:ns|nsec|nanos(?:econds?)?)\b/],
  ["s", /\b(?:s|secs?|seconds?)\b/],
];

export interface Column {
  readonly index: number;
  readonly heading: string;
  readonly content: Content;
  readonly role: Role | undefined;
  /** The first cell that is like the column's others. */
  readonly example: string;
}

export interface Layout {
  readonly header: Row | undefined;
  /** The line on which the samples begin. */
  readonly firstLine: number;
  readonly columns: readonly Column[];
  /** One column, or one of dates and one of times of day, or none. */
  readonly times: readonly Column[];
  readonly values: readonly Column[];
}

/** A heading in lower-case words. */
function wordsOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();
}

/** "HNZ (counts)" is "HNZ". */
export function withoutUnit(heading: string): string {
  return heading.split(/[([]/, 1)[0].trim();
}

function roleOf(heading: string): Role | undefined {
  const words = wordsOf(withoutUnit(heading));
  const isId = heading.split(".").length === 4;
  return isId ? undefined : (Object.keys(ROLES) as Role[]).find((role) => ROLES[role].test(words));
}

export function timeUnitOf({ heading }: Column): TimeUnit | undefined {
  return UNITS.find(([, spelling]) => spelling.test(wordsOf(heading)))?.[0];
}

function contentOf(cell = ""): Content {
  if (isMissing(cell)) return "empty";
  // "2019.185" could be a day of the year, but is far more likely a number.
  if (isNumber(cell)) return "number";
  return isTime(cell) ? "time" : "text";
}

/** Undefined if the rows are not a table of numbers. */
export function findLayout(rows: readonly (Row & { isComment: boolean })[], hasRate: boolean): Layout | undefined {
  const body = rows.filter((row) => !row.isComment && row.cells.some((cell) => contentOf(cell) === "number"));
  if (2 * body.length < rows.filter((row) => !row.isComment).length - 2 || body.length === 0) return undefined;
  const width = Math.max(...body.map((row) => row.cells.length));
  if (width > MOST_COLUMNS) throw new InputError("it has more than the limit of 1,024 columns; give each sample a row");
  const contents = Array.from({ length: width }, (_, index) => commonContent(body, index));

  const fits = (row: Row): boolean =>
    contents.every((content, index) => {
      const found = contentOf(row.cells[index]);
      return (
        found === content || content === "text" || content === "empty" || (content === "number" && found === "empty")
      );
    });
  const header = findHeader(rows, body.find(fits), contents);
  const samples = body.filter((row) => row.line > (header?.line ?? 0));
  const first = samples.find(fits);
  if (!first) return undefined;
  const columns = contents.map((content, index): Column => {
    const heading = header?.cells[index] ?? "";
    const example = samples.find((row) => contentOf(row.cells[index]) === content)?.cells[index] ?? "";
    return { index, heading, content, role: roleOf(heading), example };
  });
  const times = timeColumns(columns, header === undefined && !hasRate);
  // Under a header, a faulty first row is reported like any other.
  const firstLine = header ? samples[0].line : first.line;
  return { header, firstLine, columns, times, values: valueColumns(columns, times, header !== undefined) };
}

function commonContent(rows: readonly Row[], index: number): Content {
  const contents = rows.map((row) => contentOf(row.cells[index]));
  const count = (content: Content): number => contents.filter((found) => found === content).length;
  const [commonest] = (["number", "time", "text"] as const).toSorted((a, b) => count(b) - count(a));
  return count(commonest) > 0 ? commonest : "empty";
}

/** Titles and notes may come above the header, and units below it. The row with the most known headings is it. */
function findHeader(rows: readonly Row[], firstData: Row | undefined, contents: readonly Content[]): Row | undefined {
  const used = contents.filter((content) => content !== "empty").length;
  const filled = (row: Row): number => row.cells.filter((cell) => cell !== "").length;
  const known = (row: Row): number => new Set(row.cells.map(roleOf).filter((role) => role !== undefined)).size;
  const candidates = rows.filter(
    (row) =>
      row.cells.length >= used &&
      filled(row) >= Math.max(Math.min(2, used), used - 1) &&
      !row.cells.some((cell) => ["number", "time"].includes(contentOf(cell))) &&
      (row.line < (firstData?.line ?? Infinity) || (known(row) > 1 && row.line < rows[rows.length >> 1].line)),
  );
  const most = Math.max(...candidates.map(known));
  const best = candidates.filter((row) => known(row) === most);
  return most > 0 ? best[0] : best.at(-1);
}

function timeColumns(columns: readonly Column[], mayBeFirst: boolean): Column[] {
  const dated = columns.filter((column) => column.content === "time");
  const whole = dated.find(({ example }) => example.includes(":") && !isTimeOfDayAlone(example));
  const clock = dated.find(({ example }) => isTimeOfDayAlone(example));
  const date = dated.find(({ example }) => !example.includes(":"));
  const numbers = columns.filter((column) => column.content === "number");
  const named = numbers.find((column) => column.role === "time");
  if (whole) return [whole];
  if (clock) return date ? [date, clock] : [clock];
  const only = named ?? date ?? (mayBeFirst && numbers.length > 1 ? numbers[0] : undefined);
  return only ? [only] : [];
}

function valueColumns(columns: readonly Column[], times: readonly Column[], hasHeader: boolean): Column[] {
  const numbers = columns.filter((column) => column.content === "number" && !times.includes(column));
  // pandas and R leave the heading of their row numbers blank.
  const isRowNumber = ({ index, heading }: Column): boolean => hasHeader && index === 0 && heading === "";
  const candidates = numbers.filter((column) => (column.role ?? "value") === "value" && !isRowNumber(column));
  const named = candidates.filter((column) => column.role === "value");
  const hasIds = columns.some(({ role }) => role === "id" || role === "channel");
  if (hasIds && named.length > 0) return named.slice(-1);
  // Beside other values, "sample" counts the rows.
  return candidates.filter(({ heading }) => candidates.length === 1 || wordsOf(heading) !== "sample");
}
