/**
 * The interpreter: the definition of what the processor does, one instruction at a time.
 *
 * Its busiest methods, here and in what it calls, are arrow functions. V8 compiles those for their own object, and so
 * takes its arrays for constants, which nearly doubles the speed.
 */
import type { Scheduler } from "../core/scheduler.ts";
import type { Bus } from "../qbus/bus.ts";
import { ABORT, Operand, Psw, Register, Trap } from "./architecture.ts";
import { Decoder, type Instruction } from "./decoder.ts";
import { FloatOperands } from "./floating/operands.ts";
import type { FloatStatus } from "./floating/status.ts";
import { FloatingPointUnit } from "./floating/unit.ts";
import { Form } from "./instruction-set.ts";
import { Detour, type MemoryPath } from "./memory-path.ts";
import type { Mmu } from "./mmu.ts";
import { Operands } from "./operands.ts";
import { CMP, MOV, type Operation } from "./operations.ts";
import { NOT_FETCHED, Shortcut } from "./shortcut.ts";
import type { State } from "./state.ts";
import { SystemInstructions } from "./system-instructions.ts";
import { TrapSequencer } from "./trap-sequencer.ts";

/** More than any budget. */
const ONE_STEP = 2 ** 30 - 1;

export class Interpreter {
  readonly sequencer: TrapSequencer;
  readonly decoder: Decoder;
  private readonly floating: FloatingPointUnit;
  private readonly registers: Uint16Array;
  private readonly scheduler: Scheduler;
  private readonly operands: Operands;
  private readonly shortcut: Shortcut;
  private readonly system: SystemInstructions;

  constructor(
    private readonly state: State,
    private readonly mmu: Mmu,
    private readonly memory: MemoryPath,
    floatStatus: FloatStatus,
    private readonly bus: Bus,
    onHalt: () => void,
  ) {
    this.registers = state.registers;
    this.scheduler = bus.world.scheduler;
    this.decoder = Decoder.for(state.model);
    this.operands = new Operands(state, memory);
    this.shortcut = new Shortcut(state, mmu.code, bus.memory.words, this.decoder, this.scheduler);
    this.floating = new FloatingPointUnit(state, floatStatus, new FloatOperands(state, memory, this.operands));
    this.sequencer = new TrapSequencer(state, memory, bus);
    this.system = new SystemInstructions(state, mmu, memory, this.operands, bus, onHalt);
  }

  get isResting(): boolean {
    const { activity } = this.state;
    return activity !== "running" && !(activity === "waiting" && this.sequencer.hasWork);
  }

  /** Runs until the budget is spent, or the processor comes to rest. */
  run(): void {
    while (this.scheduler.budget > 0 && this.advance(0, false));
  }

  /** One instruction, or the entry to one trap or interrupt. Returns false, having done nothing, when at rest. */
  step(): boolean {
    return this.advance(ONE_STEP, true);
  }

  /** For the translator: a step, and those that follow it in a straight line while the budget is above `reserve`. */
  stride(reserve: number): boolean {
    return this.advance(reserve, true);
  }

  /** Whether the next step is an instruction with nothing unusual about it. If so, it needs no more attention. */
  settle(): boolean {
    const { state } = this;
    const isWatched = (state.status & Psw.Trace) !== 0 || this.bus.world.events.wants.instruction;
    state.needsAttention = isWatched || state.activity !== "running" || this.sequencer.hasWork;
    return !state.needsAttention;
  }

  private advance(reserve: number, staysInLine: boolean): boolean {
    const { state } = this;
    try {
      if (state.needsAttention && !this.settle()) {
        if (this.isResting) return false;
        if (this.sequencer.hasWork) {
          this.sequencer.enterNext();
          this.scheduler.budget -= state.elapsed;
          return true;
        }
        if (this.bus.world.events.wants.instruction) this.announce();
        if (state.status & Psw.Trace) state.request(Trap.Trace);
      }
      if (staysInLine) this.runInLine(reserve);
      else this.runFreely(reserve);
    } catch (error) {
      if (error !== ABORT) throw error;
      this.scheduler.budget -= state.elapsed;
    }
    return true;
  }

  private announce(): void {
    const { memory, ioPage, world } = this.bus;
    const pc = this.registers[Register.PC];
    const physical = this.mmu.peek(pc | this.state.instructionSpace);
    if (physical === undefined) return;
    const opcode = physical < memory.size ? memory.readWord(physical) : Math.max(0, ioPage.peek(physical));
    world.events.emit({ kind: "instruction", time: this.scheduler.now, pc, physical, opcode, psw: this.state.psw });
  }

