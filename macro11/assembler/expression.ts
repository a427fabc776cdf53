/** Expressions: worked strictly from left to right, with <> for brackets (Language Reference, 3.7 to 3.9 and 6.4). */
import { encodeRad50 } from "../../formats/rad50.ts";
import { MAX_EXPRESSION_DEPTH } from "../limits.ts";
import { absolute, applyBinary, applyUnary, type BinaryOperator, type Value, WORD_MASK } from "../objects/value.ts";
import { isDigit } from "../source/scanner.ts";
import type { Assembly } from "./assembly.ts";
import { expect, expected, illegalCharacter } from "./complaints.ts";
import { readFloat } from "./float.ts";
import { localValue, reportUndefined, symbolValue } from "./symbol-values.ts";

const ZERO = absolute(0);
const CODE_OF_ZERO = 0o60;
const RADIX_NAMES: Readonly<Record<number, string>> = {
  2: "a binary",
  4: "a radix-4",
  8: "an octal",
  10: "a decimal",
  16: "a hexadecimal",
};
const RADIX_LETTERS: Readonly<Record<string, number>> = { B: 2, O: 8, D: 10, X: 16 };
const NUMBER = /\d+\$|[\da-z]+\.?/iy;
/** Three characters count, and a space is one of them. */
const RAD50_TEXT = /[a-z0-9$. ]*/iy;

export function isBinaryOperator(character: string): character is BinaryOperator {
  return character !== "" && "+-*/&!".includes(character);
}

/** Reads an expression. If none is next, gives undefined and leaves the cursor. */
export function optionalExpression(assembly: Assembly, depth = 0): Value | undefined {
  const { scanner } = assembly;
  let value = optionalTerm(assembly, depth);
  for (let operator = scanner.peek(); value && isBinaryOperator(operator); operator = scanner.peek()) {
    scanner.at++;
    value = applyBinary(operator, value, term(assembly, depth));
  }
  return value;
}

export function expression(assembly: Assembly, depth = 0): Value {
  return optionalExpression(assembly, depth) ?? missing(assembly);
}

function missing(assembly: Assembly): Value {
  expected(assembly, "a number or a symbol");
  return ZERO;
}

/** An expression that does not wait for the linker: a number, or a place in one of this module's sections. */
export function localExpression(assembly: Assembly): Value {
  const start = assembly.scanner.mark();
  const value = expression(assembly);
  if (!value.anchor || value.anchor.kind === "section") return value;
  refuse(assembly, value, start);
  return absolute(value.offset);
}

export function absoluteExpression(assembly: Assembly): number {
  const start = assembly.scanner.mark();
  return requireAbsolute(assembly, expression(assembly), start);
}

export function requireAbsolute(assembly: Assembly, value: Value, start: number): number {
  if (value.anchor) refuse(assembly, value, start);
  return value.offset;
}

function externalIn({ anchor }: Value): string | undefined {
  if (anchor?.kind === "formula") return anchor.operands.map(externalIn).find((name) => name !== undefined);
  return anchor?.kind === "external" ? anchor.name : undefined;
}

/** Says why a value that only the linker can know will not do here. */
export function refuse(assembly: Assembly, value: Value, start: number): void {
  const name = externalIn(value);
  const symbol = name === undefined ? undefined : assembly.symbols.find(name);
  if (symbol && !symbol.isGlobal) {
    const column = symbol.uses.pop()?.locate().spot.column;
    reportUndefined(assembly, symbol, assembly.line.call || column === undefined ? start : column - 1);
  } else if (symbol) {
    assembly.error("A", `"${symbol.name}" is in another module, but this value must be known here`, start);
  } else {
    const cure = "use a constant, or the difference of two labels in one section";
    assembly.error("A", `this value is not known until the program is linked; ${cure}`, start);
  }
}

export function term(assembly: Assembly, depth = 0): Value {
  return optionalTerm(assembly, depth) ?? missing(assembly);
}

