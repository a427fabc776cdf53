/** Floating-point operands in memory. Their registers step only when the instruction is past being aborted. */
import { Addressing, Operand, Register } from "../architecture.ts";
import type { MemoryPath } from "../memory-path.ts";
import type { Operands } from "../operands.ts";
import type { State } from "../state.ts";
import type { Bits } from "./format.ts";

export class FloatOperands {
  /** What the instruction in hand has yet to add to its operand's register. */
  private step = 0;

  constructor(
    private readonly state: State,
    private readonly memory: MemoryPath,
    private readonly operands: Operands,
  ) {}

  begin(): void {
    this.step = 0;
  }

  commit(operand: number): void {
    this.state.registers[operand & 7] += this.step;
  }

  /** The virtual address of an operand of `size` bytes. */
  address(operand: number, size: number): number {
    const { state } = this;
    const mode = operand >> 3;
    const register = operand & 7;
    if (mode < Addressing.Increment || mode > Addressing.DecrementDeferred) return this.operands.address(operand, size);

    const isDeferred = (mode & 1) !== 0;
    const step = isDeferred || operand === Operand.Immediate ? 2 : size;
    this.step = mode >= Addressing.Decrement ? -step : step;
    const pointer = (state.registers[register] + Math.min(this.step, 0)) & 0o177777;
    if (register === Register.SP && this.step < 0) state.checkStack(pointer);
    if (register === Register.PC) {
      this.commit(operand);
      this.step = 0;
    }
    const address = pointer | (register === Register.PC ? state.instructionSpace : state.dataSpace);
    return isDeferred ? this.memory.readWord(address) | state.dataSpace : address;
  }

  /** The first word is the most significant, and comes back at the top of 64 bits. */
  read(operand: number, size: number, address = this.address(operand, size)): Bits {
    const halves = [0, 0];
    for (let word = 0; word < wordsOf(operand, size); word++) {
      halves[word >> 1] += this.memory.readWord(wordAt(address, word)) * (word & 1 ? 1 : 0o200000);
    }
    return (BigInt(halves[0]) << 32n) | BigInt(halves[1]);
  }

  /** Nothing is written unless every word's page allows it. */
  write(operand: number, size: number, bits: Bits, address = this.address(operand, size)): void {
    const places: number[] = [];
    for (let word = 0; word < wordsOf(operand, size); word++) {
      places.push(this.memory.locateForWriting(wordAt(address, word), 2));
    }
    for (const [word, physical] of places.entries()) {
      this.memory.store(physical, 2, Number((bits >> BigInt(48 - 16 * word)) & 0o177777n));
    }
  }
}

/** An immediate operand is one word, whatever its format. */
export function wordsOf(operand: number, size: number): number {
  return operand === Operand.Immediate ? 1 : size >> 1;
}

function wordAt(address: number, word: number): number {
  return (address & ~0o177777) | ((address + 2 * word) & 0o177777);
}
