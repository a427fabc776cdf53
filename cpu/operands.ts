/** The addressing modes, and the stack. */
import { Addressing, Operand, Register } from "./architecture.ts";
import type { MemoryPath } from "./memory-path.ts";
import type { State } from "./state.ts";

export class Operands {
  private readonly registers: Uint16Array;

  constructor(
    private readonly state: State,
    private readonly memory: MemoryPath,
  ) {
    this.registers = state.registers;
  }

  /** The virtual address, with its space, of an operand in memory. What the PC points at is in instruction space. */
  readonly address = (operand: number, size: number): number => {
    const { state, memory, registers } = this;
    const register = operand & 7;
    const space = register === Register.PC ? state.instructionSpace : state.dataSpace;
    switch (operand >> 3) {
      case Addressing.Deferred:
        return registers[register] | space;
      case Addressing.Increment:
        return this.increment(register, register >= Register.SP ? 2 : size) | space;
      case Addressing.IncrementDeferred:
        return memory.readWord(this.increment(register, 2) | space) | state.dataSpace;
      case Addressing.Decrement:
        return this.decrement(register, register >= Register.SP ? 2 : size) | space;
      case Addressing.DecrementDeferred:
        return memory.readWord(this.decrement(register, 2) | space) | state.dataSpace;
      case Addressing.Index:
        return this.indexed(register) | state.dataSpace;
      default:
        return memory.readWord(this.indexed(register) | state.dataSpace) | state.dataSpace;
    }
  };

  /** A register is read whole, whatever the size. */
  read(operand: number, size: number): number {
    if (operand < Operand.InMemory) return this.registers[operand];
    return this.memory.read(this.address(operand, size), size);
  }

  /** From the instruction stream. */
  nextWord(): number {
    const word = this.memory.readCode(this.registers[Register.PC] | this.state.instructionSpace);
    this.registers[Register.PC] += 2;
    return word;
  }

  push(value: number): void {
    this.memory.writeWord(this.decrement(Register.SP, 2) | this.state.dataSpace, value);
  }

  /** The stack pointer moves only if the read succeeds. */
  pop(): number {
    const value = this.memory.readWord(this.registers[Register.SP] | this.state.dataSpace);
    this.increment(Register.SP, 2);
    return value;
  }

  private increment(register: number, step: number): number {
    const address = this.registers[register];
    this.registers[register] = address + step;
    if (register !== Register.PC) this.noteChange(register, step);
    return address;
  }

  private decrement(register: number, step: number): number {
    const address = (this.registers[register] - step) & 0o177777;
    this.registers[register] = address;
    this.noteChange(register, -step);
    if (register === Register.SP) this.state.checkStack(address);
    return address;
  }

  private readonly indexed = (register: number): number => {
    const index = this.nextWord();
    return (this.registers[register] + index) & 0o177777;
  };

  /** MMR1 has a byte for each step, so that a system can undo an aborted instruction. */
  private noteChange(register: number, step: number): void {
    const change = ((step & 0o37) << 3) | register;
    const earlier = this.state.registerChanges;
    this.state.registerChanges = earlier === 0 ? change : earlier | (change << 8);
  }
}
