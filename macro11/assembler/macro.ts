/** Macro bodies, and the putting of arguments into them (Language Reference, chapter 7). */
import { MAX_LINE_LENGTH } from "../limits.ts";
import { symbolKey } from "../names.ts";
import type { Line, MacroCall } from "../source/lines.ts";
import { type LineSource, Runaway } from "./input.ts";

export interface Parameter {
  readonly name: string;
  readonly defaultValue: string;
  /** Written "?NAME": a call that leaves it out gets a new local symbol. */
  readonly isGenerated: boolean;
}

/** The lines of a macro or a repeat, and the names of its parameters. */
export class Body {
  private cutLines: readonly Pieces[] | undefined;

  constructor(
    readonly lines: readonly Line[],
    private readonly parameters: readonly string[],
  ) {}

  /** Most macros of a prefix file are never called, so lines are cut only when they are wanted. */
  piecesOf(index: number): Pieces {
    this.cutLines ??= this.lines.map(({ text }) => cutAtParameters(text, this.parameters));
    return this.cutLines[index];
  }
}

/** Text, or the number of the parameter that stands there. */
type Pieces = readonly (string | number)[];

export interface Macro {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly body: Body;
  /** The pass in which `.MACRO` or `.MCALL` last named it. */
  seenInPass: number;
  /** It takes the place of one that `.MCALL` could not find, so that its calls add no errors. */
  readonly isStandIn?: boolean;
}

/** A name does not start with a digit, so "7N" is a digit and the parameter N. */
const WORD = /[a-z$.][a-z0-9$.]*/gi;

/** Parameters are found everywhere, in strings and comments too. An apostrophe beside one only joins it on. */
function cutAtParameters(text: string, parameters: readonly string[]): Pieces {
  if (parameters.length === 0) return [text];
  const pieces: (string | number)[] = [];
  let taken = 0;
  for (let found = WORD.exec(text); found; found = WORD.exec(text)) {
    const parameter = parameters.indexOf(symbolKey(found[0]));
    if (parameter < 0) continue;
    const { index } = found;
    pieces.push(text.slice(taken, text[index - 1] === "'" ? index - 1 : index), parameter);
    taken = text[WORD.lastIndex] === "'" ? WORD.lastIndex + 1 : WORD.lastIndex;
  }
  pieces.push(text.slice(taken));
  return pieces;
}

/** The lines of a macro's body; or, with no `call`, of a repeat's, which stay part of whatever call holds them. */
export class Expansion implements LineSource {
  private round = 0;
  private index = 0;

  /** @param argumentOf What a parameter stands for in each of the `rounds`. */
  constructor(
    private readonly body: Body,
    private readonly rounds: number,
    private readonly argumentOf: (parameter: number, round: number) => string,
    private readonly call?: MacroCall,
  ) {}

  next(): Line | undefined {
    const { lines } = this.body;
    if (this.index === lines.length) {
      this.index = 0;
      this.round++;
    }
    if (this.round >= this.rounds || lines.length === 0) return undefined;
    let text = "";
    for (const piece of this.body.piecesOf(this.index)) {
      text += typeof piece === "string" ? piece : this.argumentOf(piece, this.round);
    }
    if (text.length > MAX_LINE_LENGTH) {
      throw new Runaway(`its arguments make a line of over ${MAX_LINE_LENGTH} characters; shorten them`);
    }
    const { source, call } = lines[this.index++];
    return { text, source, call: this.call ?? call, startsPage: false };
  }
}
