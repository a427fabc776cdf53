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
  ignored:
    /^(?:index|idx|i|no|row|unnamed 0|sample (?:no|number|index)|lat(?:itude)?|lon(?:gitude)?|elev(?:ation)?|depth|mag|magnitude)$/,
} as const;

type Role = keyof typeof ROLES;

const UNITS: readonly [TimeUnit, RegExp][] = [
  ["ms", /\b(?:ms|msec|millis(?:econds?)?)\b/],
  ["us", /\b(?:[uµμ]s|usec|micros(?:econds?)?)\b/],
  ["ns", /\b(?:ns|nsec|nanos(?:econds?)?)\b/],
  ["s", /\b(?:s|secs?|seconds?)\b/],
];

const UNIT_CELL = /^(?:[([].*|-?|utc|iso.*|[muµn]?(?:s|sec|v|g)|seconds|counts?|gal|[cmuµn]?m(?:\/s.*)?)$/i;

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
export function findLayout(rows: readonly Row[], hasRate: boolean): Layout | undefined {
  const body = rows.filter((row) => !row.isComment && holds(row, "number"));
  const start = rows.indexOf(body[0]);
  if (start < 0 || 2 * body.length < rows.slice(start).filter((row) => !row.isComment).length) return undefined;
  const widths = body.map((row) => row.cells.length).sort((a, b) => a - b);
  if (Math.max(...widths) > MOST_COLUMNS) {
    throw new InputError("it has more than the limit of 1,024 columns; give each sample a row");
  }
  const usual = contentsOf(body, widths[widths.length >> 1]);
  const firstTypical = body.find((row) => usual.every((content, index) => suits(row.cells[index], content)));
  if (!firstTypical) return undefined;

  const header = findHeader(rows, firstTypical, usual.filter((content) => content !== "empty").length);
  // Under a header, a faulty first row counts, so that it is reported like any other.
  const firstLine = header
    ? (rows.find((row) => row.line > header.line && !row.isComment && !isWords(row))?.line ?? Infinity)
    : firstTypical.line;
  const samples = body.filter((row) => row.line >= firstLine);
  const columns = contentsOf(samples, header?.cells.length ?? usual.length).map((content, index): Column => {
    const heading = header?.cells[index] ?? "";
    const example = samples.find((row) => contentOf(row.cells[index]) === content)?.cells[index] ?? "";
    return { index, heading, content, role: roleOf(heading), example };
  });
  const isProse = !header && columns.filter((column) => column.content === "text").length > 1;
  const times = timeColumns(columns, !header && !hasRate);
  return isProse ? undefined : { header, firstLine, columns, times, values: valueColumns(columns, times, !!header) };
}

function holds(row: Row, content: Content): boolean {
  return row.cells.some((cell) => contentOf(cell) === content);
}

function isWords(row: Row): boolean {
  return holds(row, "text") && !holds(row, "number") && !holds(row, "time");
}

function suits(cell: string | undefined, content: Content): boolean {
  if (content === "number") return ["number", "empty"].includes(contentOf(cell));
  return content !== "time" || contentOf(cell) === "time";
}

/** What is commonest in each column. */
function contentsOf(rows: readonly Row[], width: number): Content[] {
  return Array.from({ length: width }, (_, index) => {
    const contents = rows.map((row) => contentOf(row.cells[index]));
    const count = (content: Content): number => contents.filter((found) => found === content).length;
    const [commonest] = (["number", "time", "text"] as const).toSorted((a, b) => count(b) - count(a));
    return count(commonest) > 0 ? commonest : "empty";
  });
}

/** Titles and notes may come above the header, and units below it. The row with the most known headings is it. */
function findHeader(rows: readonly Row[], firstTypical: Row, columnsUsed: number): Row | undefined {
  const known = (row: Row): number => new Set(row.cells.map(roleOf).filter((role) => role !== undefined)).size;
  const mayBeHeader = (row: Row, index: number): boolean => {
    if (!isWords(row) || (row.isComment && (rows[index + 1]?.isComment || /[:=]/.test(row.cells[0])))) return false;
    if (row.line > firstTypical.line) return known(row) > 1 && index < rows.length / 2;
    const filled = row.cells.filter((cell) => cell !== "").length;
    const spansTable = row.cells.length >= columnsUsed && filled >= columnsUsed - 1;
    return filled > 1 ? spansTable || known(row) > 0 : spansTable && (columnsUsed === 1 || row.cells[0] === "");
  };
  const isUnits = (row: Row): boolean => row.cells.every((cell) => UNIT_CELL.test(cell));
  const candidates = rows.filter(mayBeHeader).filter((row, index) => index === 0 || !isUnits(row));
  const most = Math.max(...candidates.map(known));
  const best = candidates.filter((row) => known(row) === most);
  const header = best.findLast((row) => row.line < firstTypical.line) ?? best[0];
  // In a header of two rows, the upper one names groups of columns.
  const lower = candidates.find((row) => row.line === header.line + 1);
  return lower ? { ...lower, cells: lower.cells.map((cell, index) => cell || (header.cells[index] ?? "")) } : header;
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
