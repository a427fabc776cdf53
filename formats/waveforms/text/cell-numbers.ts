/** Numbers as spreadsheets and people write them: with either decimal mark, thousands marks, and any minus sign. */
import type { ReadOptions } from "../reader.ts";

export type DecimalMark = NonNullable<ReadOptions["decimal"]>;

const LONGEST_NUMBER = 64;
const PLAIN = /^[+-]?\d+$/;
const MISSING = /^(?:|-+|[–—?.]|[+-]?nan|[+-]?inf(?:inity)?|n\/?a|#n\/a|null|none|nil|missing|\\n)$/i;

const spelling = (mark: string, group: string): RegExp =>
  new RegExp(
    `^[+-]?(?:(?:\\d+|[1-9]\\d{0,2}(?:${group}\\d\\d\\d?)*${group}\\d{3})(?:${mark}\\d*)?|${mark}\\d+)(?:e[+-]?\\d+)?$`,
  );
const SPELLINGS = { point: spelling("\\.", "[, ']"), comma: spelling(",", "[. ']") };

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

export function readNumber(cell: string, decimal: DecimalMark): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (PLAIN.test(cell)) return Number(cell);
  const text = cell
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replace(/’/g, "'")
    .replace(/[dE]/gi, "e")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  if (!SPELLINGS[decimal].test(text)) return undefined;
  return Number(decimal === "point" ? text.replace(/[, ']/g, "") : text.replace(/[. ']/g, "").replace(",", "."));
}

export function isNumber(cell: string): boolean {
  return (readNumber(cell, "point") ?? readNumber(cell, "comma")) !== undefined;
}

/** The decimal mark that a cell proves; "either" if its value depends on the mark; undefined if it says nothing. */
export function decimalMarkOf(cell: string): DecimalMark | "either" | undefined {
  if (!cell.includes(".") && !cell.includes(",")) return undefined;
  const [point, comma] = [readNumber(cell, "point"), readNumber(cell, "comma")];
  if (point === comma) return undefined;
  if (point !== undefined && comma !== undefined) return "either";
  return point === undefined ? "comma" : "point";
}
