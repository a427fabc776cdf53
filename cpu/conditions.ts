/** When each branch is taken: a function for the interpreter, and the same as text for the translator. */
import { Psw } from "./architecture.ts";
import { type Flags, setFlags } from "./state.ts";

export interface Condition {
  holds(f: Flags): boolean;
  readonly text: string;
}

export const ALWAYS: Condition = { holds: () => true, text: "1" };

export const ZERO: Condition = {
  holds: (f) => (f.nz & 0o177777) === 0,
  text: "(nz & 0o177777) == 0",
};

export const MINUS: Condition = {
  holds: (f) => (f.nz & 0o300000) !== 0,
  text: "(nz & 0o300000) != 0",
};

export const OVERFLOW: Condition = {
  holds: (f) => (f.v & 0o100000) !== 0,
  text: "(v & 0o100000) != 0",
};

export const CARRY: Condition = {
  holds: (f) => f.c !== 0,
  text: "c != 0",
};

/** N differs from V. */
export const LESS: Condition = {
  holds: (f) => (((f.nz | (f.nz >> 1)) ^ f.v) & 0o100000) !== 0,
  text: "(((nz | (nz >> 1)) ^ v) & 0o100000) != 0",
};

export const LESS_OR_EQUAL: Condition = {
  holds: (f) => LESS.holds(f) || ZERO.holds(f),
  text: `(${LESS.text}) | (${ZERO.text})`,
};

export const LOWER_OR_SAME: Condition = {
  holds: (f) => CARRY.holds(f) || ZERO.holds(f),
  text: `c | (${ZERO.text})`,
};

/** Bit n is set if the condition holds when the condition codes are n. */
export function truthTable(condition: Condition): number {
  let table = 0;
  for (let codes = 0; codes <= Psw.ConditionCodes; codes++) {
    const flags = { nz: 0, v: 0, c: 0 };
    setFlags(flags, codes);
    table |= Number(condition.holds(flags)) << codes;
  }
  return table;
}
