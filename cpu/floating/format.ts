/**
 * DEC's floating-point numbers: a sign, an exponent in excess 200, and a fraction from 1/2 up to 1 whose first bit is
 * not stored. D format has 56 bits of fraction, three more than a host double, so numbers here are big integers.
 */

/** The 64 bits of D format. F format is the high 32, and the rest are zero. */
export type Bits = bigint;

/** A number taken apart. Its exponent may be out of range, and its fraction has three guard bits. */
export interface Unpacked {
  readonly negative: boolean;
  readonly exponent: number;
  readonly fraction: bigint;
}

export const BIAS = 0o200;
export const SIGN = 1n << 63n;
export const F_FORMAT = 0xffffffffn << 32n;
export const ZERO: Unpacked = { negative: false, exponent: 0, fraction: 0n };

const GUARD_BITS = 3n;
const FRACTION_BITS = 56n + GUARD_BITS;
const HIDDEN_BIT = 1n << 55n;

export function exponentOf(bits: Bits): number {
  return Number((bits >> 55n) & 0o377n);
}

/** Anything with a zero exponent is zero. */
export function unpack(bits: Bits): Unpacked {
  return exponentOf(bits) === 0 ? ZERO : withExponent(bits, exponentOf(bits));
}

export function withExponent(bits: Bits, exponent: number): Unpacked {
  return { negative: bits >= SIGN, exponent, fraction: ((bits & (HIDDEN_BIT - 1n)) | HIDDEN_BIT) << GUARD_BITS };
}

/** An exponent that is out of range keeps its low eight bits. */
export function pack({ negative, exponent, fraction }: Unpacked): Bits {
  const magnitude = (BigInt(exponent & 0o377) << 55n) | ((fraction >> GUARD_BITS) & (HIDDEN_BIT - 1n));
  return negative ? magnitude | SIGN : magnitude;
}

/** To the nearest number of the format, and a half away from zero. */
export function round(number: Unpacked, isDouble: boolean): Unpacked {
  if (number === ZERO) return ZERO;
  const half = 1n << (GUARD_BITS - 1n + (isDouble ? 0n : 32n));
  return normalise(number.negative, number.exponent, number.fraction + half);
}

export function negate(number: Unpacked): Unpacked {
  return number === ZERO ? ZERO : { ...number, negative: !number.negative };
}

/** Whatever is shifted past the guard bits is lost, before a subtraction as well. */
export function add(a: Unpacked, b: Unpacked): Unpacked {
  const exponent = Math.max(a.exponent, b.exponent);
  const sum = aligned(a, exponent) + aligned(b, exponent);
  return normalise(sum < 0n, exponent, sum < 0n ? -sum : sum);
}

export function multiply(a: Unpacked, b: Unpacked): Unpacked {
  const product = (a.fraction * b.fraction) >> FRACTION_BITS;
  return normalise(a.negative !== b.negative, a.exponent + b.exponent - BIAS, product);
}

/** The divisor must not be zero. */
export function divide(a: Unpacked, b: Unpacked): Unpacked {
  const quotient = (a.fraction << (FRACTION_BITS - 1n)) / b.fraction;
  return normalise(a.negative !== b.negative, a.exponent - b.exponent + BIAS + 1, quotient);
}

/** For MODF. A number too big for its format to hold any fraction is all whole. */
export function split(number: Unpacked, isDouble: boolean): { whole: Unpacked; part: Unpacked } {
  const { negative, exponent, fraction } = number;
  if (exponent <= BIAS) return { whole: ZERO, part: number };
  if (exponent > BIAS + (isDouble ? 56 : 24)) return { whole: number, part: ZERO };
  const belowPoint = BigInt.asUintN(Number(FRACTION_BITS) - (exponent - BIAS), fraction);
  return {
    whole: { negative, exponent, fraction: fraction - belowPoint },
    part: normalise(negative, exponent, belowPoint),
  };
}

export function fromInteger(integer: number): Unpacked {
  return normalise(integer < 0, BIAS + Number(FRACTION_BITS), BigInt(Math.abs(integer)));
}

/** Towards zero. It is exact up to 2 ** 53. */
export function toInteger({ negative, exponent, fraction }: Unpacked): number {
  const magnitude = fraction << (BigInt(exponent - BIAS) - FRACTION_BITS);
  return Number(negative ? -magnitude : magnitude);
}

function aligned({ negative, exponent, fraction }: Unpacked, to: number): bigint {
  const shifted = fraction >> BigInt(to - exponent);
  return negative ? -shifted : shifted;
}

function normalise(negative: boolean, exponent: number, fraction: bigint): Unpacked {
  if (fraction === 0n) return ZERO;
  const high = Number(fraction >> 32n);
  const length = high === 0 ? 32 - Math.clz32(Number(fraction)) : 64 - Math.clz32(high);
  const places = Number(FRACTION_BITS) - length;
  return { negative, exponent: exponent - places, fraction: fraction << BigInt(places) };
}
