/** Splits delimited text into rows of cells (RFC 4180, and its looser relatives), finding the delimiter by itself. */
import { isNumber } from "./cell-numbers.ts";
import { isTime } from "./cell-times.ts";
import { type Line, linesOf } from "./lines.ts";

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
  readonly isComment: boolean;
}

/** Any run of spaces. */
const BLANKS = " ";
/** For a single column. No line holds it. */
const NO_DELIMITER = "\n";
/** The layout of a table is judged from this many of its rows. */
export const ROWS_EXAMINED = 400;
/** A quoted cell may go on for this many lines. */
const MOST_LINES_IN_ROW = 20;
export const MOST_COLUMNS = 1024;
const COMMENT = /^\s*(?:#(?!n\/a|[a-z/0]+[!?])|%|\/\/)/i;

export function firstOf<Item>(items: Iterable<Item>, count: number): Item[] {
  const first: Item[] = [];
  for (const item of items) {
    if (first.push(item) === count) break;
  }
  return first;
}

/** Every row with something in it. Comments come too, less their mark, since NumPy puts its header in one. */
export function* rowsOf(text: string, delimiter: string): Generator<Row> {
  const lines = linesOf(text);
  for (const line of lines) {
    const isComment = COMMENT.test(line.text);
    const cells = splitCells(isComment ? line.text.replace(COMMENT, "") : wholeRow(line, lines, delimiter), delimiter);
    if (cells.some((cell) => cell !== "")) yield { cells, line: line.number, isComment };
  }
}

function wholeRow({ text }: Line, following: Iterator<Line>, delimiter: string): string {
  let row = text;
  for (let count = 1; count < MOST_LINES_IN_ROW && endsInsideQuotes(row, delimiter); count++) {
    row += ` ${following.next().value?.text ?? '"'}`;
  }
  return row;
}

function endsInsideQuotes(row: string, delimiter: string): boolean {
  if (!row.includes('"')) return false;
  const parts = row.replaceAll('""', "").split('"');
  const before = parts[parts.length - 2];
  return parts.length % 2 === 0 && (before === "" || before.endsWith(delimiter));
}

function splitCells(row: string, delimiter: string): string[] {
  const parts = delimiter === BLANKS ? row.trim().split(/\s+/) : row.split(delimiter);
  const cells = row.includes('"') ? rejoinQuoted(parts, delimiter) : parts;
  return cells.slice(0, MOST_COLUMNS + 1).map(unquoted);
}

/** A delimiter inside quotes is part of its cell. */
function rejoinQuoted(parts: readonly string[], delimiter: string): string[] {
  const cells: string[] = [];
  let isOpen = false;
  for (const part of parts) {
    const hasOddQuotes = part.split('"').length % 2 === 0;
    if (isOpen) cells[cells.length - 1] += delimiter + part;
    else cells.push(part);
    isOpen = isOpen ? !hasOddQuotes : hasOddQuotes && part.trimStart().startsWith('"');
  }
  return cells;
}

/** Also drops the marks by which a spreadsheet keeps a cell as text: ="..." and a leading apostrophe. */
function unquoted(part: string): string {
  const cell = part.trim();
  if (cell.startsWith("'")) return cell.slice(1, cell.endsWith("'") ? -1 : undefined);
  const inner = /^=?"(.*)"$/s.exec(cell)?.[1];
  return inner === undefined ? cell : inner.replaceAll('""', '"').trim().replace(/^'/, "");
}

export function findDelimiter(text: string, hasDecimalCommas: boolean): string {
  const lines = firstOf(linesOf(text), ROWS_EXAMINED).filter((line) => !COMMENT.test(line.text));
  const withDigits = lines.filter((line) => /\d/.test(line.text));
  const splitBy = (delimiter: string): string[][] => withDigits.map((line) => splitCells(line.text, delimiter));
  const splitsMost = (delimiter: string): boolean =>
    2 * splitBy(delimiter).filter((cells) => cells.length > 1).length > withDigits.length;
  const certain = ["\t", ";", "|"].find(splitsMost);
  if (certain) return certain;

  // Commas and blanks occur inside numbers and dates too. Take whichever leaves the fewest cells that are neither.
  const heading = lines[0]?.text ?? "";
  const hasOneHeading =
    /^\s*"?\p{L}[^,\s]*\s*$/u.test(heading) && !/\p{L}/u.test(lines[1]?.text.replace(/e/gi, "") ?? "");
  const isOneColumn =
    (hasDecimalCommas || hasOneHeading) && withDigits.slice(1).every((line) => isNumber(line.text.trim()));
  const candidates = isOneColumn && !splitsMost(BLANKS) ? [] : [",", BLANKS].filter(splitsMost);
  const shareRead = (delimiter: string): number => {
    const cells = splitBy(delimiter).flat();
    return (
      cells.filter((cell) => cell === "" || (isNumber(cell) && !/\s/.test(cell)) || isTime(cell)).length / cells.length
    );
  };
  // Blanks also split "a, b", and leave commas at the ends of cells.
  const hasCommaEnds = withDigits.some((line) => /,\s|,"|",/.test(line.text));
  if (candidates.length < 2 || hasCommaEnds) return candidates[0] ?? NO_DELIMITER;
  return shareRead(BLANKS) > shareRead(",") ? BLANKS : ",";
}
