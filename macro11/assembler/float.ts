/** Decimal numbers as the floating-point processor holds them: a sign, an excess-128 exponent, and a fraction. */
import type { Assembly } from "./assembly.ts";

const DECIMAL = /([+-]?)[ \t]*(?=\.?\d)(\d*)(?:\.(\d*))?(?:E([+-]?\d+))?(?![\w$.])/iy;
const EXCESS = 128;
const MAX_EXPONENT = 255;
/** Far past the format's range of about 1e-39 to 1e38, whatever the digits are. */
const MAX_POWER_OF_TEN = 5000;

/** Reads a number into one, two or four words. If no number is next, gives undefined and leaves the cursor. */
export function readFloat(assembly: Assembly, words: 1 | 2 | 4): number[] | undefined {
  const start = assembly.scanner.mark();
  const match = assembly.scanner.match(DECIMAL);
  if (!match) return undefined;
  const [text, sign, whole, fraction = "", exponent = "0"] = match;
  const power = Math.max(-MAX_POWER_OF_TEN, Math.min(MAX_POWER_OF_TEN, Number(exponent) - fraction.length));
  let bits = encode(BigInt(whole + fraction), power, 16 * words - 8, assembly.pass.enabled.has("FPT"));
  if (bits === undefined) {
    assembly.error("N", `${text} is outside the floating-point range, about 2.9E-39 to 1.7E38`, start);
    bits = 0n;
  }
  if (sign === "-" && bits !== 0n) bits |= 1n << BigInt(16 * words - 1);
  const all = bits;
  return Array.from({ length: words }, (_, word) => Number(BigInt.asUintN(16, all >> BigInt(16 * (words - 1 - word)))));
}

/** A short decimal number that assembles to this one word. Undefined for the forms of zero that none does. */
export function floatText(word: number): string | undefined {
  if (word === 0) return "0.0";
  const exponent = (word >> 7) & MAX_EXPONENT;
  const magnitude = (0o200 | (word & 0o177)) * 2 ** (exponent - EXCESS - 8);
  for (let places = 0; places < 4; places++) {
    const [mantissa, power] = magnitude.toExponential(places).split("e");
    if (encode(BigInt(mantissa.replace(".", "")), Number(power) - places, 8, false) !== BigInt(word & 0o77777))
      continue;
    const text = String(Number(`${mantissa}e${power}`)).toUpperCase();
    return (word & 0o100000 ? "-" : "") + (/[.E]/.test(text) ? text : `${text}.0`);
  }
  return undefined;
}

function bitLength(number: bigint): number {
  return number.toString(2).length;
}

/** `digits` times ten to the `power`, with `precision` bits of fraction, the hidden one included. */
function encode(digits: bigint, power: number, precision: number, truncates: boolean): bigint | undefined {
  if (digits === 0n) return 0n;
  const numerator = digits * 10n ** BigInt(Math.max(power, 0));
  const denominator = 10n ** BigInt(Math.max(-power, 0));
  const scale = bitLength(denominator) + precision + 1;
  const quotient = (numerator << BigInt(scale)) / denominator;
  const withRoundingBit = quotient >> BigInt(bitLength(quotient) - precision - 1);
  const fraction = (withRoundingBit + (truncates ? 0n : 1n)) >> 1n;
  const exponent = bitLength(quotient) - scale + EXCESS;
  // The hidden bit adds one to the exponent's field, and a fraction that rounds up to 1 adds another.
  const bits = (BigInt(exponent - 1) << BigInt(precision - 1)) + fraction;
  const field = Number(bits >> BigInt(precision - 1));
  return field >= 1 && field <= MAX_EXPONENT ? bits : undefined;
}
