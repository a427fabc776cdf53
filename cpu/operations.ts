/**
 * What the one- and two-operand instructions compute. Each is written twice, side by side: `run` for the interpreter,
 * and the same statements as `text` for the translator.
 *
 * A byte comes in the high half of a word, so one formula serves both sizes. `one` is the operand's lowest bit.
 */
import type { State } from "./state.ts";

export interface Operation {
  /** Sets the flags `f` from the source `s` and the destination `d`, and gives the result `r`. */
  run(f: State, s: number, d: number, one: number): number;
  readonly text: string;
}

export const MOV: Operation = {
  run(f, s) {
    const r = s;
    f.nz = r;
    f.v = 0;
    return r;
  },
  text: "r = s; nz = r; v = 0",
};

export const CMP: Operation = {
  run(f, s, d) {
    const r = (s - d) & 0o177777;
    f.nz = r;
    f.v = (s ^ d) & (s ^ r);
    f.c = (s - d) >>> 31;
    return r;
  },
  text: "r = (s - d) & 0o177777; nz = r; v = (s ^ d) & (s ^ r); c = (s - d) >>> 31",
};

export const BIT: Operation = {
  run(f, s, d) {
    const r = d & s;
    f.nz = r;
    f.v = 0;
    return r;
  },
  text: "r = d & s; nz = r; v = 0",
};

export const BIC: Operation = {
  run(f, s, d) {
    const r = d & ~s;
    f.nz = r;
    f.v = 0;
    return r;
  },
  text: "r = d & ~s; nz = r; v = 0",
};

export const BIS: Operation = {
  run(f, s, d) {
    const r = d | s;
    f.nz = r;
    f.v = 0;
    return r;
  },
  text: "r = d | s; nz = r; v = 0",
};

export const XOR: Operation = {
  run(f, s, d) {
    const r = d ^ s;
    f.nz = r;
    f.v = 0;
    return r;
  },
  text: "r = d ^ s; nz = r; v = 0",
};

export const ADD: Operation = {
  run(f, s, d) {
    const r = (d + s) & 0o177777;
    f.nz = r;
    f.v = (s ^ r) & (d ^ r);
    f.c = (d + s) >> 16;
    return r;
  },
  text: "r = (d + s) & 0o177777; nz = r; v = (s ^ r) & (d ^ r); c = (d + s) >> 16",
};

export const SUB: Operation = {
  run(f, s, d) {
    const r = (d - s) & 0o177777;
    f.nz = r;
    f.v = (s ^ d) & (d ^ r);
    f.c = (d - s) >>> 31;
    return r;
  },
  text: "r = (d - s) & 0o177777; nz = r; v = (s ^ d) & (d ^ r); c = (d - s) >>> 31",
};

export const CLR: Operation = {
  run(f) {
    const r = 0;
    f.nz = r;
    f.v = 0;
    f.c = 0;
    return r;
  },
  text: "r = 0; nz = r; v = 0; c = 0",
};

export const COM: Operation = {
  run(f, _s, d, one) {
    const r = ~d & -one & 0o177777;
    f.nz = r;
    f.v = 0;
    f.c = 1;
    return r;
  },
  text: "r = ~d & -one & 0o177777; nz = r; v = 0; c = 1",
};

export const INC: Operation = {
  run(f, _s, d, one) {
    const r = (d + one) & 0o177777;
    f.nz = r;
    f.v = r & ~d;
    return r;
  },
  text: "r = (d + one) & 0o177777; nz = r; v = r & ~d",
};

export const DEC: Operation = {
  run(f, _s, d, one) {
    const r = (d - one) & 0o177777;
    f.nz = r;
    f.v = d & ~r;
    return r;
  },
  text: "r = (d - one) & 0o177777; nz = r; v = d & ~r",
};

export const NEG: Operation = {
  run(f, _s, d) {
    const r = (0 - d) & 0o177777;
    f.nz = r;
    f.v = d & r;
    f.c = (0 - d) >>> 31;
    return r;
  },
  text: "r = (0 - d) & 0o177777; nz = r; v = d & r; c = (0 - d) >>> 31",
};

export const ADC: Operation = {
  run(f, _s, d, one) {
    const r = (d + f.c * one) & 0o177777;
    f.nz = r;
    f.v = r & ~d;
    f.c = (d & ~r) >> 15;
    return r;
  },
  text: "r = (d + c * one) & 0o177777; nz = r; v = r & ~d; c = (d & ~r) >> 15",
};

export const SBC: Operation = {
  run(f, _s, d, one) {
    const r = (d - f.c * one) & 0o177777;
    f.nz = r;
    f.v = d & ~r;
    f.c = (r & ~d) >> 15;
    return r;
  },
  text: "r = (d - c * one) & 0o177777; nz = r; v = d & ~r; c = (r & ~d) >> 15",
};

export const TST: Operation = {
  run(f, _s, d) {
    const r = d;
    f.nz = r;
    f.v = 0;
    f.c = 0;
    return r;
  },
  text: "r = d; nz = r; v = 0; c = 0",
};

export const ROR: Operation = {
  run(f, _s, d, one) {
    const r = ((d >> 1) | (f.c << 15)) & -one;
    f.nz = r;
    f.c = d & one ? 1 : 0;
    f.v = r ^ (f.c << 15);
    return r;
  },
  text: "r = ((d >> 1) | (c << 15)) & -one; nz = r; c = d & one ? 1 : 0; v = r ^ (c << 15)",
};

export const ROL: Operation = {
  run(f, _s, d, one) {
    const r = ((d << 1) | (f.c * one)) & 0o177777;
    f.nz = r;
    f.c = d >> 15;
    f.v = r ^ d;
    return r;
  },
  text: "r = ((d << 1) | (c * one)) & 0o177777; nz = r; c = d >> 15; v = r ^ d",
};

export const ASR: Operation = {
  run(f, _s, d, one) {
    const r = ((d >> 1) | (d & 0o100000)) & -one;
    f.nz = r;
    f.c = d & one ? 1 : 0;
    f.v = r ^ (f.c << 15);
    return r;
  },
  text: "r = ((d >> 1) | (d & 0o100000)) & -one; nz = r; c = d & one ? 1 : 0; v = r ^ (c << 15)",
};

export const ASL: Operation = {
  run(f, _s, d) {
    const r = (d << 1) & 0o177777;
    f.nz = r;
    f.c = d >> 15;
    f.v = r ^ d;
    return r;
  },
  text: "r = (d << 1) & 0o177777; nz = r; c = d >> 15; v = r ^ d",
};

export const SWAB: Operation = {
  run(f, _s, d) {
    const r = ((d << 8) | (d >> 8)) & 0o177777;
    f.nz = d & 0o177400;
    f.v = 0;
    f.c = 0;
    return r;
  },
  text: "r = ((d << 8) | (d >> 8)) & 0o177777; nz = d & 0o177400; v = 0; c = 0",
};

export const SXT: Operation = {
  run(f) {
    const r = f.nz & 0o300000 ? 0o177777 : 0;
    f.nz = r;
    f.v = 0;
    return r;
  },
  text: "r = nz & 0o300000 ? 0o177777 : 0; nz = r; v = 0",
};

export const MFPS: Operation = {
  run(f) {
    const r = (f.psw << 8) & 0o177777;
    f.nz = r;
    f.v = 0;
    return r;
  },
  text: "r = (psw << 8) & 0o177777; nz = r; v = 0",
};
