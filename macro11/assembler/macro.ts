/** Macro bodies, and the putting of arguments into them (Language Reference, chapter 7). */
import { MAX_LINE_LENGTH } from "../limits.ts";
import { symbolKey } from "../names.ts";
import type { Line, MacroCall } from "../source/lines.ts";
import { Runaway } from "./input.ts";

export interface Parameter {
  readonly name: string;
  readonly defaultValue: string;
  /** Written "?NAME": a call that leaves it out gets a new local symbol. */
  readonly isGenerated: boolean;
}

/** A line cut at its parameters: text, or the number of the parameter that stands there. */
export interface Template {
  readonly line: Line;
  readonly pieces: readonly (string | number)[];
}

export interface Macro {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly body: readonly Template[];
  /** The pass in which `.MACRO` or `.MCALL` last named it. */
  seenInPass: number;
  /** It takes the place of one that `.MCALL` could not find, so that its calls add no errors. */
  readonly isStandIn?: boolean;
}

/** A name does not start with a digit, so "7N" is a digit and the parameter N. */
const WORD = /[a-z$.][a-z0-9$.]*/gi;

/** Parameters are found everywhere, in strings and comments too. An apostrophe beside one only joins it on. */
export function makeTemplate(line: Line, parameters: readonly string[]): Template {
  const { text } = line;
  const pieces: (string | number)[] = [];
  let taken = 0;
  for (const { 0: word, index } of parameters.length > 0 ? text.matchAll(WORD) : []) {
    const parameter = parameters.indexOf(symbolKey(word));
    if (parameter < 0) continue;
    const end = index + word.length;
    pieces.push(text.slice(taken, text[index - 1] === "'" ? index - 1 : index), parameter);
    taken = text[end] === "'" ? end + 1 : end;
  }
  pieces.push(text.slice(taken));
  return { line, pieces };
}

/** The lines of a macro's body; or, with no `call`, of a repeat's, which stay part of whatever call holds them. */
export function* expand(body: readonly Template[], values: readonly string[], call?: MacroCall): Generator<Line, void> {
  for (const { line, pieces } of body) {
    let text = "";
    for (const piece of pieces) text += typeof piece === "string" ? piece : values[piece];
    if (text.length > MAX_LINE_LENGTH) {
      throw new Runaway(`its arguments make a line of over ${MAX_LINE_LENGTH} characters; shorten them`);
    }
    yield { text, source: line.source, call: call ?? line.call, startsPage: false };
  }
}
