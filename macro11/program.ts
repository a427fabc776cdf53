/** A linked program, ready to load, with all that a debugger needs to know about it. */

export interface SourceLine {
  readonly file: string;
  /** From 1. */
  readonly line: number;
  readonly text: string;
}

/** What one statement put into memory. */
export interface Statement {
  readonly address: number;
  readonly bytes: number;
  readonly kind: "instruction" | "data";
  /** The line as the programmer sees it: for a macro's expansion, the outermost call. */
  readonly source: SourceLine;
}

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface ProgramSymbol {
  readonly name: string;
  readonly value: number;
  /** A place in the program, rather than a constant. */
  readonly isLabel: boolean;
  readonly isGlobal: boolean;
  /** The source or object file that defines it. */
  readonly file: string;
}

export interface Program {
  readonly segments: readonly Segment[];
  /** The address given to `.END`. */
  readonly start: number | undefined;
  /** The stack pointer that an RT-11 memory image asks for. */
  readonly stack?: number;
  /** Where the relocatable code starts, and the first free address after it. */
  readonly limits?: { readonly base: number; readonly end: number };
  readonly symbols: readonly ProgramSymbol[];
  /** In order of address. Empty for a program that came without source. */
  readonly statements: readonly Statement[];
}
