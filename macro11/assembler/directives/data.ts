/** The directives that store data or make room for it (Language Reference, 6.3 to 6.5). */
import { encodeRad50, RAD50_CHARACTERS } from "../../../formats/rad50.ts";
import { absolute, signed, type Value } from "../../objects/value.ts";
import type { Assembly } from "../assembly.ts";
import { expected, illegalCharacter } from "../complaints.ts";
import { assignValue } from "../definitions.ts";
import { absoluteExpression, optionalExpression, requireAbsolute, term } from "../expression.ts";
import { readFloat } from "../float.ts";
import { type Directives, delimitedText } from "./directive.ts";

const ZERO = absolute(0);
const SMALL_NEGATIVE = 0o177000;

/** An empty operand, or none at all, is a zero. */
function forEachValue(assembly: Assembly, store: (value: Value, index: number) => void): void {
  const { scanner } = assembly;
  do {
    const index = scanner.mark();
    store(optionalExpression(assembly) ?? ZERO, index);
  } while (acceptComma(assembly));
}

function acceptComma(assembly: Assembly): boolean {
  if (assembly.scanner.accept(",")) return true;
  if (!assembly.scanner.atEnd()) expected(assembly, '"," or an operator');
  return false;
}

export function storeWords(assembly: Assembly): void {
  assembly.alignToWord();
  forEachValue(assembly, (value) => assembly.store(value));
}

function storeByte(assembly: Assembly, value: Value, index: number): void {
  if (!value.anchor && value.offset > 0o377 && value.offset < 0o177400) {
    assembly.error("A", `${value.offset.toString(8)} does not fit in a byte; mask it with &377, or use .WORD`, index);
  }
  assembly.store(value, "byte");
}

/** Reads pieces of delimited text, with <expressions> among them. */
function forEachPiece(
  assembly: Assembly,
  takeCharacter: (character: string, index: number) => void,
  takeValue: (value: Value, index: number) => void,
): void {
  const { scanner } = assembly;
  do {
    const index = scanner.mark();
    if (scanner.peek() === "<") {
      takeValue(term(assembly), index);
      continue;
    }
    const text = delimitedText(assembly);
    for (let i = 0; i < text.length; i++) takeCharacter(text[i], index + 1 + i);
  } while (!scanner.atEnd());
}

function ascii(assembly: Assembly): void {
  const storeCharacter = (character: string, index: number): void => {
    if (character > "\x7f") {
      const isTypography = character >= "\u2010" && character <= "\u201f";
      const message = `"${character}" is not in ASCII; write its code in brackets, such as <351>`;
      assembly.error("I", isTypography ? illegalCharacter(character) : message, index);
    }
    assembly.storeNumber(character.charCodeAt(0), 1);
  };
  forEachPiece(assembly, storeCharacter, (value, index) => storeByte(assembly, value, index));
}

function rad50(assembly: Assembly): void {
  assembly.alignToWord();
  let text = "";
  const takeCharacter = (character: string, index: number): void => {
    if (!/[a-z0-9$. ]/i.test(character)) {
      assembly.error("Q", `"${character}" is not in Radix-50, which has letters, digits, "$", "." and space`, index);
    }
    text += character.toUpperCase()[0];
  };
  forEachPiece(assembly, takeCharacter, (value, index) => {
    const character = RAD50_CHARACTERS[requireAbsolute(assembly, value, index)];
    if (character === undefined) assembly.error("T", "Radix-50 codes run from 0 to 47", index);
    text += character ?? " ";
  });
  for (const word of encodeRad50(text)) assembly.storeNumber(word);
}

function floats(assembly: Assembly, size: 2 | 4): void {
  assembly.alignToWord();
  if (assembly.scanner.atEnd()) return;
  do {
    const words = readFloat(assembly, size);
    if (!words && assembly.scanner.peek() !== ",") expected(assembly, "a decimal number, such as 1.5E3");
    for (let word = 0; word < size; word++) assembly.storeNumber(words?.[word] ?? 0);
  } while (acceptComma(assembly));
}

/** Packed decimal for the commercial instruction set: two digits a byte, and the sign last. */
function packed(assembly: Assembly): void {
  const { scanner } = assembly;
  scanner.peek();
  const [, sign = "", digits = ""] = scanner.match(/([+-]?)(\d{0,31})/y) ?? [];
  const nibbles = `${digits.length % 2 === 0 ? "0" : ""}${digits}${{ "+": "c", "-": "d" }[sign] ?? "f"}`;
  for (const pair of nibbles.match(/../g) ?? []) assembly.storeNumber(Number.parseInt(pair, 16), 1);
  if (!scanner.accept(",")) return;
  const index = scanner.mark();
  const name = scanner.name();
  if (name === "") expected(assembly, "a name for the count of digits");
  else assignValue(assembly, name, absolute(digits.length), index);
}

function reserve(assembly: Assembly, size: 1 | 2): void {
  if (size === 2) assembly.alignToWord();
  const count = assembly.scanner.atEnd() ? 1 : absoluteExpression(assembly);
  assembly.showLocation();
  // A small negative count steps back.
  const bytes = size * (count >= SMALL_NEGATIVE ? signed(count) : count);
  assembly.emitter.reserve(assembly.lineHasError ? 0 : bytes);
}

function limit(assembly: Assembly): void {
  assembly.alignToWord();
  assembly.emitter.relocate("limits", ZERO);
  assembly.storeNumber(0);
  assembly.storeNumber(0);
}

export const DATA_DIRECTIVES: Directives = {
  ".WORD": storeWords,
  ".BYTE": (assembly) => forEachValue(assembly, (value, index) => storeByte(assembly, value, index)),
  ".ASCII": ascii,
  ".ASCIZ": (assembly) => {
    ascii(assembly);
    assembly.storeNumber(0, 1);
  },
  ".RAD50": rad50,
  ".FLT2": (assembly) => floats(assembly, 2),
  ".FLT4": (assembly) => floats(assembly, 4),
  ".PACKE": packed,
  ".BLKB": (assembly) => reserve(assembly, 1),
  ".BLKW": (assembly) => reserve(assembly, 2),
  ".EVEN": ({ emitter }) => emitter.reserve(emitter.location % 2),
  ".ODD": ({ emitter }) => emitter.reserve(1 - (emitter.location % 2)),
  ".LIMIT": limit,
};
