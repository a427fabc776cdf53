/** Seeded random numbers: the same seed always gives the same run. */

/** Scrambles an integer into 32 unsigned bits. It needs no state, so it suits noise that is a function of time. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

const GOLDEN_RATIO = 0x9e3779b9;

export class Random {
  /** A part hands this to `keep`, so that a snapshot resumes the sequence. */
  readonly state: { position: number };

  constructor(seed: number) {
    this.state = { position: scramble(seed) | 0 };
  }

  /** From 0 up to, but not including, 1. */
  uniform(): number {
    this.state.position = (this.state.position + GOLDEN_RATIO) | 0;
    return scramble(this.state.position) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }
}
