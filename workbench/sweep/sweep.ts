/**
 * The timing sweep: one run for each instruction boundary of a routine, with an interrupt arriving just there.
 *
 * No request is faked. The processor is held at the boundary, as another bus master might hold it, until the board
 * makes its next request of its own accord, so the handler finds the board as it really would be.
 */
import { grouped } from "../../core/numbers.ts";
import { formatDuration, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { Finding } from "../checks/finding.ts";
import { findingAt, placeOf } from "../checks/watch.ts";
import type { Mismatch } from "../scenario/result.ts";
import type { SweepKeys } from "../scenario/schema.ts";
import type { Stage } from "../scenario/stage.ts";
import type { Outcome, Take } from "../scenario/take.ts";
import type { TrailLine } from "../scenario/trail.ts";
import { Boundaries, type Boundary, type Extent } from "./boundaries.ts";
import { raceSteps } from "./race-steps.ts";
import { ServiceTimes } from "./service.ts";

/** Each boundary is a whole run. */
const MOST_BOUNDARIES = 5000;

/** How long the processor is held for a request, unless the board has been seen to be slower. */
const LONGEST_HOLD = 1.5 * SECOND;

export interface SweepSummary {
  readonly routine: string;
  /** "interrupt 170 (dti.swap)". */
  readonly interrupt: string;
  readonly passes: number;
  readonly boundaries: number;
  /** Those at which the board had a request to make, and those of them at which the result differed. */
  readonly tried: number;
  readonly differing: number;
  /** The longest that a request waited, and where the processor was when it was made. */
  readonly worstLatency: Nanoseconds;
  readonly worstAt?: string;
  /** The longest from a request until its handler had returned or forked. */
  readonly worstResponse: Nanoseconds;
  /** The scenario's, or else the shortest time between two requests. */
  readonly deadline?: Nanoseconds;
  readonly margin?: Nanoseconds;
}

export interface SweepResult {
  readonly summary: SweepSummary;
  readonly races: readonly (Finding & { readonly steps: readonly TrailLine[] })[];
  readonly mismatches: readonly Mismatch[];
}

interface Trial {
  readonly boundary: Boundary;
  readonly times: ServiceTimes;
  /** How the result differs, if it does. */
  readonly difference: string | undefined;
}

export function sweepsOf(stage: Stage, newTake: () => Take): Sweep[] {
  const keys = stage.scenario.sweep;
  return keys?.routine.map((routine) => new Sweep(stage, keys, routine, newTake)) ?? [];
}

export class Sweep {
  private readonly vector: number;
  private readonly extent: Extent;
  private longestHold = LONGEST_HOLD;

  constructor(
    private readonly stage: Stage,
    private readonly keys: SweepKeys,
    private readonly routine: string,
    private readonly newTake: () => Take,
  ) {
    const { resolver } = stage;
    this.vector = resolver.vector(keys.vector, ["sweep", "vector"]);
    this.extent = {
      entry: resolver.entry(routine, ["sweep", "routine"]),
      until: keys.until === undefined ? undefined : resolver.entry(keys.until, ["sweep", "until"]),
      passes: keys.passes,
    };
  }

  run(usual: Outcome): SweepResult {
    const survey = this.newTake();
    const boundaries = new Boundaries(survey.watch, this.extent);
    const times = new ServiceTimes(survey.watch, this.vector);
    survey.finish();
    const { found, passes } = boundaries;
    if (found.length > MOST_BOUNDARIES) {
      const cause = `${this.routine} has ${grouped(found.length)} boundaries, and the limit is ${grouped(MOST_BOUNDARIES)}`;
      throw this.stage.resolver.refusal(`${cause}; give fewer "passes", or "until"`, ["sweep"]);
    }
    if (Number.isFinite(times.interval)) this.longestHold = Math.max(LONGEST_HOLD, 2 * times.interval);

    // A handler cannot be interrupted by its own board, and to hold it there would only make it miss its deadline.
    const open = found.filter(({ step: { time } }) => !times.spells.some(({ from, to }) => time >= from && time <= to));
    const trials = open.flatMap((boundary) => this.attempt(boundary, usual) ?? []);
    const interrupt = survey.watch.nameInterrupt(this.vector);
    const summary = {
      routine: this.routine,
      interrupt,
      passes,
      boundaries: found.length,
      ...this.measure(trials, times),
    };
    return { summary, races: this.racesIn(trials, interrupt), mismatches: this.shortcomings(summary) };
  }

  private attempt(boundary: Boundary, usual: Outcome): Trial | undefined {
    const take = this.newTake();
    const times = new ServiceTimes(take.watch, this.vector);
    const held = this.holdAt(take, boundary);
    if (held === undefined) {
      take.watch.close();
      return undefined;
    }
    // A run that is to end by itself is not made late by the hold. One that is to last a given time still does.
    const outcome = take.finish(this.stage.limit + (usual.stop === "time" ? 0 : held));
    return { boundary, times, difference: describeDifference(usual, outcome) };
  }

  /** Gives how long the processor was held, or undefined if the board had nothing to ask. */
  private holdAt(take: Take, { step }: Boundary): Nanoseconds | undefined {
    const { stage } = this;
    const { scheduler } = stage.machine.world;
    const isRequesting = (): boolean =>
      stage.machine.bus.interrupts.lines.some((line) => line.vector === this.vector && line.isRequesting);
    stage.run(step.time);
    const giveUp = Math.min(step.time + this.longestHold, stage.limit);
    const stopListening = take.watch.machine.events.on("request", () => scheduler.wake());
    while (!isRequesting() && scheduler.now < giveUp) scheduler.rest(giveUp);
    stopListening();
    return isRequesting() && scheduler.now < stage.limit ? scheduler.now - step.time : undefined;
  }

  private measure(trials: readonly Trial[], usual: ServiceTimes) {
    const worst = trials.reduce<Trial | undefined>(
      (best, trial) => (trial.times.latency > (best?.times ?? usual).latency ? trial : best),
      undefined,
    );
    const sound = trials.filter(({ difference }) => difference === undefined);
    const worstResponse = sound.reduce((most, { times }) => Math.max(most, times.response), usual.response);
    const deadline = this.keys.deadline ?? (Number.isFinite(usual.interval) ? usual.interval : undefined);
    return {
      tried: trials.length,
      differing: trials.length - sound.length,
      worstLatency: (worst?.times ?? usual).latency,
      worstAt: worst && placeOf(this.stage.inspector, worst.boundary.step.physical),
      worstResponse,
      deadline,
      margin: deadline === undefined ? undefined : deadline - worstResponse,
    };
  }

  private shortcomings({
    interrupt,
    passes,
    tried,
    worstResponse,
    deadline = 0,
    margin = 0,
  }: SweepSummary): Mismatch[] {
    const mismatch = (key: string, expected: string, actual: string): Mismatch[] => [
      {
        what: `the sweep of ${this.routine}`,
        expected,
        actual,
        place: this.stage.scenario.locate(["sweep", key]),
        notes: [],
      },
    ];
    if (passes === 0) return mismatch("routine", "the routine to run", "the run never reached it");
    if (tried === 0)
      return mismatch("vector", `${interrupt} to come`, "at no boundary did the board have a request to make");
    if (this.keys.deadline === undefined || margin >= 0) return [];
    return mismatch(
      "deadline",
      `each request served within ${formatDuration(deadline)}`,
      `one took ${formatDuration(worstResponse)}`,
    );
  }

  /** Neighbouring boundaries with one effect are one window, and a window that recurs in later passes is one race. */
  private racesIn(trials: readonly Trial[], interrupt: string): SweepResult["races"] {
    const windows: Trial[][] = [];
    for (const [index, trial] of trials.entries()) {
      if (trial.difference === undefined) continue;
      const before = trials[index - 1];
      if (before?.difference === trial.difference && before.boundary.pass === trial.boundary.pass)
        windows.at(-1)?.push(trial);
      else windows.push([trial]);
    }
    const startOf = (window: readonly Trial[]): number => window[0].boundary.within.physical;
    const starts = [...new Set(windows.map(startOf))];
    return starts.map((start) => {
      const [window, ...recurrences] = windows.filter((other) => startOf(other) === start);
      const { boundary, difference } = window[0];
      const { time } = boundary.step;
      const lead = this.describeWindow(window);
      const message = `if ${interrupt} comes ${lead}, on pass ${boundary.pass} through ${this.routine}, then ${difference}`;
      const finding = findingAt(this.stage.inspector, start, { check: "race", message, time, moment: time });
      return { ...finding, count: 1 + recurrences.length, steps: this.stepsAround(boundary) };
    });
  }

  private describeWindow(window: readonly Trial[]): string {
    const { step, within } = window[0].boundary;
    const place = ({ physical }: Boundary["step"]): string => placeOf(this.stage.inspector, physical);
    const last = window[window.length - 1].boundary.step;
    const first = step === within ? "this line" : `${place(step)} (which this line calls)`;
    return window.length === 1 ? `just before ${first}` : `just before any line from ${first} to ${place(last)}`;
  }

  private stepsAround(boundary: Boundary): TrailLine[] {
    const take = this.newTake();
    return raceSteps(take, boundary.step, () => this.holdAt(take, boundary));
  }
}

function describeDifference(usual: Outcome, trial: Outcome): string | undefined {
  const broken = trial.observations.filter(({ holds }) => !holds);
  const telling = broken.find(({ what }) => what !== "stop") ?? broken.at(0);
  if (telling) return `${telling.what} gives ${telling.actual}, not ${telling.expected}`;
  const isNew = ({ check, address }: Finding): boolean =>
    !usual.findings.some((known) => known.check === check && known.address === address);
  const finding = trial.findings.find(isNew);
  if (finding) return `there is a finding of ${finding.check}${finding.label ? ` in ${finding.label}` : ""}`;
  return trial.stop === usual.stop ? undefined : `the run ends by ${trial.stop}, not by ${usual.stop}`;
}
