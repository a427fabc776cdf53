/**
 * A run that can be gone back through. Every instruction takes time, so a guest time names a place in the run, and
 * going there is a matter of restoring an earlier snapshot and running again.
 */
import type { Snapshot } from "../../core/snapshots.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { Machine, StopReason } from "../../machine/machine.ts";

/** Work that may take long. It yields now and then, so that a face can stay alive, or give it up. */
export type Task<Result> = Generator<void, Result>;

export function complete<Result>(task: Task<Result>): Result {
  for (;;) {
    const { done, value } = task.next();
    if (done) return value;
  }
}

/** Called with an instruction about to run. Returning true stops the run there. */
export type Visitor = () => boolean;

const CHECKPOINT_INTERVAL = 2 * SECOND;

/** Each holds a copy of memory, so these come to 130 MB at the very most. */
const MOST_CHECKPOINTS = 32;

/** Guest time between yields, running freely and going by single instructions. */
const FREE_SPELL = 500 * MILLISECOND;
const STEPPED_SPELL = 50 * MILLISECOND;

/** On the way back to a place, checkpoints are left this far short of it, since the next step is likely to be back too. */
const APPROACH = [SECOND, 20 * MILLISECOND];

interface Checkpoint {
  readonly time: Nanoseconds;
  readonly snapshot: Snapshot;
  readonly inputsDone: number;
}

export class History {
  private readonly checkpoints: Checkpoint[] = [];
  /** What the user did to the machine, which a rerun must do again at the same times. */
  private readonly inputs: { readonly time: Nanoseconds; readonly apply: () => void }[] = [];
  private inputsDone = 0;

  /** Whatever keeps local state in the machine's snapshots must exist already. */
  constructor(private readonly machine: Machine) {
    this.checkpoint();
  }

  get beginning(): Nanoseconds {
    return this.checkpoints[0].time;
  }

  get checkpointCount(): number {
    return this.checkpoints.length;
  }

  /** Types, sets a register, or otherwise meddles. What had been done later than now is forgotten. */
  input(apply: () => void): void {
    apply();
    this.inputs.length = this.inputsDone++;
    this.inputs.push({ time: this.machine.now, apply });
  }

  /** Runs on until `limit`, until the machine stops, or until `visit` says so, which gives undefined. */
  *run(limit: Nanoseconds, visit?: Visitor): Task<StopReason | undefined> {
    const { machine } = this;
    for (;;) {
      this.repeatInputs();
      const spellEnd = machine.now + (visit ? STEPPED_SPELL : FREE_SPELL);
      const until = Math.min(limit, spellEnd, this.inputs.at(this.inputsDone)?.time ?? Infinity);
      const stop = visit ? this.walk(until, visit) : machine.run(until);
      this.repeatInputs();
      if (machine.now >= this.latest.time + CHECKPOINT_INTERVAL) this.checkpoint();
      if (stop !== "time" || machine.now >= limit) return stop;
      yield;
    }
  }

  /** To the first place at or after `time`, in either direction. Only a halt can end it sooner. */
  *goTo(time: Nanoseconds): Task<void> {
    if (time < this.machine.now) this.rewind(time);
    for (const distance of APPROACH) {
      if (time - this.machine.now < 2 * distance) continue;
      yield* this.runThrough(time - distance);
      this.checkpoint();
    }
    yield* this.runThrough(time);
  }

  /** As `run`, over a stretch that has been run before: a stop that was asked for then is not asked for again. */
  *runThrough(limit: Nanoseconds, visit?: Visitor): Task<void> {
    let stop: StopReason | undefined;
    do stop = yield* this.run(limit, visit);
    while (stop !== "time" && stop !== "halt");
  }

  /** Back to the latest checkpoint at or before `time`. Later ones go, since their disks and tapes cannot be redone. */
  rewind(time: Nanoseconds): void {
    while (this.checkpoints.length > 1 && this.latest.time > time) this.checkpoints.pop();
    this.machine.restore(this.latest.snapshot);
    this.inputsDone = this.latest.inputsDone;
  }

  private get latest(): Checkpoint {
    return this.checkpoints[this.checkpoints.length - 1];
  }

  private walk(limit: Nanoseconds, visit: Visitor): StopReason | undefined {
    const { machine } = this;
    for (;;) {
      const stop = machine.untilProcessorIsDue(limit);
      if (stop) return stop;
      if (!machine.cpu.trapIsDue && visit()) return undefined;
      machine.cpu.step();
    }
  }

  private repeatInputs(): void {
    while ((this.inputs.at(this.inputsDone)?.time ?? Infinity) <= this.machine.now)
      this.inputs[this.inputsDone++].apply();
  }

  private checkpoint(): void {
    const { machine, checkpoints } = this;
    if (checkpoints.at(-1)?.time === machine.now) return;
    checkpoints.push({ time: machine.now, snapshot: machine.snapshot(), inputsDone: this.inputsDone });
    if (checkpoints.length > MOST_CHECKPOINTS) this.thin();
  }

  /** Drops the checkpoint that leaves the smallest gap for its age, so that the recent past stays quick to reach. */
  private thin(): void {
    const { checkpoints } = this;
    const gaps = checkpoints.slice(1, -1).map(({ time }, before) => {
      return (checkpoints[before + 2].time - checkpoints[before].time) / (this.machine.now - time);
    });
    checkpoints.splice(1 + gaps.indexOf(Math.min(...gaps)), 1);
  }
}
