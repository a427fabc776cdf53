/**
 * Skips a polling loop to the next event.
 *
 * Now and then a few instructions are interpreted under watch. If they bring the processor and memory back to exactly
 * where they were, and nothing outside could tell that they ran, they will do so again until a timer fires. Those turns
 * of the loop are only counted.
 */
import { MICROSECOND, MILLISECOND, type Nanoseconds } from "../../core/time.ts";
import type { MappedRegister } from "../../qbus/io-page.ts";
import { Register } from "../architecture.ts";
import { type AccessWatcher, OWN_BOARD } from "../memory-path.ts";
import type { Parts } from "../parts.ts";

/** Long enough for a loop that asks its operating system for a character. */
const LONGEST_LOOP = 250;
/** The time between looks doubles whenever one finds the program busy. */
const SHORTEST_INTERVAL = 50 * MICROSECOND;
const LONGEST_INTERVAL = 400 * MILLISECOND;
/** Less than this is run sooner than it is proved idle. */
const WORTH_SKIPPING = 400 * MICROSECOND;

export class IdleSkipper implements AccessWatcher {
  private interval = MILLISECOND;
  private nextLook: Nanoseconds = MILLISECOND;
  /** What each word that has been written held at the start. */
  private readonly originals = new Map<number, number>();
  private hasEffects = false;

  constructor(private readonly parts: Parts) {
    const { bus } = parts;
    bus.onInit(() => {
      this.hasEffects = true;
    });
    bus.world.snapshots.onRestore(() => {
      this.nextLook = bus.world.scheduler.now + this.interval;
    });
  }

  get timeToNextLook(): Nanoseconds {
    return Math.max(0, this.nextLook - this.parts.bus.world.scheduler.now);
  }

  look(): void {
    const { memory, bus } = this.parts;
    const { scheduler } = bus.world;
    if (scheduler.budget < WORTH_SKIPPING) {
      this.nextLook = scheduler.now + scheduler.budget + this.interval;
      return;
    }
    memory.watcher = this;
    const skipped = this.skipIfIdle();
    memory.watcher = undefined;
    this.interval = skipped ? SHORTEST_INTERVAL : Math.min(2 * this.interval, LONGEST_INTERVAL);
    this.nextLook = scheduler.now + (skipped ? scheduler.budget : 0) + this.interval;
  }

  writesMemory(physical: number): void {
    const word = physical >> 1;
    if (!this.originals.has(word)) this.originals.set(word, this.parts.bus.memory.words[word]);
  }

  usesRegister({ board, binding }: MappedRegister, writing: boolean): void {
    const isPsw = board === OWN_BOARD && binding.layout.name === "PSW";
    const isStill = !writing && !binding.followsTime && binding.read === undefined;
    if (!(isPsw || isStill) || this.parts.bus.world.events.wants.register) this.hasEffects = true;
  }

  private skipIfIdle(): boolean {
    const { state, interpreter, bus } = this.parts;
    const { scheduler, events } = bus.world;
    const { sequencer } = interpreter;
    const start = { time: scheduler.now, instructions: state.instructions, pc: state.registers[Register.PC] };
    const { interrupts, entriesAndReturns } = sequencer.counts;
    const { priority } = state;
    const before = this.processorState();
    this.originals.clear();
    this.hasEffects = false;

    for (let steps = 0; steps < LONGEST_LOOP; steps++) {
      if (scheduler.budget <= 0 || !interpreter.step() || this.hasEffects) return false;
      if (events.wants.priority && state.priority !== priority) return false;
      if (state.registers[Register.PC] !== start.pc || !this.isBackAt(before)) continue;

      const isAnnounced = events.wants.trap || events.wants.return;
      if (isAnnounced && sequencer.counts.entriesAndReturns !== entriesAndReturns) return false;
      if (sequencer.counts.interrupts !== interrupts || events.wants.instruction) return false;
      // The last turn is really run, which leaves MMR1 and MMR2 right.
      const period = scheduler.now - start.time;
      const turns = Math.max(0, Math.floor((scheduler.budget - 1) / period));
      state.instructions += turns * (state.instructions - start.instructions);
      scheduler.budget = (scheduler.budget - turns * period) | 0;
      return true;
    }
    return false;
  }

  private isBackAt(before: readonly (number | bigint | string)[]): boolean {
    const { state, bus } = this.parts;
    if (state.registers.some((value, register) => value !== before[register])) return false;
    for (const [word, original] of this.originals) {
      if (bus.memory.words[word] !== original) return false;
    }
    return this.processorState().every((value, index) => value === before[index]);
  }

  /** All that an instruction can change without writing to memory or to a register, the current registers first. */
  private processorState(): (number | bigint | string)[] {
    const { state, mmu, floatStatus } = this.parts;
    const { exception } = floatStatus;
    return [
      ...state.registers,
      ...state.otherSet,
      ...mmu.registers.pdr,
      ...[0, 1, 2, 3].map((mode) => state.stackPointerOf(mode)),
      ...[
        state.psw,
        state.traps,
        state.errors,
        state.activity,
        mmu.registers.mmr0,
        mmu.registers.mmr1,
        mmu.registers.mmr2,
      ],
      ...[...floatStatus.accumulators, floatStatus.fps, exception.code, exception.address],
    ];
  }
}
