/** The instructions that control the machine, or reach into another mode's space. */
import type { Bus } from "../qbus/bus.ts";
import { merge } from "../qbus/registers.ts";
import { CpuError, Mode, Operand, Psw, Register, Trap } from "./architecture.ts";
import type { Instruction } from "./decoder.ts";
import type { MemoryPath } from "./memory-path.ts";
import { Mmr3, type Mmu } from "./mmu.ts";
import type { Operands } from "./operands.ts";
import { MOV } from "./operations.ts";
import type { State } from "./state.ts";

const CSM_VECTOR = 0o10;

export class SystemInstructions {
  constructor(
    private readonly state: State,
    private readonly mmu: Mmu,
    private readonly memory: MemoryPath,
    private readonly operands: Operands,
    private readonly bus: Bus,
    private readonly onHalt: () => void,
  ) {}

  execute({ name, destination }: Instruction): void {
    const { state } = this;
    const isKernel = state.mode === Mode.Kernel;
    switch (name) {
      case "HALT":
        if (isKernel) this.onHalt();
        else state.request(state.model.illegalHaltVector === 0o4 ? Trap.Illegal : Trap.Reserved, CpuError.IllegalHalt);
        break;
      case "WAIT":
        state.activity = "waiting";
        state.needsAttention = true;
        break;
      case "RESET":
        if (isKernel) this.bus.init();
        break;
      case "MFPT":
        state.registers[0] = state.model.type;
        break;
      case "SPL":
        if (isKernel) state.psw = merge(state.psw, destination << 5, Psw.Priority);
        break;
      case "MTPS": {
        const value = this.operands.read(destination, 1);
        state.psw = merge(state.psw, value, isKernel ? Psw.Priority | Psw.ConditionCodes : Psw.ConditionCodes);
        break;
      }
      case "MARK":
        this.mark(destination);
        break;
      case "CSM":
        if (isKernel || !(this.mmu.registers.mmr3 & Mmr3.Csm)) state.request(Trap.Reserved);
        else this.callSupervisor(destination);
        break;
      default:
        if (destination < Operand.InMemory) state.request(Trap.Reserved);
        else if (name === "TSTSET") this.testAndSet(destination);
        else this.writeLocked(destination);
    }
  }

  /** MFPI and MFPD. A user program cannot use MFPI to read its own instructions. */
  moveFromPrevious({ name, destination }: Instruction): void {
    const { state } = this;
    const isData = name === "MFPD" || (state.mode === Mode.User && state.previousMode === Mode.User);
    let value: number;
    if (destination === Register.SP) value = state.stackPointerOf(state.previousMode);
    else if (destination < Operand.InMemory) value = state.registers[destination];
    else value = this.memory.readWord(this.inPreviousSpace(destination, isData));
    this.operands.push(MOV.run(state, value, 0, 1));
  }

  /** MTPI and MTPD. */
  moveToPrevious({ name, destination }: Instruction): void {
    const { state } = this;
    const value = MOV.run(state, this.operands.pop(), 0, 1);
    if (destination === Register.SP) state.setStackPointerOf(state.previousMode, value);
    else if (destination < Operand.InMemory) state.registers[destination] = value;
    else this.memory.writeWord(this.inPreviousSpace(destination, name === "MTPD"), value);
  }

  private inPreviousSpace(operand: number, isData: boolean): number {
    const { state } = this;
    return (this.operands.address(operand, 2) & 0o177777) | state.spaces[2 * state.previousMode + Number(isData)];
  }

  private mark(parameters: number): void {
    const { registers, dataSpace } = this.state;
    const sp = (registers[Register.PC] + 2 * parameters) & 0o177777;
    registers[Register.PC] = registers[Register.R5];
    registers[Register.R5] = this.memory.readWord(sp | dataSpace);
    registers[Register.SP] = sp + 2;
  }

  /** The supervisor takes over the caller's stack pointer, and finds the operand, the PC and the PSW there. */
  private callSupervisor(operand: number): void {
    const { state, memory } = this;
    const { registers } = state;
    const argument = this.operands.read(operand, 2);
    const sp = registers[Register.SP];
    const space = state.spaces[2 * Mode.Supervisor + 1];
    memory.writeWord(((sp - 2) & 0o177777) | space, state.status);
    memory.writeWord(((sp - 4) & 0o177777) | space, registers[Register.PC]);
    memory.writeWord(((sp - 6) & 0o177777) | space, argument);
    const modes = (Mode.Supervisor << 14) | (state.mode << 12);
    state.psw = merge(state.psw, modes, Psw.CurrentMode | Psw.PreviousMode | Psw.Trace);
    registers[Register.SP] = sp - 6;
    registers[Register.PC] = memory.readWord(CSM_VECTOR | state.instructionSpace);
  }

  private testAndSet(operand: number): void {
    const { state, memory } = this;
    const physical = memory.locateForWriting(this.operands.address(operand, 2), 2);
    const value = MOV.run(state, memory.load(physical, 2), 0, 1);
    state.c = value & 1;
    state.registers[0] = value;
    memory.store(physical, 2, value | 1);
  }

  private writeLocked(operand: number): void {
    const { state } = this;
    MOV.run(state, state.registers[0], 0, 1);
    this.memory.writeWord(this.operands.address(operand, 2), state.registers[0]);
  }
}
