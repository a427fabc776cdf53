/**
 * Takes a printout's furniture off its source: line numbers, a listing's columns, and page headers.
 * A bare number assembles as a word, so these are judged over the whole file, never line by line.
 */

/** A row of a listing's octal columns. */
export interface PrintedRow {
  readonly location: number | undefined;
  readonly fields: readonly { readonly number: number; readonly bytes: 1 | 2 }[];
}

export interface StrippedLine {
  readonly text: string;
  /** What was taken off, if anything was. */
  readonly removed?: "line number" | "listing columns" | "page header";
  /** The octal that was printed for this line and for its expansion. */
  readonly rows?: PrintedRow[];
}

/** A scanner reads 0 and 1 as letters in the margin too. */
const SEQUENCE = /^[ \t]*(?:([A-Z]{1,4})[ \t]+)?([\dOIl]{1,5})[.:|]?(?=\s|$)/;
const ERROR_LETTERS = /^[ABDEILMNOPQRTUZ]{1,4}(?=[ \t]+[\dOIl]{6}\b)/;
const WORD = /^[ \t]*([\dOIl]{6})['’GC]?(?=\s|$)/;
const BYTE = /^[ \t]+([\dOIl]{3})['’GC]?(?=\s|$)/;
const LISTING_HEADER =
  /\bMACRO[ \t]+[A-Z]{1,2}[\dO][\dOl.]*[\s\S]{0,60}?(?:\bPage[ \t]+[\dOIl]+(?:-[\dOIl]+)?|\d\d:\d\d|pdp11)\s*$/i;
const LISTING_TAIL = /^(?:Symbol table|Errors detected:)/i;
const CONTENTS = /^Table of contents/i;
const FIELDS_IN_A_ROW = 3;

export function asDigits(text: string): string {
  return text.replace(/[Oo]/g, "0").replace(/[Il]/g, "1");
}

interface Columns {
  readonly sequence: number | undefined;
  readonly row: PrintedRow | undefined;
  readonly source: string;
}

function splitSequence(line: string, allowsLetters: boolean): Columns {
  const match = SEQUENCE.exec(line);
  const isNumber = match && /[\dl]/.test(match[2]) && (match[1] === undefined || allowsLetters);
  if (!isNumber) return { sequence: undefined, row: undefined, source: line };
  return { sequence: Number(asDigits(match[2])), row: undefined, source: line.slice(match[0].length) };
}

function splitListingLine(line: string): Columns {
  const { sequence, source: afterSequence } = splitSequence(line, true);
  let rest = sequence === undefined ? afterSequence.replace(ERROR_LETTERS, "") : afterSequence;
  const hasNoLocation = rest.startsWith("\t\t");
  const numbers: PrintedRow["fields"][number][] = [];
  while (numbers.length <= FIELDS_IN_A_ROW) {
    const match = WORD.exec(rest) ?? (numbers.length > 0 ? BYTE.exec(rest) : null);
    if (!match || !/\d/.test(match[1])) break;
    // A numbered line with code has a statement, so a last number with nothing after it is that: an implied .WORD.
    if (sequence !== undefined && numbers.length >= 2 && /^\s*(;|$)/.test(rest.slice(match[0].length))) break;
    numbers.push({ number: Number.parseInt(asDigits(match[1]), 8), bytes: match[1].length === 3 ? 1 : 2 });
    rest = rest.slice(match[0].length);
  }
  if (numbers.length === 0)
    return { sequence, row: undefined, source: sequence === undefined ? line : withoutGap(rest, 0) };
  const location = hasNoLocation ? undefined : numbers.shift()?.number;
  return { sequence, row: { location, fields: numbers }, source: withoutGap(rest, 1 + numbers.length) };
}

/** Where a listing still has its tabs, the source keeps its own indentation. */
function withoutGap(rest: string, columnsUsed: number): string {
  const tabs = FIELDS_IN_A_ROW + 2 - columnsUsed;
  const gap = new RegExp(`^ ?\\t{${tabs}}`).exec(rest);
  return gap ? rest.slice(gap[0].length) : indented(rest.trimStart());
}

/** Labels, assignments and comments go at the margin, and other statements one tab in. */
function indented(statement: string): string {
  return /^(?:;|$|[\w$.]+[ \t]*[:=])/.test(statement) ? statement : `\t${statement}`;
}

/** Most lines start with a number, and nearly each is above the one before. A new page may start again at 1. */
function isNumbered(columns: readonly Columns[]): boolean {
  const printed = columns.filter(({ sequence, row, source }) => sequence !== undefined || (!row && /\S/.test(source)));
  const numbers = printed.flatMap(({ sequence }) => sequence ?? []);
  const rising = numbers.filter((number, index) => index === 0 || number > numbers[index - 1] || number === 1).length;
  return numbers.length > 0 && numbers.length >= 0.5 * printed.length && rising >= 0.8 * numbers.length;
}

/** One line out for each line in, or undefined if this is no printout. */
export function stripPrintout(lines: readonly string[]): StrippedLine[] | undefined {
  const isFurniture = findFurniture(lines);
  const body = lines.map((line, index) => (isFurniture[index] ? "" : line.replaceAll("\f", "")));
  const stripped = stripListing(body) ?? stripLineNumbers(body);
  if (!stripped && !isFurniture.includes(true)) return undefined;
  return lines.map((text, index) =>
    isFurniture[index] && /\S/.test(text) ? { text: "", removed: "page header" } : (stripped?.[index] ?? { text }),
  );
}

/** A listing's page headers with their subtitles, its table of contents, and all from its symbol table on. */
function findFurniture(lines: readonly string[]): boolean[] {
  let part: "body" | "header" | "contents" | "tail" = "body";
  return lines.map((line) => {
    if (part === "tail" || LISTING_TAIL.test(line.trimStart())) part = "tail";
    else if (!/^\s*;/.test(line) && LISTING_HEADER.test(line.slice(-200))) part = "header";
    else if (part === "header") {
      part = CONTENTS.test(line.trimStart()) ? "contents" : "body";
      const { sequence, row } = splitListingLine(line);
      return sequence === undefined && !row && !/^\s/.test(line);
    }
    return part !== "body";
  });
}

function stripLineNumbers(lines: readonly string[]): StrippedLine[] | undefined {
  const columns = lines.map((line) => splitSequence(line, false));
  if (!isNumbered(columns)) return undefined;
  return columns.map(({ sequence, source }) =>
    sequence === undefined ? { text: source } : { text: source.replace(/^[ \t]/, ""), removed: "line number" },
  );
}

function stripListing(lines: readonly string[]): StrippedLine[] | undefined {
  const columns = lines.map(splitListingLine);
  const statements = columns.filter(({ row, source }) => row || /^\s*[^\s;]/.test(source));
  const withOctal = statements.filter(({ row }) => row).length;
  if (withOctal === 0 || withOctal < 0.1 * statements.length) return undefined;
  const hasSequence = isNumbered(columns.filter(({ sequence, row }) => sequence !== undefined || !row));
  let rows: PrintedRow[] = [];
  return columns.map(({ sequence, row, source }, index) => {
    // A line with no number of its own is a macro's expansion, or more words of the line above.
    const isFollower = hasSequence ? sequence === undefined : row !== undefined && !/\S/.test(source);
    if (!isFollower) rows = [];
    if (row) rows.push(row);
    const text = isFollower ? "" : source;
    const removed = text === lines[index] || !/\S/.test(lines[index]) ? undefined : "listing columns";
    return { text, removed, rows: isFollower ? undefined : rows };
  });
}
