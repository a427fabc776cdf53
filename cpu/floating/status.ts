/** The floating-point unit's registers, and its exceptions. */
import type { Bus } from "../../qbus/bus.ts";
import { Trap } from "../architecture.ts";
import type { State } from "../state.ts";
import { type Bits, F_FORMAT } from "./format.ts";

/** The status register. Its condition codes lie as they do in the PSW. */
export enum Fps {
  Truncate = 0o000040,
  Long = 0o000100,
  Double = 0o000200,
  TrapConversion = 0o000400,
  TrapOverflow = 0o001000,
  TrapUnderflow = 0o002000,
  TrapUndefined = 0o004000,
  NoTraps = 0o040000,
  Error = 0o100000,
  All = 0o147757,
}

/** An exception's code, and the bit that must be set for it to count, if there is one. */
export const EXCEPTIONS = {
  opcode: { code: 0o2, enable: 0 },
  divisionByZero: { code: 0o4, enable: 0 },
  conversion: { code: 0o6, enable: Fps.TrapConversion },
  overflow: { code: 0o10, enable: Fps.TrapOverflow },
  underflow: { code: 0o12, enable: Fps.TrapUnderflow },
  undefinedVariable: { code: 0o14, enable: Fps.TrapUndefined },
};

export const ACCUMULATORS = 6;

export class FloatStatus {
  readonly accumulators: BigUint64Array;
  /** FPS alone, kept where translated code can reach it. */
  readonly statusWord: Uint16Array;
  /** FEC and FEA: the last exception, and the address of its instruction. */
  readonly exception: { code: number; address: number };

  constructor(
    private readonly state: State,
    { memory, world }: Bus,
  ) {
    this.accumulators = memory.claim(BigUint64Array, ACCUMULATORS);
    this.statusWord = memory.claim(Uint16Array, 1);
    const { buffer, byteOffset } = this.accumulators;
    const accumulators = new Uint32Array(buffer, byteOffset, 2 * ACCUMULATORS);
    world.snapshots.keep("cpu.floating", { accumulators, status: this.statusWord });
    this.exception = world.snapshots.keep("cpu.floating.exception", { code: 0, address: 0 });
  }

  get fps(): number {
    return this.statusWord[0];
  }

  set fps(value: number) {
    this.statusWord[0] = value & Fps.All;
  }

  has(bit: Fps): boolean {
    return (this.fps & bit) !== 0;
  }

  load(accumulator: number, size: number): Bits {
    return size === 8 ? this.accumulators[accumulator] : this.accumulators[accumulator] & F_FORMAT;
  }

  /** F format leaves the low half as it was. */
  store(accumulator: number, size: number, bits: Bits): void {
    const low = this.accumulators[accumulator] & ~F_FORMAT;
    this.accumulators[accumulator] = size === 8 ? bits : (bits & F_FORMAT) | low;
  }

  /** Returns whether the program has asked to hear of this exception. */
  raise(kind: keyof typeof EXCEPTIONS): boolean {
    const { code, enable } = EXCEPTIONS[kind];
    if (enable !== 0 && !this.has(enable)) return false;
    this.fps |= Fps.Error;
    this.exception.code = code;
    this.exception.address = this.state.instructionAddress;
    if (!this.has(Fps.NoTraps)) this.state.request(Trap.FloatingPoint);
    return true;
  }
}
