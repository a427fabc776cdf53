/** Moves a machine forwards and backwards, by instruction, by routine, and from breakpoint to breakpoint. */
import { LONGEST_RUN, MILLISECOND, type Nanoseconds } from "../../core/time.ts";
import type { System } from "../../machine/applications/application.ts";
import type { Machine, StopReason } from "../../machine/machine.ts";
import { Episodes } from "../episodes.ts";
import { Inspector } from "../inspector.ts";
import { type Breakpoint, type Hit, Lookout, type Write } from "./breakpoints.ts";
import { CallStack } from "./call-stack.ts";
import { History, type Task } from "./history.ts";
import { Nesting, type Stride } from "./nesting.ts";

/** Why a move ended: it "arrived", hit a breakpoint, came to the "beginning" of the run, or the machine stopped. */
export interface Arrival {
  readonly reason: "arrived" | "hit" | "beginning" | Exclude<StopReason, "pause">;
  readonly hit?: Hit;
}

/** How much of the console's output is kept, in characters. */
const TRANSCRIPT_LENGTH = 20_000;

/** Going back by instructions looks this far first, and further each time that it finds too few. */
const FIRST_LOOK_BACK = MILLISECOND;
const LONGEST_LOOK_BACK = 500 * MILLISECOND;

export class Debugger {
  readonly machine: Machine;
  readonly inspector: Inspector;
  readonly callStack: CallStack;
  readonly history: History;
  /** The end of what the console has printed up to the present place in the run, and how much there was in all. */
  readonly transcript: { text: string; length: number };
  breakpoints: readonly Breakpoint[] = [];
  private breakpointsMade = 0;

  /** @param limit The guest time past which it does not go. */
  constructor(
    readonly system: System,
    readonly limit: Nanoseconds = LONGEST_RUN,
    readonly episodes = new Episodes(system.machine),
  ) {
    this.machine = system.machine;
    this.inspector = new Inspector(system);
    this.callStack = new CallStack(this.inspector, this.episodes);
    this.transcript = this.machine.world.snapshots.keepLocal({ text: "", length: 0 });
    this.machine.console.onOutput((character) => this.transcribe(character));
    this.history = new History(this.machine);
  }

  get hasLimit(): boolean {
    return this.limit < LONGEST_RUN;
  }

  add(breakpoint: Omit<Breakpoint, "number">): Breakpoint {
    const numbered = { ...breakpoint, number: ++this.breakpointsMade };
    this.breakpoints = [...this.breakpoints, numbered];
    return numbered;
  }

  remove(breakpoint: Breakpoint): void {
    this.breakpoints = this.breakpoints.filter((other) => other !== breakpoint);
  }

  /** Runs to the next breakpoint, or until the guest time `until`. */
  *proceed(until: Nanoseconds = this.limit): Task<Arrival> {
    const limit = Math.min(until, this.limit);
    if (this.breakpoints.length > 0) return yield* this.advance(limit, this.breakpoints, () => false);
    const stop = yield* this.history.run(limit);
    return { reason: stop === undefined || stop === "pause" ? "arrived" : stop };
  }

  /** Goes on by `count` strides, unless a breakpoint comes first. */
  *forward(stride: Stride, count = 1): Task<Arrival> {
    const nesting = new Nesting(this.inspector);
    let left = count;
    try {
      return yield* this.advance(this.limit, this.breakpoints, (isFirst) => {
        if (isFirst) nesting.begin();
        else if (nesting.completes(stride)) {
          nesting.begin();
          left--;
        }
        return left === 0;
      });
    } finally {
      nesting.close();
    }
  }

  /** Undoes `count` strides. */
  *backward(stride: Stride, count = 1): Task<Arrival> {
    let left = count;
    let depth = 0;
    let end = this.machine.now;
    for (let span = FIRST_LOOK_BACK; end > this.history.beginning; span = Math.min(4 * span, LONGEST_LOOK_BACK)) {
      const from = Math.max(end - span, this.history.beginning);
      for (const { time, change } of (yield* this.stepsBetween(from, end)).reverse()) {
        depth -= change;
        if ((stride === "next" && depth > 0) || (stride === "finish" && depth >= 0)) continue;
        depth = 0;
        if (--left > 0) continue;
        yield* this.history.goTo(time);
        return { reason: "arrived" };
      }
      end = from;
    }
    yield* this.history.goTo(end);
    return { reason: "beginning" };
  }