  /** Runs one instruction, and more while nothing needs attention and the budget is above `reserve`. */
  private readonly runFreely = (reserve: number): void => {
    const { state, scheduler } = this;
    do {
      const mayRunOn = scheduler.budget > reserve && state.needsAttention === false;
      this.execute(mayRunOn ? this.shortcut.run(reserve) : NOT_FETCHED);
    } while (scheduler.budget > reserve && state.needsAttention === false);
  };

  /** The same, but only as far as the first that may jump, or that goes outside its page's window. */
  private readonly runInLine = (reserve: number): void => {
    const { state, scheduler, memory } = this;
    while (this.execute(NOT_FETCHED).goesStraightOn === true && memory.detour === Detour.None) {
      if (scheduler.budget <= reserve || state.needsAttention === true) return;
    }
  };

  private readonly execute = (word: number): Instruction => {
    const { state, registers, memory } = this;
    const pc = registers[Register.PC];
    state.instructionAddress = pc;
    state.registerChanges = 0;
    state.elapsed = 0;
    const instruction = this.decoder.decode(
      word === NOT_FETCHED ? memory.fetch(pc | state.instructionSpace) | 0 : word,
    );
    registers[Register.PC] = pc + 2;
    state.instructions++;
    state.elapsed += instruction.time;

    if (instruction.form <= Form.Modify) this.operate(instruction);
    else this.executeOther(instruction);
    this.scheduler.budget -= state.elapsed;
    return instruction;
  };

  private branch({ offset }: Instruction): void {
    this.registers[Register.PC] += offset;
    this.state.elapsed += this.state.model.times.branchTaken;
  }

  private readonly executeOther = (instruction: Instruction): void => {
    const { state, registers, operands } = this;
    const { source, destination } = instruction;
    switch (instruction.form) {
      case Form.Branch:
        if ((instruction.takenWhen >> state.conditionCodes) & 1) this.branch(instruction);
        break;
      case Form.Sob:
        if (--registers[source] !== 0) this.branch(instruction);
        break;
      case Form.Jmp:
        registers[Register.PC] = operands.address(destination, 2);
        break;
      case Form.Jsr: {
        const target = operands.address(destination, 2);
        // JSR SP pushes the stack pointer as it is after the push.
        operands.push(source === Register.SP ? (registers[source] - 2) & 0o177777 : registers[source]);
        registers[source] = registers[Register.PC];
        registers[Register.PC] = target;
        break;
      }
      case Form.Rts:
        registers[Register.PC] = registers[destination];
        registers[destination] = operands.pop();
        break;
      case Form.Extended:
        instruction.extended.run(state, operands.read(destination, 2), source, source | 1);
        break;
      case Form.ConditionCodes:
        if (instruction.sense) state.conditionCodes |= destination;
        else state.conditionCodes &= ~destination;
        break;
      case Form.FromPrevious:
        this.system.moveFromPrevious(instruction);
        break;
      case Form.ToPrevious:
        this.system.moveToPrevious(instruction);
        break;
      case Form.Trap:
        state.request(instruction.trap);
        break;
      case Form.Return:
        this.sequencer.leave(instruction.name === "RTI");
        break;
      case Form.Floating:
        this.floating.execute(instruction);
        break;
      default:
        this.system.execute(instruction);
    }
  };

  /** A source in a register is read after the destination's address is found, so it sees an autoincrement. */
  private readonly operate = (instruction: Instruction): void => {
    const { state, registers, memory } = this;
    const { form, source, destination, size, shift, operation } = instruction;
    let s = 0;
    if (source === Operand.Immediate) s = this.operands.nextWord();
    else if (source >= Operand.InMemory) s = memory.read(this.operands.address(source, size), size);
    let d = 0;
    let physical = 0;
    if (destination < Operand.InMemory) d = registers[destination];
    else {
      const address = this.operands.address(destination, size);
      if (form === Form.Read) d = memory.read(address, size);
      else physical = memory.locateForWriting(address, size);
      if (form === Form.Modify) d = memory.load(physical, size);
    }

    if (source < Operand.InMemory) s = registers[source];

    // The flags are set first, so that a write to the PSW has the last word.
    const r = perform(operation, state, (s << shift) & 0o177777, (d << shift) & 0o177777, 1 << shift) | 0;
    if (form === Form.Read) return;
    if (destination >= Operand.InMemory) memory.store(physical, size, r >> shift);
    else if (size === 2) registers[destination] = r;
    else if (instruction.extendsSign) registers[destination] = (r << 16) >> 24;
    else registers[destination] = (d & 0o177400) | (r >> 8);
  };
}

/** The same as `operation.run`. V8 inlines a call that names its operation, so the commonest are named. */
function perform(operation: Operation, f: State, s: number, d: number, one: number): number {
  if (operation === MOV) return MOV.run(f, s, d, one);
  return operation === CMP ? CMP.run(f, s, d, one) : operation.run(f, s, d, one) | 0;
}
