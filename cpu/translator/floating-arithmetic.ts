/**
 * The arithmetic of floating/format.ts, as translated code in 64-bit integers.
 *
 * `x` is the source and `y` the accumulator. Each operation leaves `negative`, `exponent` and `fraction` for `FINISH`.
 */
import { BIAS } from "../floating/format.ts";
import { Fps } from "../floating/status.ts";

const HIDDEN_BIT = "(1n << 55)";

function unpack(name: string): string {
  return `
    ${name}Exponent = narrow(${name} >>> 55) & 0o377;
    ${name}Fraction = ${name}Exponent ? ((${name} & (${HIDDEN_BIT} - 1)) | ${HIDDEN_BIT}) << 3 : 0n;`;
}

const UNPACK_BOTH = unpack("x") + unpack("y");

function aligned(name: string): string {
  const places = `exponent - ${name}Exponent`;
  return `(((${name}Fraction >>> (${places} < 63 ? ${places} : 63)) ^ (${name} >> 63)) - (${name} >> 63))`;
}

export const UNCHANGED = `${unpack("x")}
  negative = x < 0; exponent = xExponent; fraction = xFraction`;

export const ADD = `${UNPACK_BOTH}
  exponent = xExponent > yExponent ? xExponent : yExponent;
  fraction = ${aligned("x")} + ${aligned("y")};
  negative = fraction < 0;
  fraction = negative ? 0n - fraction : fraction`;

/** The top 59 bits of the product, from halves of 29 and 30 bits. */
export const MULTIPLY = `${UNPACK_BOTH}
  negative = (x ^ y) < 0;
  exponent = xExponent + yExponent - ${BIAS};
  xHigh = xFraction >>> 30; xLow = xFraction & 0x3fffffff;
  yHigh = yFraction >>> 30; yLow = yFraction & 0x3fffffff;
  fraction = ((xHigh * yHigh) << 1) + ((xHigh * yLow + xLow * yHigh + ((xLow * yLow) >>> 30)) >>> 29)`;

/** Long division, by as many bits at a time as leave the remainder room. */
export const DIVIDE = `${UNPACK_BOTH}
  exitIf(xExponent == 0);
  negative = (x ^ y) < 0;
  exponent = yExponent - xExponent + ${BIAS + 1};
  divisor = xFraction >>> 3; remainder = yFraction >>> 3; fraction = 0n;
  ${[2, 7, 7, 7, 7, 7, 7, 7, 7].map(divisionStep).join("")}`;

function divisionStep(bits: number): string {
  return `
    digit = (remainder << ${bits}) / divisor;
    remainder = (remainder << ${bits}) - digit * divisor;
    fraction = (fraction << ${bits}) + digit;`;
}

/** From the 32-bit integer `s`. */
export const FROM_INTEGER = `
  negative = s < 0; exponent = ${BIAS + 59}; fraction = wide(negative ? -s : s)`;

/** To the integer `r`, of `bits` bits. The most negative one is left to the interpreter, with those that do not fit. */
export const TO_INTEGER = `${unpack("y")}
  exitIf(yExponent >= ${BIAS} + bits);
  r = yExponent > ${BIAS} ? narrow(yFraction >>> (${BIAS + 59} - yExponent)) : 0;
  r = y < 0 ? -r : r`;

/** Normalises, rounds by adding `half`, and packs into `z`. Overflow and underflow are left to the interpreter. */
export const FINISH = `
  places = leadingZeros(fraction);
  z = ((fraction << places) >>> 5) + (fps & ${Fps.Truncate} ? 0n : half);
  z = (wide(exponent + 4 - narrow(places)) << 55) + (z >>> 3);
  exitIf(outside(narrow(z >>> 55) - 1, 0o377) & (fraction != 0));
  z = fraction != 0 ? z | (wide(negative) << 63) : 0n`;

/** Gives `z` the sign of `x` less `y`. Comparing two zeros also cleans the accumulator, which the interpreter does. */
export const COMPARE = `
  y = y ^ (1n << 63); ${ADD};
  exitIf(((xExponent | yExponent) == 0) & (y != 1n << 63));
  z = wide((negative << 31) | ((fraction != 0) << 23)) << 32`;

/**
 * F format has the layout of the host's single precision, which reads the same bits as four times the number. A host
 * double holds a product exactly, and a sum or a quotient so nearly that it rounds to the same 24 bits. The host takes
 * the largest exponent for infinity, which puts the result out of range.
 */
function inDoubles(operation: string, scale: number): string {
  const asDouble = (name: string): string => `double(asSingle(${name}32 & ${0o377 << 23} ? ${name}32 : 0))`;
  return `
    x32 = narrow(x >>> 32); y32 = narrow(y >>> 32);
    exact = bitsOf(${operation}(${asDouble("y")}, ${asDouble("x")}));
    z = (((exact << 1) + (fps & ${Fps.Truncate} ? 0n : 1n << 29)) >>> 30) - (${1023 - 127 - scale}n << 23);
    isZero = exact << 1 == 0;
    exitIf(outside(z - (1 << 23), 0o377 << 23) > isZero);
    z = wide(isZero ? 0 : narrow(z) | (narrow(exact >>> 32) & (1 << 31))) << 32;`;
}

/** When the exponents are far apart the host rounds the sum, which then cannot be truncated. */
export const ADD_F = `${inDoubles("sum", 0)}
  if (fps & ${Fps.Truncate}) {
    apart = ((x32 >>> 23) & 0o377) - ((y32 >>> 23) & 0o377);
    exitIf(outside(apart + 28, 57) & (x32 != 0) & (y32 != 0))
  }`;
export const MULTIPLY_F = inDoubles("product", -2);
export const DIVIDE_F = `
  exitIf(outside((narrow(x >>> 55) & 0o377) - 1, 0o376)); ${inDoubles("quotient", 2)}`;