  /** Runs backwards to the last breakpoint before here. */
  *reverse(): Task<Arrival> {
    const found = yield* this.lastHit(this.breakpoints, false);
    yield* this.history.goTo(found?.time ?? this.history.beginning);
    return found ? { reason: "hit", hit: found.hit } : { reason: "beginning" };
  }

  /** Who last wrote this word: an instruction, or a board's DMA. The machine ends up where it was. */
  *lastWrite(physical: number): Task<Write | undefined> {
    const present = this.machine.now;
    const watch: Breakpoint = { number: 0, title: "", trigger: { kind: "write", physical: physical & ~1, bytes: 2 } };
    const found = yield* this.lastHit([watch], true);
    yield* this.history.goTo(present);
    return found?.hit.write;
  }

  /** @param arrive Asked before each instruction; `isFirst` if the move has not yet left its place. */
  private *advance(
    limit: Nanoseconds,
    breakpoints: readonly Breakpoint[],
    arrive: (isFirst: boolean) => boolean,
  ): Task<Arrival> {
    const start = this.machine.now;
    const lookout = new Lookout(this.inspector, breakpoints);
    let hit: Hit | undefined;
    const visit = (): boolean => {
      const isFirst = this.machine.now === start;
      const seen = lookout.look();
      hit = isFirst ? undefined : seen;
      return arrive(isFirst) || hit !== undefined;
    };
    try {
      for (;;) {
        const stop = yield* this.history.run(limit, visit);
        hit ??= lookout.takePending();
        if (hit) return { reason: "hit", hit };
        if (stop !== "pause") return { reason: stop ?? "arrived" };
      }
    } finally {
      lookout.close();
    }
  }

  /** When each instruction in a stretch began, and how much deeper it and the traps after it took the processor. */
  private *stepsBetween(from: Nanoseconds, to: Nanoseconds): Task<{ time: Nanoseconds; change: number }[]> {
    // What lies between the last instruction before the stretch and the first in it belongs to the earlier one.
    yield* this.history.goTo(from);
    const steps: { time: Nanoseconds; change: number }[] = [];
    const nesting = new Nesting(this.inspector);
    const closeStep = (): void => {
      const last = steps.at(-1);
      if (last) last.change = nesting.depth;
    };
    try {
      let stop: StopReason | undefined = "pause";
      while (stop !== undefined && stop !== "halt" && stop !== "time") {
        stop = yield* this.history.run(this.limit, () => {
          closeStep();
          if (this.machine.now >= to) return true;
          steps.push({ time: this.machine.now, change: 0 });
          nesting.begin();
          return false;
        });
      }
    } finally {
      nesting.close();
    }
    return steps;
  }

  /** Searches the run backwards, a checkpoint at a time. It leaves the machine somewhere in the past. */
  private *lastHit(
    breakpoints: readonly Breakpoint[],
    includingHere: boolean,
  ): Task<{ time: Nanoseconds; hit: Hit } | undefined> {
    const { machine, history } = this;
    const present = machine.now;
    for (let end = present; end > history.beginning && breakpoints.length > 0; ) {
      history.rewind(end - 1);
      const from = machine.now;
      const lookout = new Lookout(this.inspector, breakpoints);
      let last: { time: Nanoseconds; hit: Hit } | undefined;
      const note = (hit: Hit | undefined): boolean => {
        if (hit && (includingHere || machine.now < present)) last = { time: machine.now, hit };
        return false;
      };
      try {
        let stop: StopReason | undefined;
        do {
          stop = yield* history.run(end, () => note(lookout.look()));
          note(lookout.takePending());
        } while (stop !== "time" && stop !== "halt");
      } finally {
        lookout.close();
      }
      if (last) return last;
      end = from;
    }
    return undefined;
  }

  private transcribe(character: number): void {
    const { transcript } = this;
    transcript.text += String.fromCharCode(character & 0o177);
    transcript.length++;
    if (transcript.text.length > 2 * TRANSCRIPT_LENGTH) transcript.text = transcript.text.slice(-TRANSCRIPT_LENGTH);
  }
}
