/** An object module: what the assembler makes, an object file holds, and the linker takes. */
import type { Location } from "../diagnostics.ts";
import type { SourceLine, Statement } from "../program.ts";
import type { Section, Value } from "./value.ts";

export interface Relocation {
  /** From the start of its text. */
  readonly at: number;
  /** "displacement" is a word relative to the PC; "limits" is the two words of `.LIMIT`. */
  readonly field: "word" | "byte" | "displacement" | "limits";
  readonly value: Value;
}

export const FIELD_BYTES: Readonly<Record<Relocation["field"], number>> = {
  byte: 1,
  word: 2,
  displacement: 2,
  limits: 4,
};

/** A run of bytes. Where two overlap, the later one wins. */
export interface Text {
  readonly section: Section;
  readonly offset: number;
  readonly bytes: number[];
  readonly relocations: Relocation[];
}

export interface Definition {
  /** In upper case, and as long as it was written. */
  readonly name: string;
  /** Absolute, or a place in a section. */
  readonly value: Value;
  readonly isLabel: boolean;
  readonly isGlobal: boolean;
  readonly isWeak: boolean;
  readonly location?: Location;
}

/** A name that some other module must define. */
export interface Reference {
  readonly name: string;
  /** It is 0 if nothing defines it, and brings nothing out of a library. */
  readonly isWeak: boolean;
  /** False for a name that is only declared, by `.GLOBL`. */
  readonly isUsed: boolean;
  /** False for one that is taken to be in another module only because this one lacks it. */
  readonly isDeclared: boolean;
  readonly uses: readonly Use[];
}

export interface Use {
  /** Worked out only for a message, since a chain of macro calls may be long. */
  locate(): Location;
  /** It stands where an instruction would, so it may be a mistyped one. */
  readonly isOperator: boolean;
}

export interface ModuleStatement {
  readonly section: Section;
  readonly offset: number;
  readonly bytes: number;
  readonly kind: Statement["kind"];
  readonly source: SourceLine;
}

export interface ObjectModule {
  readonly name: string;
  readonly ident: string | undefined;
  readonly file: string;
  readonly sections: readonly Section[];
  /** From an object file, only the global ones. */
  readonly definitions: readonly Definition[];
  readonly references: readonly Reference[];
  readonly texts: readonly Text[];
  readonly start: Value | undefined;
  /** Empty for a module from an object file. */
  readonly statements: readonly ModuleStatement[];
}