function optionalTerm(assembly: Assembly, depth: number): Value | undefined {
  const { scanner } = assembly;
  const first = scanner.peek();
  const start = scanner.at;
  if (isDigit(first)) return numberOrLocal(assembly);
  const name = scanner.word();
  if (name !== "") return symbolValue(assembly, name, start);
  if (first === "" || !"+-<%'\"^".includes(first)) return undefined;
  if (depth >= MAX_EXPRESSION_DEPTH) {
    assembly.error("A", `brackets and signs are nested over ${MAX_EXPRESSION_DEPTH} deep; simplify the expression`);
    scanner.skipRest();
    return ZERO;
  }
  scanner.at++;
  return prefixedTerm(assembly, first, depth + 1);
}

function prefixedTerm(assembly: Assembly, prefix: string, depth: number): Value {
  const start = assembly.scanner.at;
  switch (prefix) {
    case "+":
      return term(assembly, depth);
    case "-":
      return applyUnary("negate", term(assembly, depth));
    case "%":
      return { offset: requireAbsolute(assembly, term(assembly, depth), start), anchor: undefined, isRegister: true };
    case "'":
      return absolute(character(assembly));
    case '"':
      return absolute(character(assembly) | (character(assembly) << 8));
    case "^":
      return circumflexTerm(assembly, depth);
    default: {
      const value = expression(assembly, depth);
      expect(assembly, ">");
      return value;
    }
  }
}

function character(assembly: Assembly): number {
  const { scanner } = assembly;
  const next = scanner.character;
  if (next === "") {
    assembly.error("A", "a character should follow the quote, but the line ends here");
    return 0;
  }
  if (next > "\x7f") assembly.error("I", illegalCharacter(next), scanner.at);
  scanner.at++;
  return next.charCodeAt(0) & 0o177;
}

function circumflexTerm(assembly: Assembly, depth: number): Value {
  const { scanner } = assembly;
  const letter = scanner.character.toUpperCase();
  const start = scanner.at++;
  if (letter === "C") return applyUnary("complement", term(assembly, depth));
  if (letter === "R") return absolute(encodeRad50(scanner.take(RAD50_TEXT), 1)[0]);
  if (letter === "F") return absolute(readFloat(assembly, 1)?.[0] ?? missing(assembly).offset);
  if (letter in RADIX_LETTERS) return termInRadix(assembly, RADIX_LETTERS[letter], depth);
  assembly.error("A", '"^" must be followed by B, C, D, F, O, R or X', start);
  return ZERO;
}

function termInRadix(assembly: Assembly, radix: number, depth: number): Value {
  const { pass } = assembly;
  const outerRadix = pass.radix;
  pass.radix = radix;
  const value = term(assembly, depth);
  pass.radix = outerRadix;
  return value;
}

function numberOrLocal(assembly: Assembly): Value {
  const { scanner } = assembly;
  const start = scanner.at;
  const text = scanner.take(NUMBER);
  if (text.endsWith("$")) return localValue(assembly, text, start);
  const radix = text.endsWith(".") ? 10 : assembly.pass.radix;
  const number = numberIn(text, radix);
  if (number === undefined) {
    assembly.error("N", `"${text}" is not ${RADIX_NAMES[radix]} number; ${cureForNumber(text)}`, start);
    return absolute(numberIn(text, 10) ?? 0);
  }
  if (number > WORD_MASK)
    assembly.error("T", `"${text}" does not fit in 16 bits; the most is 177777, or 65535.`, start);
  return absolute(number);
}

function cureForNumber(text: string): string {
  if (/^\d+$/.test(text)) return `write "${text}." for decimal`;
  if (/^[\dOIl]+\.?$/.test(text)) return "pdp11 asm --repair mends O for 0 and l for 1";
  if (/^0x[\da-f]+$/i.test(text)) return `write "^X0${text.slice(2)}" for hexadecimal`;
  return "a name must start with a letter";
}

/** Undefined if a digit is too big. A number that overflows keeps its low 16 bits, and one bit above them. */
function numberIn(text: string, radix: number): number | undefined {
  let number = 0;
  for (let i = 0; i < text.length && text[i] !== "."; i++) {
    const digit = isDigit(text[i]) ? text.charCodeAt(i) - CODE_OF_ZERO : Number.parseInt(text[i], 36);
    if (digit >= radix) return undefined;
    number = number * radix + digit;
    if (number > WORD_MASK) number = (number & WORD_MASK) + WORD_MASK + 1;
  }
  return number;
}
