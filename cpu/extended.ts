/** The extended instruction set: multiply, divide and the long shifts, in both forms like those of operations.ts. */
import type { State } from "./state.ts";

export interface ExtendedOperation {
  /** `high` and `low` are a pair of registers, or the same one if its number is odd. */
  run(f: State, s: number, high: number, low: number): void;
  readonly text: string;
}

function signed(word: number): number {
  return (word << 16) >> 16;
}

export const MUL: ExtendedOperation = {
  run(f, s, high, low) {
    const r = (signed(s) * signed(f.registers[high])) | 0;
    f.registers[high] = r >>> 16;
    f.registers[low] = r & 0o177777;
    f.nz = (r >>> 16) | (r !== 0 ? 1 : 0);
    f.v = 0;
    f.c = r !== signed(r) ? 1 : 0;
  },
  text: `
    r = signed(s) * signed(high);
    high = r >>> 16;
    low = r & 0o177777;
    nz = (r >>> 16) | (r != 0);
    v = 0;
    c = r != signed(r)`,
};

/** A quotient that does not fit leaves the registers alone. */
export const DIV: ExtendedOperation = {
  run(f, s, high, low) {
    const d = (f.registers[high] << 16) | f.registers[low];
    f.v = 0o100000;
    f.c = s === 0 ? 1 : 0;
    if (s === 0 || (d === 1 << 31 && s === 0o177777)) {
      f.nz = s >> 15;
      return;
    }
    const r = (d / signed(s)) | 0;
    f.nz = (r < 0 ? 0o100000 : 0) | (r !== 0 ? 1 : 0);
    if (r === signed(r)) {
      f.registers[high] = r & 0o177777;
      f.registers[low] = (d - r * signed(s)) & 0o177777;
      f.v = 0;
    }
  },
  text: `
    d = (high << 16) | low;
    v = 0o100000;
    c = s == 0;
    if ((s == 0) | ((d == 1 << 31) & (s == 0o177777))) {
      nz = s >> 15;
    } else {
      r = d / signed(s);
      nz = (r < 0 ? 0o100000 : 0) | (r != 0);
      if (r == signed(r)) {
        high = r & 0o177777;
        low = (d - r * signed(s)) & 0o177777;
        v = 0;
      }
    }`,
};

/**
 * Shifts the 32 bits of `d` left, or right if the six-bit count is negative, and sets V and C. V is set if the sign
 * changes at any step. `one` is the lowest bit of `d` that belongs to the operand.
 */
function shift(f: State, s: number, d: number, one: number): number {
  const count = (s << 26) >> 26;
  f.elapsed += Math.abs(count) * f.model.times.shiftStep;
  if (count >= 0) {
    const r = d << count;
    f.v = r >> count !== d ? 0o100000 : 0;
    f.c = count !== 0 ? (d << (count - 1)) >>> 31 : 0;
    return r;
  }
  f.v = 0;
  f.c = (d >> ~count) & one ? 1 : 0;
  return ((d >> ~count) >> 1) & -one;
}

const SHIFT = `
  count = (s << 26) >> 26;
  elapsed = (count < 0 ? -count : count) * SHIFT_STEP;
  if (count >= 0) {
    r = d << count;
    v = r >> count != d ? 0o100000 : 0;
    c = count != 0 ? (d << (count - 1)) >>> 31 : 0;
  } else {
    v = 0;
    c = (d >> ~count) & one ? 1 : 0;
    r = ((d >> ~count) >> 1) & -one;
  }`;

export const ASH: ExtendedOperation = {
  run(f, s, high) {
    const r = shift(f, s, f.registers[high] << 16, 1 << 16);
    f.registers[high] = r >>> 16;
    f.nz = r >>> 16;
  },
  text: `
    d = high << 16; one = 1 << 16; ${SHIFT}
    high = r >>> 16;
    nz = r >>> 16`,
};

export const ASHC: ExtendedOperation = {
  run(f, s, high, low) {
    const r = shift(f, s, (f.registers[high] << 16) | f.registers[low], 1);
    f.registers[high] = r >>> 16;
    f.registers[low] = r & 0o177777;
    f.nz = (r >>> 16) | (r !== 0 ? 1 : 0);
  },
  text: `
    d = (high << 16) | low; one = 1; ${SHIFT}
    high = r >>> 16;
    low = r & 0o177777;
    nz = (r >>> 16) | (r != 0)`,
};
