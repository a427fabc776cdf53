/** Lines as the assembler reads them: from a file, or from a macro's expansion. */
import type { Location, Spot } from "../diagnostics.ts";
import type { SourceLine } from "../program.ts";

export interface Line {
  /** With any macro arguments put in. */
  readonly text: string;
  /** Where it was written: for a macro's expansion, in the definition. */
  readonly source: SourceLine;
  readonly call: MacroCall | undefined;
  /** A form feed came before it. */
  readonly startsPage: boolean;
}

export interface MacroCall {
  readonly macro: string;
  readonly line: Line;
  /** Of the macro's name, from 0. */
  readonly index: number;
  readonly outermost: SourceLine;
}

const PAGE_BREAK = /[\f\v]/;

/** A form feed or a vertical tab ends a statement, but lines keep the numbers that an editor gives them. */
export function splitLines(file: string, text: string): Line[] {
  const lineOf = (text: string, index: number, startsPage = false): Line => ({
    text,
    source: { file, line: index + 1, text },
    call: undefined,
    startsPage,
  });
  const wholeLines = (text.endsWith("\n") ? text.slice(0, -1) : text).split("\n");
  if (!PAGE_BREAK.test(text)) return wholeLines.map((whole, index) => lineOf(whole, index));
  return wholeLines.flatMap((whole, index) => {
    const parts = whole.split(PAGE_BREAK).map((part, position) => lineOf(part, index, position > 0));
    return parts.filter((part, position) => part.text !== "" || position === parts.length - 1);
  });
}

/** The line that the programmer sees. */
export function outermost(line: Line): SourceLine {
  return line.call?.outermost ?? line.source;
}

/** The character at `index` of a line, and the chain of calls that led there. */
export function locate(line: Line, index: number): Location {
  const expansions: { macro: string; spot: Spot }[] = [];
  let spot = spotIn(line, index);
  for (let call = line.call; call; call = call.line.call) {
    expansions.push({ macro: call.macro, spot });
    spot = spotIn(call.line, call.index);
  }
  return { spot, expansions: expansions.reverse() };
}

function spotIn({ source, text }: Line, index: number): Spot {
  return { file: source.file, line: source.line, text, column: index + 1 };
}
