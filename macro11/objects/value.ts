/** Relocatable values: a number, plus something that only the linker knows. */

export interface Section {
  readonly kind: "section";
  /** "" for the unnamed section. */
  readonly name: string;
  flags: number;
  size: number;
}

/** A section's attributes, as an object file holds them. Each is clear for its opposite: CON, RW, ABS, LCL, I. */
export const SectionFlag = {
  SAV: 0o1,
  OVR: 0o4,
  RO: 0o20,
  REL: 0o40,
  GBL: 0o100,
  D: 0o200,
} as const;

export const ABSOLUTE_SECTION = ". ABS.";

export function isRelocatable(section: Section): boolean {
  return (section.flags & SectionFlag.REL) !== 0;
}

export interface External {
  readonly kind: "external";
  readonly name: string;
}

export type BinaryOperator = "+" | "-" | "*" | "/" | "&" | "!";
export type Operator = BinaryOperator | "xor" | "negate" | "complement";

/** Arithmetic left for the linker: DEC's complex relocation. */
export interface Formula {
  readonly kind: "formula";
  readonly operator: Operator;
  readonly operands: readonly Value[];
  /** Set while it is only a sum of places in one section, which a later term may yet cancel. */
  readonly sum?: Sum;
}

/** `offset`, plus `times` the address of `section`. */
interface Sum {
  readonly section: Section | undefined;
  readonly times: number;
  readonly offset: number;
}

export type Anchor = Section | External | Formula;

export interface Value {
  /** Sixteen bits, unsigned. */
  readonly offset: number;
  readonly anchor: Anchor | undefined;
  /** Written with "%", or made from such a value. */
  readonly isRegister: boolean;
}

export const WORD_MASK = 0o177777;

export function anchored(anchor: Anchor | undefined, offset: number): Value {
  return { offset: offset & WORD_MASK, anchor, isRegister: false };
}

export function absolute(number: number): Value {
  return anchored(undefined, number);
}

/** A place in a section. In an absolute section, that is a plain number. */
export function placeIn(section: Section, offset: number): Value {
  return anchored(isRelocatable(section) ? section : undefined, offset);
}

export function signed(word: number): number {
  return (word << 16) >> 16;
}

export function calculate(operator: Operator, left: number, right = 0): number {
  switch (operator) {
    case "+":
      return (left + right) & WORD_MASK;
    case "-":
      return (left - right) & WORD_MASK;
    case "*":
      return Math.imul(left, right) & WORD_MASK;
    case "/":
      return right === 0 ? 0 : Math.trunc(signed(left) / signed(right)) & WORD_MASK;
    case "&":
      return left & right;
    case "!":
      return left | right;
    case "xor":
      return left ^ right;
    case "negate":
      return -left & WORD_MASK;
    case "complement":
      return ~left & WORD_MASK;
  }
}

export function formula(operator: Operator, ...operands: readonly Value[]): Value {
  return anchored({ kind: "formula", operator, operands }, 0);
}

export function applyUnary(operator: "negate" | "complement", value: Value): Value {
  if (value.anchor) return formula(operator, value);
  return { offset: calculate(operator, value.offset), anchor: undefined, isRegister: value.isRegister };
}

export function applyBinary(operator: BinaryOperator, left: Value, right: Value): Value {
  const offset = calculate(operator, left.offset, right.offset);
  if (!left.anchor && !right.anchor) {
    return { offset, anchor: undefined, isRegister: left.isRegister || right.isRegister };
  }
  if (operator === "+" && !(left.anchor && right.anchor)) return anchored(left.anchor ?? right.anchor, offset);
  if (operator === "-" && !right.anchor) return anchored(left.anchor, offset);
  const sum = operator === "+" || operator === "-" ? sumOf(operator, left, right) : undefined;
  if (sum?.times === 0 || sum?.times === 1) return anchored(sum.times === 1 ? sum.section : undefined, sum.offset);
  return anchored({ kind: "formula", operator, operands: [left, right], sum }, 0);
}

function asSum({ anchor, offset }: Value): Sum | undefined {
  if (anchor?.kind === "external") return undefined;
  if (anchor?.kind === "formula") return anchor.sum && { ...anchor.sum, offset: anchor.sum.offset + offset };
  return { section: anchor, times: anchor ? 1 : 0, offset };
}

function sumOf(operator: "+" | "-", left: Value, right: Value): Sum | undefined {
  const [one, other] = [asSum(left), asSum(right)];
  if (!one || !other || (one.section && other.section && one.section !== other.section)) return undefined;
  return {
    section: one.section ?? other.section,
    times: operator === "+" ? one.times + other.times : one.times - other.times,
    offset: calculate(operator, one.offset, other.offset),
  };
}

/** The number that a value comes to, once every section and external name has an address. */
export function resolve({ anchor, offset }: Value, addressOf: (anchor: Section | External) => number): number {
  if (!anchor) return offset;
  if (anchor.kind !== "formula") return (addressOf(anchor) + offset) & WORD_MASK;
  const [left, right] = anchor.operands.map((operand) => resolve(operand, addressOf));
  return (calculate(anchor.operator, left, right) + offset) & WORD_MASK;
}
