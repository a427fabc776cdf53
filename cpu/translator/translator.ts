/** The translator: runs hot code as WebAssembly, and leaves the rest, and all that is unusual, to the interpreter. */
import type { Scheduler } from "../../core/scheduler.ts";
import type { Memory } from "../../qbus/memory.ts";
import { Register } from "../architecture.ts";
import { Detour } from "../memory-path.ts";
import { Window } from "../mmu.ts";
import type { Parts } from "../parts.ts";
import { CodeKeeper, type Tuning } from "./code-keeper.ts";
import { IdleSkipper } from "./idle-skipper.ts";
import { constantsFor, Exit, entryFits, Handover } from "./layout.ts";
import { Seen } from "./profile.ts";
import { refusal } from "./wasm/host.ts";

/**
 * A slice can end anywhere, and the interpreter then runs on to the next way into translated code. Up to this many such
 * strides say nothing about what is worth translating.
 */
const WAY_BACK = 16;

export function obstacleToTranslating(memory: Memory): string | undefined {
  return refusal() ?? (memory.wasm === undefined ? "this host has no more memory for WebAssembly" : undefined);
}

export class Translator {
  /** How many instructions have run as translated code. */
  instructions = 0;

  private readonly scheduler: Scheduler;
  private readonly handover: Int32Array;
  private readonly entries: Int32Array;
  private readonly keeper: CodeKeeper;
  private readonly idle: IdleSkipper;

  constructor(private readonly parts: Parts) {
    const { memory, world } = parts.bus;
    this.scheduler = world.scheduler;
    this.handover = memory.claim(Int32Array, Handover.Fields);
    this.entries = memory.claim(Int32Array, memory.words.length);
    this.keeper = new CodeKeeper(parts, this.entries, constantsFor(parts, this.handover, this.entries));
    this.idle = new IdleSkipper(parts);
  }

  tune(tuning: Tuning): void {
    this.keeper.tuning = tuning;
  }

  /** Runs until the budget is spent, or the processor comes to rest. */
  run(): void {
    const { scheduler, idle } = this;
    const { trap, priority, register, return: returns } = this.parts.bus.world.events.wants;
    this.handover[Handover.IsWatched] = Number(trap || priority || register || returns);
    while (this.runDownTo(Math.max(0, scheduler.budget - idle.timeToNextLook) | 0) && scheduler.budget > 0) {
      if (idle.timeToNextLook === 0) idle.look();
    }
  }

  /** Runs until `reserve` is left of the budget. Returns false if the processor comes to rest first. */
  private readonly runDownTo = (reserve: number): boolean => {
    const { scheduler, entries, keeper } = this;
    const { state, memory, interpreter } = this.parts;
    const { registers } = state;
    const { words } = this.parts.bus.memory;
    let wayBack = WAY_BACK;
    while (scheduler.budget > reserve) {
      const pc = registers[Register.PC];
      const isOrdinary = state.needsAttention === false || interpreter.settle();
      const physical = isOrdinary ? this.physicalPc : -1;
      if (physical >= 0) {
        const word = physical >> 1;
        if (memory.detour !== Detour.None) {
          keeper.profile.note(pc, words[word], memory.detour === Detour.Io ? Seen.AfterIo : Seen.AfterMapping);
          memory.detour = Detour.None;
          wayBack = 0;
        }
        if (entryFits(entries[word], pc)) {
          const exit = this.runTranslated(reserve);
          wayBack = exit === Exit.Elsewhere ? 0 : WAY_BACK;
          if (exit === Exit.Elsewhere) continue;
        } else if (wayBack > 0 && memory.translatedWords[word] !== 0) wayBack--;
        else keeper.warm(pc, physical);
      }
      if (!interpreter.stride(reserve)) return false;
    }
    return true;
  };

  private readonly runTranslated = (reserve: number): number => {
    const { handover, scheduler } = this;
    const { state, interpreter } = this.parts;
    const before = state.instructions;
    handover[Handover.Instructions] = 0;
    handover[Handover.Budget] = scheduler.budget - reserve - 1;
    handover[Handover.Nz] = state.nz;
    handover[Handover.V] = state.v;
    handover[Handover.C] = state.c;
    handover[Handover.Status] = state.status;
    handover[Handover.RequestLevel] = interpreter.sequencer.requestLevel;

    const exit = this.keeper.dispatch(0, 0, 0, 0, 0);

    state.instructions += handover[Handover.Instructions];
    scheduler.budget = handover[Handover.Budget] + reserve + 1;
    state.nz = handover[Handover.Nz];
    state.v = handover[Handover.V];
    state.c = handover[Handover.C];
    state.status = handover[Handover.Status];
    state.selectSpaces();
    if (exit !== Exit.Elsewhere) this.resumeAt(exit >> 16, exit & 0o177777);
    this.instructions += state.instructions - before;
    return exit;
  };

  /** Takes back what a region had paid for the steps that it did not run. */
  private resumeAt(slot: number, step: number): void {
    const { state } = this.parts;
    if (step === Exit.Unmapped) {
      this.entries[this.physicalPc >> 1] = 0;
      return;
    }
    const region = this.keeper.cache.inSlot(slot);
    const { address, time, instructions, knownWords } = region.exits[step];
    state.registers[Register.PC] = address;
    state.instructions -= instructions;
    this.scheduler.budget += time;
    if (knownWords !== undefined) this.keeper.notePatchedExit(region, knownWords, this.physicalPc);
  }

  /** Negative if the PC is not in plain memory. */
  private get physicalPc(): number {
    const { state, memory } = this.parts;
    return memory.throughWindow(state.registers[Register.PC] | state.instructionSpace, 2, Window.Readable);
  }
}
