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

/** A form feed or a vertical tab ends a statement, but lines keep the numbers that an editor gives them. */
export function splitLines(file: string, text: string): Line[] {
  const lines: Line[] = [];
  const hasPages = /[\f\v]/.test(text);
  let startsPage = false;
  let number = 0;
  for (const whole of text.replace(/\n$/, "").split("\n")) {
    number++;
    const parts = hasPages ? whole.split(/[\f\v]/) : [whole];
    for (const [index, part] of parts.entries()) {
      startsPage ||= index > 0;
      if (part === "" && index < parts.length - 1) continue;
      lines.push({ text: part, source: { file, line: number, text: part }, call: undefined, startsPage });
      startsPage = false;
    }
  }
  return lines;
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
