/**
 * Skips a polling loop to the next event.
 *
 * Now and then a few instructions are interpreted under watch. If they bring the processor and memory back to exactly
 * where they were, and nothing outside could tell that they ran, they will do so again until a timer fires. Those turns
 * of the loop are only counted.
 */
import { MICROSECOND, MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { MappedRegister } from "../../qbus/io-page.ts";
import { Register } from "../architecture.ts";
import { type AccessWatcher, OWN_BOARD } from "../memory-path.ts";
import type { Parts } from "../parts.ts";
import { ProcessorCopy } from "./processor-copy.ts";

/** In instructions: enough for a loop that asks its operating system for a character. */
const LONGEST_LOOP = 250;
const SHORT_LOOP = 12;
/** The time between looks grows whenever one finds the program busy. */
const SHORTEST_INTERVAL = 100 * MICROSECOND;
const LONGEST_INTERVAL = 2 * SECOND;
const GROWTH = 3;
/** Less than this is run sooner than it is proved idle. */
const WORTH_SKIPPING = 400 * MICROSECOND;

export class IdleSkipper implements AccessWatcher {
  private interval = MILLISECOND;
  private nextLook: Nanoseconds = MILLISECOND;
  /** What each word that has been written held at the start. */
  private readonly originals = new Map<number, number>();
  private hasEffects = false;
  /** The length of the last idle loop, which is likely to be the next. */
  private usualLoop = SHORT_LOOP;
  private readonly before: ProcessorCopy;

  constructor(private readonly parts: Parts) {
    const { bus } = parts;
    this.before = new ProcessorCopy(parts);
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
    this.interval = skipped ? SHORTEST_INTERVAL : Math.min(GROWTH * this.interval, LONGEST_INTERVAL);
    this.nextLook = scheduler.now + (skipped ? scheduler.budget : 0) + this.interval;
  }

  writesMemory(physical: number): void {
    const word = physical >> 1;
    if (!this.originals.has(word)) this.originals.set(word, this.parts.bus.memory.words[word]);
  }

  usesRegister({ board, binding }: MappedRegister, writing: boolean): void {
    const isPsw = board === OWN_BOARD && binding.layout.name === "PSW";
    const isStill = !writing && !binding.followsTime && (binding.read === undefined || binding.isRepeatable === true);
    if (!(isPsw || isStill) || this.parts.bus.world.events.wants.register) this.hasEffects = true;
  }

  private skipIfIdle(): boolean {
    const { state, interpreter, bus } = this.parts;
    const { scheduler, events } = bus.world;
    const { sequencer } = interpreter;
    const start = { time: scheduler.now, instructions: state.instructions, pc: state.registers[Register.PC] };
    const { interrupts, entriesAndReturns } = sequencer.counts;
    const { priority } = state;
    const mostSteps = Math.min(LONGEST_LOOP, this.usualLoop + this.interval / SHORTEST_INTERVAL);
    this.before.take();
    this.originals.clear();
    this.hasEffects = false;

    for (let steps = 1; steps <= mostSteps; steps++) {
      if (scheduler.budget <= 0 || !interpreter.step() || this.hasEffects) return false;
      if (events.wants.priority && state.priority !== priority) return false;
      if (state.registers[Register.PC] !== start.pc || !this.isBackAtStart()) continue;

      const isAnnounced = events.wants.trap || events.wants.return;
      if (isAnnounced && sequencer.counts.entriesAndReturns !== entriesAndReturns) return false;
      if (sequencer.counts.interrupts !== interrupts || events.wants.instruction) return false;
      // The last turn is really run, which leaves MMR1 and MMR2 right.
      const period = scheduler.now - start.time;
      const turns = Math.max(0, Math.floor((scheduler.budget - 1) / period));
      state.instructions += turns * (state.instructions - start.instructions);
      scheduler.budget = (scheduler.budget - turns * period) | 0;
      this.usualLoop = Math.max(SHORT_LOOP, steps);
      return true;
    }
    return false;
  }

  private isBackAtStart(): boolean {
    if (!this.before.isUnchanged) return false;
    for (const [word, original] of this.originals) {
      if (this.parts.bus.memory.words[word] !== original) return false;
    }
    return true;
  }
}
