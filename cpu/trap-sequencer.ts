/** What happens between instructions: traps in their order, then interrupts. And the return from either. */
import type { Bus } from "../qbus/bus.ts";
import { lowestBit } from "../qbus/registers.ts";
import { ABORT, CpuError, Mode, Psw, Register, Trap } from "./architecture.ts";
import type { MemoryPath } from "./memory-path.ts";
import type { State } from "./state.ts";

interface TrapKind {
  readonly cause: string;
  readonly vector: number;
  /** The waiting traps that it takes the place of. */
  readonly overrides: number;
}

/** An abort ends the instruction, so that nothing else which it asked for happens. */
const ALL_OF_THE_INSTRUCTION =
  Trap.OddAddress | Trap.BusTimeout | Trap.MemoryManagement | Trap.Trace | Trap.YellowStack;

/** In the order of the bits of `Trap`. */
const TRAP_KINDS: readonly TrapKind[] = [
  { cause: "red stack", vector: 0o4, overrides: ALL_OF_THE_INSTRUCTION },
  { cause: "odd address", vector: 0o4, overrides: ALL_OF_THE_INSTRUCTION },
  { cause: "bus timeout", vector: 0o4, overrides: ALL_OF_THE_INSTRUCTION },
  { cause: "memory management", vector: 0o250, overrides: ALL_OF_THE_INSTRUCTION },
  { cause: "illegal instruction", vector: 0o4, overrides: Trap.Trace },
  { cause: "reserved instruction", vector: 0o10, overrides: Trap.Trace },
  { cause: "BPT", vector: 0o14, overrides: Trap.Trace },
  { cause: "IOT", vector: 0o20, overrides: Trap.Trace },
  { cause: "EMT", vector: 0o30, overrides: Trap.Trace },
  { cause: "TRAP", vector: 0o34, overrides: Trap.Trace },
  { cause: "trace", vector: 0o14, overrides: 0 },
  { cause: "yellow stack", vector: 0o4, overrides: 0 },
  { cause: "power fail", vector: 0o24, overrides: 0 },
  { cause: "floating point", vector: 0o244, overrides: 0 },
];

const PIRQ_VECTOR = 0o240;
const EMERGENCY_STACK = 4;
/** Outside kernel mode, a return can set these bits but not clear them. */
export const STICKY_BITS = Psw.CurrentMode | Psw.PreviousMode | Psw.RegisterSet;

export function vectorOf(trap: Trap): number {
  return TRAP_KINDS[lowestBit(trap)].vector;
}

export class TrapSequencer {
  /** So far. These are no part of the machine's state: only their changes mean anything. */
  readonly counts = { interrupts: 0, entriesAndReturns: 0 };

  constructor(
    private readonly state: State,
    private readonly memory: MemoryPath,
    private readonly bus: Bus,
  ) {}

  /** The level of the highest request, from a board or from PIRQ. */
  get requestLevel(): number {
    return Math.max(this.bus.interrupts.highestLevel, 31 - Math.clz32(this.state.programRequests));
  }

  get hasWork(): boolean {
    return this.state.traps !== 0 || this.requestLevel > this.state.priority;
  }

  /** Enters the most urgent trap or interrupt. There must be one. */
  enterNext(): void {
    const { state } = this;
    state.activity = "running";
    state.elapsed = state.model.times.trap;
    this.counts.entriesAndReturns++;
    if (state.traps === 0) {
      this.counts.interrupts++;
      const fromProgram = state.programRequests >> this.requestLevel !== 0;
      this.enter(fromProgram ? PIRQ_VECTOR : this.bus.interrupts.grant(), "interrupt", true);
      return;
    }
    const trap = state.traps & -state.traps;
    const { vector, cause, overrides } = TRAP_KINDS[lowestBit(trap)];
    state.traps &= ~(trap | overrides);
    this.enter(vector, cause, trap !== Trap.RedStack && trap !== Trap.YellowStack);
  }

  /** RTI and RTT. After RTI, a T bit traps at once; after RTT, it lets one instruction run. */
  leave(tracesAtOnce: boolean): void {
    const { state, memory } = this;
    this.counts.entriesAndReturns++;
    const sp = state.registers[Register.SP];
    const pc = memory.readWord(sp | state.dataSpace);
    const popped = memory.readWord(((sp + 2) & 0o177777) | state.dataSpace);
    const unprivileged = (popped & ~Psw.Priority) | (state.status & (STICKY_BITS | Psw.Priority));
    state.registers[Register.SP] = sp + 4;
    state.registers[Register.PC] = pc;
    state.psw = state.mode === Mode.Kernel ? popped : unprivileged;
    if (tracesAtOnce && state.status & Psw.Trace) state.request(Trap.Trace);

    const { events, scheduler } = this.bus.world;
    if (events.wants.return) events.emit({ kind: "return", time: scheduler.now, pc, psw: state.psw, sp });
  }

  private enter(vector: number, cause: string, checksStack: boolean): void {
    const { state, memory } = this;
    const oldPc = state.registers[Register.PC];
    const oldPsw = state.psw;
    const kernelData = state.spaces[2 * Mode.Kernel + 1];
    const pc = memory.readWord(vector | kernelData);
    const psw = (memory.readWord((vector + 2) | kernelData) & ~Psw.PreviousMode) | (state.mode << 12);
    const sp = this.pushFrame(psw >> 14, oldPsw, oldPc);
    state.registers[Register.PC] = pc;
    state.setStackPointerOf(psw >> 14, sp);
    state.psw = psw;
    if (checksStack) state.checkStack(sp);

    const { events, scheduler } = this.bus.world;
    if (events.wants.trap) {
      events.emit({ kind: "trap", time: scheduler.now, vector, cause, oldPc, oldPsw, pc, psw: state.psw, sp });
    }
  }

  /** Gives the new stack pointer. If the kernel's stack fails, a red trap follows, with its frame at 0 and 2. */
  private pushFrame(mode: number, psw: number, pc: number): number {
    const { state, memory } = this;
    const space = state.spaces[2 * mode + 1];
    const sp = state.stackPointerOf(mode);
    try {
      memory.writeWord(((sp - 2) & 0o177777) | space, psw);
      memory.writeWord(((sp - 4) & 0o177777) | space, pc);
    } catch (error) {
      if (error === ABORT && mode === Mode.Kernel) {
        state.setStackPointerOf(mode, EMERGENCY_STACK);
        state.request(Trap.RedStack, CpuError.RedStack);
      }
      throw error;
    }
    return (sp - 4) & 0o177777;
  }
}
