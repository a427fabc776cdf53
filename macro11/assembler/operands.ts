/** The addressing modes (Language Reference, chapter 5). */
import { absolute, type Value } from "../objects/value.ts";
import type { Assembly } from "./assembly.ts";
import { expect } from "./complaints.ts";
import { expression, refuse } from "./expression.ts";
import { readFloat } from "./float.ts";

export interface Operand {
  /** Six bits: the mode, then the register. */
  readonly field: number;
  /** The word that follows the instruction, if one does. */
  readonly extra: Value | undefined;
  readonly isRelative: boolean;
}

const DEFERRED = 0o10;
const AUTOINCREMENT = 0o20;
const AUTODECREMENT = 0o40;
const INDEX = 0o60;
export const PC = 7;
const IMMEDIATE = AUTOINCREMENT | PC;
const MINUS_AND_BRACKET = /-[ \t]*(?=\()/y;

function operand(field: number, extra?: Value, isRelative = false): Operand {
  return { field, extra, isRelative };
}

/** For the source of a floating-point operation, a plain number after "#" is a floating-point number. */
export function readOperand(assembly: Assembly, isFloat = false): Operand {
  const { scanner } = assembly;
  const deferred = scanner.accept("@") ? DEFERRED : 0;
  if (scanner.accept("#")) {
    const float = isFloat && !deferred ? readFloat(assembly, 1) : undefined;
    return operand(IMMEDIATE | deferred, float ? absolute(float[0]) : expression(assembly));
  }
  if (scanner.peek() === "-" && scanner.match(MINUS_AND_BRACKET)) {
    return operand(AUTODECREMENT | deferred | bracketedRegister(assembly));
  }
  if (scanner.peek() === "(") {
    const register = bracketedRegister(assembly);
    if (scanner.accept("+")) return operand(AUTOINCREMENT | deferred | register);
    return deferred ? operand(INDEX | DEFERRED | register, absolute(0)) : operand(DEFERRED | register);
  }
  const start = scanner.at;
  const value = expression(assembly);
  if (scanner.peek() === "(") {
    if (value.isRegister) assembly.error("R", "an index must be a number or an address, not a register", start);
    return operand(INDEX | deferred | bracketedRegister(assembly), value);
  }
  if (value.isRegister) return operand(deferred | registerNumber(assembly, value, start));
  if (!deferred && assembly.pass.enabled.has("AMA")) return operand(IMMEDIATE | DEFERRED, value);
  return operand(INDEX | deferred | PC, value, true);
}

function bracketedRegister(assembly: Assembly): number {
  assembly.scanner.accept("(");
  const register = readRegister(assembly);
  expect(assembly, ")");
  return register;
}

/** As in DEC's assembler, a plain number will do where only a register can stand. */
export function readRegister(assembly: Assembly): number {
  const start = assembly.scanner.mark();
  return registerNumber(assembly, expression(assembly), start);
}

function registerNumber(assembly: Assembly, value: Value, start: number): number {
  if (value.anchor && value.anchor.kind !== "section") refuse(assembly, value, start);
  else if (value.anchor || value.offset > PC) assembly.error("R", "expected a register: R0 to R5, SP or PC", start);
  return value.offset & PC;
}

export function storeExtra(assembly: Assembly, { extra, isRelative }: Operand): void {
  if (extra && isRelative) assembly.storeDisplacement(extra);
  else if (extra) assembly.store(extra);
}
