/** The codes of DEC's object language (RT-11 Volume and File Formats Manual, 2.1). */
import type { Operator } from "./value.ts";

export const RecordType = {
  SYMBOLS: 1,
  END_OF_SYMBOLS: 2,
  TEXT: 3,
  RELOCATION: 4,
  DEBUGGING: 5,
  END_OF_MODULE: 6,
} as const;

/** The entries of the global symbol directory. */
export const EntryType = { MODULE: 0, CSECT: 1, TRANSFER: 3, GLOBAL: 4, PSECT: 5, IDENT: 6 } as const;
export const ENTRY_BYTES = 8;

export const GlobalFlag = { WEAK: 0o1, DEFINED: 0o10, RELOCATABLE: 0o40, GLOBAL: 0o100 } as const;

/** A text record starts with its type and its address, and relocations count from there. */
export const TEXT_HEADER_BYTES = 4;

/** An odd transfer address stands for none. */
export const NO_START = 1;

export const Command = { SET_SECTION: 0o7, SET_LOCATION: 0o10, LIMITS: 0o11, COMPLEX: 0o17, BYTE: 0o200 } as const;

export interface SimpleRelocation {
  readonly code: number;
  /** What the entry names. With nothing named, a word moves with its own section, and a displacement's target stays. */
  readonly names: "nothing" | "external" | "section";
  readonly hasOffset: boolean;
  readonly isDisplaced: boolean;
}

export const SIMPLE_RELOCATIONS: readonly SimpleRelocation[] = [
  { code: 0o1, names: "nothing", hasOffset: true, isDisplaced: false },
  { code: 0o2, names: "external", hasOffset: false, isDisplaced: false },
  { code: 0o3, names: "nothing", hasOffset: true, isDisplaced: true },
  { code: 0o4, names: "external", hasOffset: false, isDisplaced: true },
  { code: 0o5, names: "external", hasOffset: true, isDisplaced: false },
  { code: 0o6, names: "external", hasOffset: true, isDisplaced: true },
  { code: 0o12, names: "section", hasOffset: false, isDisplaced: false },
  { code: 0o14, names: "section", hasOffset: false, isDisplaced: true },
  { code: 0o15, names: "section", hasOffset: true, isDisplaced: false },
  { code: 0o16, names: "section", hasOffset: true, isDisplaced: true },
];

/** Complex relocation is a program for a stack machine. These are its operators, by code. */
export const OPERATORS: readonly (Operator | undefined)[] = [
  undefined,
  "+",
  "-",
  "*",
  "/",
  "&",
  "!",
  "xor",
  "negate",
  "complement",
];

export const Step = {
  NOTHING: 0,
  STORE: 0o12,
  STORE_DISPLACED: 0o13,
  EXTERNAL: 0o16,
  PLACE: 0o17,
  CONSTANT: 0o20,
} as const;
