/** A copy of all that an instruction can change without writing to memory or to the I/O page. */
import { Register } from "../architecture.ts";
import type { Parts } from "../parts.ts";

export class ProcessorCopy {
  private readonly arrays: readonly Uint16Array[];
  private readonly copies: readonly Uint16Array[];
  private values: readonly unknown[] = [];

  constructor(private readonly parts: Parts) {
    const { state, mmu, floatStatus } = parts;
    const { buffer, byteOffset, byteLength } = floatStatus.accumulators;
    const accumulators = new Uint16Array(buffer, byteOffset, byteLength / 2);
    this.arrays = [state.registers, state.otherSet, state.stackPointers, mmu.registers.pdr, accumulators];
    this.copies = this.arrays.map((array) => array.slice());
  }

  take(): void {
    this.values = this.currentValues();
    for (const [index, array] of this.arrays.entries()) this.copies[index].set(array);
  }

  get isUnchanged(): boolean {
    const values = this.currentValues();
    return (
      this.arrays.every((array, index) => areEqual(array, this.copies[index])) &&
      values.every((value, index) => value === this.values[index])
    );
  }

  /** It also brings the current mode's stack pointer up to date in its array. */
  private currentValues(): unknown[] {
    const { state, mmu, floatStatus } = this.parts;
    const { mmr0, mmr1, mmr2 } = mmu.registers;
    const { code, address } = floatStatus.exception;
    state.stackPointers[state.mode] = state.registers[Register.SP];
    return [state.psw, state.traps, state.errors, state.activity, mmr0, mmr1, mmr2, floatStatus.fps, code, address];
  }
}

function areEqual(a: Uint16Array, b: Uint16Array): boolean {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index === a.length;
}
