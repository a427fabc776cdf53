/**
 * Decimal numbers as the floating-point processor holds them: a sign, an excess-128 exponent, and a fraction.
 * DEC's assembler works in 64 bits and drops what falls off their end. Exact arithmetic would round some numbers the
 * other way, so this drops the same bits.
 */
import type { Assembly } from "./assembly.ts";

const DECIMAL = /([+-]?)[ \t]*(?=\.?\d)(\d*)(?:\.(\d*))?(?:E[ \t]*([+-]?\d+))?(?![\w$.])/iy;
const EXCESS = 128;
const MAX_EXPONENT = 255;
/** Past the format's range of about 1e-39 to 1e38, whatever the digits are. */
const MAX_POWER_OF_TEN = 60;
const WIDTH = 64;
/** From these on, the 64 bits have no room for another digit, for five times the number, or for a quarter more. */
const NO_ROOM = { digit: 1n << 59n, five: 0o31427n << 48n, quarter: 0o146314n << 48n };

/** `bits` times two to the `power`. */
interface Binary {
  readonly bits: bigint;
  readonly power: number;
}

/** Reads a number into one, two or four words. If no number is next, gives undefined and leaves the cursor. */
export function readFloat(assembly: Assembly, words: 1 | 2 | 4): number[] | undefined {
  const start = assembly.scanner.mark();
  const match = assembly.scanner.match(DECIMAL);
  if (!match) return undefined;
  const [text, sign, whole, fraction = "", exponent = "0"] = match;
  const truncates = assembly.pass.enabled.has("FPT");
  const power = Number(exponent) - fraction.length;
  // Each power of ten takes longer than a line does.
  assembly.pass.input.spend(Math.min(Math.abs(power), MAX_POWER_OF_TEN));
  const magnitude = encode(whole + fraction, power, words, truncates);
  if (magnitude === undefined) {
    assembly.error("N", `${text} is outside the floating-point range, about 2.9E-39 to 1.7E38`, start);
  }
  const bits = magnitude && sign === "-" ? magnitude | (1n << BigInt(16 * words - 1)) : (magnitude ?? 0n);
  return Array.from({ length: words }, (_, word) =>
    Number(BigInt.asUintN(16, bits >> BigInt(16 * (words - 1 - word)))),
  );
}

/** A short decimal number that assembles to this one word. Undefined for the forms of zero that none does. */
export function floatText(word: number): string | undefined {
  if (word === 0) return "0.0";
  const exponent = (word >> 7) & MAX_EXPONENT;
  const magnitude = (0o200 | (word & 0o177)) * 2 ** (exponent - EXCESS - 8);
  for (let places = 0; places < 4; places++) {
    const text = String(Number(magnitude.toExponential(places))).toUpperCase();
    const [, whole, fraction = "", power = "0"] = /(\d+)(?:\.(\d+))?(?:E(.+))?/.exec(text) ?? [];
    const shown = /[.E]/.test(text) ? text : `${text}.`;
    const bits = encode(whole + fraction, Number(power) - fraction.length, 1, false);
    if (bits === BigInt(word & 0o77777)) return (word & 0o100000 ? "-" : "") + shown;
  }
  return undefined;
}

/** `digits` times ten to the `power`, less its sign. Undefined if that is out of range. */
function encode(digits: string, power: number, words: number, truncates: boolean): bigint | undefined {
  let [bits, tens] = [0n, power];
  for (const digit of digits) {
    if (bits < NO_ROOM.digit) bits = 10n * bits + BigInt(digit);
    else tens++;
  }
  if (bits === 0n) return 0n;
  if (Math.abs(tens) > MAX_POWER_OF_TEN) return undefined;
  let number: Binary = { bits, power: 0 };
  for (let count = Math.abs(tens); count > 0; count--) number = tens > 0 ? timesTen(number) : tenth(number);
  return pack(normalised(number), words, truncates);
}

function normalised({ bits, power }: Binary): Binary {
  const shift = WIDTH - bits.toString(2).length;
  return { bits: bits << BigInt(shift), power: power - shift };
}

function timesTen({ bits, power }: Binary): Binary {
  if (bits < NO_ROOM.five) return { bits: 5n * bits, power: power + 1 };
  if (bits < NO_ROOM.quarter) return { bits: bits + (bits >> 2n), power: power + 3 };
  return timesTen({ bits: bits >> 1n, power: power + 1 });
}

/** Multiplies by 1.6, which is 1.10011001... in binary, a bit at a time from the right; then divides by 16. */
function tenth(number: Binary): Binary {
  const { bits, power } = normalised(number);
  const half = bits >> 1n;
  let product = half;
  for (let group = 0; group < WIDTH / 4; group++) product = half + ((half + (product >> 3n)) >> 1n);
  return { bits: product, power: power - 3 };
}

/** The fraction's first bit is always set, so it is not stored. A fraction that rounds up to 1 carries into the exponent. */
function pack({ bits, power }: Binary, words: number, truncates: boolean): bigint | undefined {
  const exponent = power + WIDTH + EXCESS;
  const fractionBits = 16 * words - 9;
  const whole = (BigInt(exponent) << BigInt(WIDTH - 1)) + BigInt.asUintN(WIDTH - 1, bits);
  const packed = ((whole >> BigInt(WIDTH - 2 - fractionBits)) + (truncates ? 0n : 1n)) >> 1n;
  return exponent >= 1 && packed >> BigInt(fractionBits) <= MAX_EXPONENT ? packed : undefined;
}
