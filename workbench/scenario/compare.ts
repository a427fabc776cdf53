/** Compares numbers and stretches of memory with what is wanted, and says how they differ. */
import { counted, grouped, octal } from "../../core/numbers.ts";
import { fromLatin1 } from "../../core/text.ts";
import type { Cell } from "./resolver.ts";
import type { Wanted } from "./values.ts";

/** One thing that a scenario looks at. */
export interface Comparison {
  readonly holds: boolean;
  readonly expected: string;
  readonly actual: string;
  /** What else the reader should know, if it does not hold. */
  readonly notes?: readonly string[];
}

/** How many words or characters are shown on each side of a difference. */
const CONTEXT = { before: 2, after: 6, characters: 30 };

export function satisfies({ value, mask, min, max }: Wanted<number>, actual: number): boolean {
  const seen = mask === undefined ? actual : actual & mask;
  const isEqual = value === undefined || seen === (mask === undefined ? value : value & mask);
  return isEqual && seen >= (min ?? -Infinity) && seen <= (max ?? Infinity);
}

export function describeWanted({ value, mask, min, max }: Wanted<number>, show: (value: number) => string): string {
  const parts = [
    value !== undefined && show(value),
    min !== undefined && `at least ${show(min)}`,
    max !== undefined && `at most ${show(max)}`,
  ];
  return parts.filter(Boolean).join(" and ") + (mask === undefined ? "" : ` under the mask ${octal(mask)}`);
}

/** "000012 (10.)": in octal, and in decimal as MACRO-11 writes it. */
export function showWord(value: number): string {
  return value < 8 ? octal(value) : `${octal(value)} (${value}.)`;
}

export function compareCount(wanted: Wanted<number>, actual: number): Comparison {
  return { holds: satisfies(wanted, actual), expected: describeWanted(wanted, grouped), actual: grouped(actual) };
}

export function compareWord(wanted: Wanted<number>, actual: number): Comparison {
  const digits = actual.toString(8);
  const isRadixSlip = wanted.value === Number(digits);
  return {
    holds: satisfies(wanted, actual),
    expected: describeWanted(wanted, showWord),
    actual: showWord(actual),
    notes: isRadixSlip ? [`TOML reads ${digits} as decimal; if you meant octal, write 0o${digits}.`] : [],
  };
}

/**
 * @param actual The value of each cell, or undefined where there is none.
 * @returns Also the index of the first that differs.
 */
export function compareCells(
  cells: readonly Cell[],
  actual: readonly (number | undefined)[],
  nameOf: (cell: Cell, index: number) => string,
): Comparison & { readonly first: number } {
  const isWrong = (index: number): boolean =>
    actual[index] === undefined || !satisfies(cells[index].wanted, actual[index]);
  const wrong = [...cells.keys()].filter(isWrong);
  const [first = 0] = wrong;
  if (cells.length === 1 && actual[0] !== undefined) return { ...compareWord(cells[0].wanted, actual[0]), first };
  // The values stand in for themselves, so that two runs that both satisfy a range can still be told apart.
  if (wrong.length === 0) return { holds: true, expected: "", actual: digest(actual), first };

  const isText = cells.every(({ size, wanted: { value = 0 } }) => size === 1 && isPrintable(value));
  const from = Math.max(0, first - (isText ? CONTEXT.characters : CONTEXT.before));
  const to = Math.min(cells.length, first + (isText ? CONTEXT.characters : CONTEXT.after));
  const [lead, tail] = [from > 0 ? "... " : "", to < cells.length ? " ..." : ""];
  const rows = (isText ? asText : asNumbers)(cells.slice(from, to), actual.slice(from, to));
  const unit = cells[first].size === 2 ? "word" : "byte";
  const extent =
    wrong.length === 1
      ? `one ${unit} differs`
      : `${grouped(wrong.length)} of ${counted(cells.length, unit)} differ, the first`;
  return {
    holds: false,
    expected: lead + rows.expected + tail,
    actual: lead + rows.actual + tail,
    notes: [`${extent[0].toUpperCase()}${extent.slice(1)} at ${nameOf(cells[first], first)}.`],
    first,
  };
}

type Rows = Pick<Comparison, "expected" | "actual">;

function isPrintable(code: number): boolean {
  return (code >= 0o40 && code < 0o177) || (code >= 0o11 && code <= 0o15);
}

function asText(cells: readonly Cell[], actual: readonly (number | undefined)[]): Rows {
  const quoted = (codes: readonly (number | undefined)[]): string =>
    JSON.stringify(fromLatin1(codes.filter((code) => code !== undefined))).replaceAll("\\u0000", "\\0");
  return { expected: quoted(cells.map(({ wanted }) => wanted.value)), actual: quoted(actual) };
}

function asNumbers(cells: readonly Cell[], actual: readonly (number | undefined)[]): Rows {
  const columns = cells.map(({ size, wanted }, index) => {
    const show = (value: number): string => octal(value, 3 * size);
    const pair = [describeWanted(wanted, show), actual[index] === undefined ? "none" : show(actual[index])];
    return pair.map((text) => text.padEnd(Math.max(pair[0].length, pair[1].length)));
  });
  const row = (side: number): string =>
    columns
      .map((column) => column[side])
      .join(" ")
      .trimEnd();
  return { expected: row(0), actual: row(1) };
}

function digest(values: readonly (number | undefined)[]): string {
  const sum = values.reduce((hash: number, value) => (Math.imul(hash, 31) + (value ?? 0)) >>> 0, 0);
  return `${counted(values.length, "value")} with the checksum ${sum.toString(16)}`;
}
