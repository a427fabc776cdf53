/** Errors and warnings, and their layout in the manner of a modern compiler. */
import { Failure, formatPlace } from "../core/errors.ts";
import { counted } from "../core/numbers.ts";
import { printable } from "../core/text.ts";
import type { SourceLine } from "./program.ts";

/** The letter that DEC's listing puts in the margin (MACRO-11 Language Reference, appendix D). */
export type ErrorLetter = "A" | "B" | "D" | "E" | "I" | "L" | "M" | "N" | "O" | "P" | "Q" | "R" | "T" | "U" | "Z";

/** A column of a line, from 1. In a macro's expansion, `text` has the arguments put in. */
export interface Spot extends SourceLine {
  readonly column: number;
}

export interface Location {
  /** In the line that the programmer sees: for a macro's expansion, the outermost call. */
  readonly spot: Spot;
  /** The chain of macro calls from there, outermost first. The last holds the fault itself. */
  readonly expansions: readonly { readonly macro: string; readonly spot: Spot }[];
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly file: string;
  /** Absent where there is no source, as in an object file. */
  readonly location?: Location;
  readonly letter?: ErrorLetter;
  /** The name, if the fault is that nothing defines it. */
  readonly undefinedName?: string;
}

/** How many calls are shown at each end of a long chain. */
const CHAIN_ENDS = 3;
const SHOWN_WIDTH = 160;
const TAB_WIDTH = 8;

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "error";
}

/** By line within each file, and the files in the order in which they first come. */
export function inSourceOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const files = new Map(diagnostics.map(({ file }, index) => [file, index] as const).reverse());
  const lineOf = ({ location }: Diagnostic): number => location?.spot.line ?? 0;
  return diagnostics.toSorted(
    (one, other) => (files.get(one.file) ?? 0) - (files.get(other.file) ?? 0) || lineOf(one) - lineOf(other),
  );
}

/** The place and the message, then the source with a caret, then the same for each macro on the way. */
export function formatDiagnostic({ message, file, location }: Diagnostic): string {
  if (!location) return `${file}: ${message}`;
  const chain = location.expansions.map(({ macro, spot }) => describe(spot, `in the macro ${macro}`, "  "));
  const hidden = chain.length - 2 * CHAIN_ENDS;
  if (hidden > 1) chain.splice(CHAIN_ENDS, hidden, `  ... ${counted(hidden, "more call")} ...`);
  return [describe(location.spot, message, ""), ...chain].join("\n");
}

function describe(spot: Spot, message: string, indent: string): string {
  const caret = expandTabs(spot.text.slice(0, spot.column - 1)).length;
  const from = Math.max(0, caret - SHOWN_WIDTH + TAB_WIDTH);
  const shown = expandTabs(spot.text).slice(from, from + SHOWN_WIDTH);
  const margin = `${indent}${String(spot.line).padStart(5)}`;
  return [
    `${indent}${formatPlace(spot)}: ${printable(message)}`,
    `${margin} | ${shown}`.trimEnd(),
    `${" ".repeat(margin.length)} | ${" ".repeat(caret - from)}^`,
  ].join("\n");
}

export function expandTabs(text: string): string {
  return text
    .split("\t")
    .map(printable)
    .reduce((line, field) => line + " ".repeat(TAB_WIDTH - (line.length % TAB_WIDTH)) + field);
}

/** An assembly or a link failed. The message holds every error; `diagnostics` holds the warnings too. */
export class AssemblyError extends Failure {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(isError).map(formatDiagnostic);
    super((errors.length > 1 ? [`${counted(errors.length, "error")} in the program`, ...errors] : errors).join("\n"));
  }
}
