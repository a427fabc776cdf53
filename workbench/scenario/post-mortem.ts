/** Runs a failed scenario again, watching closely, to say how it came to fail. A run that passes pays for none of this. */
import { octal } from "../../core/numbers.ts";
import { formatGuestTime, type Nanoseconds } from "../../core/time.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import type { Finding } from "../checks/finding.ts";
import { placeOf, type Step, type Watch } from "../checks/watch.ts";
import type { Observation, Subject } from "./expectations.ts";
import type { Take } from "./take.ts";
import { codeAt, Trail, type TrailLine } from "./trail.ts";

export const STEPS_SHOWN = 12;

export interface PostMortem {
  readonly lastSteps: readonly TrailLine[];
  /** The steps that led to a finding. */
  stepsTo(finding: Finding): readonly TrailLine[] | undefined;
  /** What last changed the register or the word that is wrong. */
  originOf(observation: Observation): string | undefined;
}

/**
 * @param take It must be following instructions.
 * @param limit How far to run, if not to the end.
 */
export function examine(take: Take, failed: readonly Observation[], limit?: Nanoseconds): PostMortem {
  const { watch } = take;
  const keyOf = ({ check, address }: Finding): string => `${check} ${address}`;
  const trails = new Map<string, TrailLine[]>();
  // A finding's steps are taken once the instruction or the trap in which it was made is over.
  const waiting: Finding[] = [];
  const settle = (now: Nanoseconds): void => {
    for (; waiting.length > 0 && waiting[0].time < now; waiting.shift()) {
      if (!trails.has(keyOf(waiting[0]))) trails.set(keyOf(waiting[0]), trail.lines(STEPS_SHOWN));
    }
  };
  watch.onFinding = (finding) => waiting.push(finding);
  watch.on("instruction", ({ time }) => settle(time));
  const trail = new Trail(watch);
  const origins = new Map(
    failed.flatMap(({ what, subject }) => (subject && !limit ? [[what, follow(watch, subject)] as const] : [])),
  );
  take.stage.run(limit);
  watch.close();
  settle(Infinity);
  const lastSteps = trail.lines(STEPS_SHOWN);
  return {
    lastSteps,
    stepsTo: (finding) => (finding.check === "hang" && !limit ? lastSteps : trails.get(keyOf(finding))),
    originOf: ({ what }) => origins.get(what)?.(),
  };
}

function follow(watch: Watch, subject: Subject): () => string {
  return "register" in subject ? followRegister(watch, subject.register) : followMemory(watch, subject.physical);
}

function describeStep({ inspector }: Watch, step: Step): string {
  return `${placeOf(inspector, step.physical)} (${codeAt(inspector, step).trim().replace(/\s+/g, " ")})`;
}

function followRegister(watch: Watch, number: number): () => string {
  const { registers } = watch.machine.cpu;
  let value = registers[number];
  let previous: Step | undefined;
  let changer: Step | undefined;
  const look = (): void => {
    if (registers[number] !== value) changer = previous;
    value = registers[number];
  };
  watch.on("instruction", (step) => {
    look();
    previous = step;
  });
  return () => {
    look();
    if (!changer) return `No instruction changed ${REGISTER_NAMES[number]}.`;
    return `It was last changed at ${formatGuestTime(changer.time)}, by ${describeStep(watch, changer)}.`;
  };
}

function followMemory(watch: Watch, address: number): () => string {
  let last: { time: Nanoseconds; by: Step | string | undefined; before?: number } | undefined;
  const overlaps = (physical: number, bytes: number): boolean =>
    physical <= (address | 1) && physical + bytes > (address & ~1);
  watch.on("memory-write", ({ physical, bytes, time, before }) => {
    if (overlaps(physical, bytes)) last = { time, by: watch.step, before };
  });
  watch.on("dma", ({ physical, bytes, time, access, board }) => {
    if (access === "write" && overlaps(physical, bytes)) last = { time, by: `DMA from ${board}` };
  });
  return () => {
    if (!last?.by) return "Nothing wrote to it during the run.";
    const by = typeof last.by === "string" ? last.by : describeStep(watch, last.by);
    const before = last.before === undefined ? "" : `, over ${octal(last.before)}`;
    return `It was last written at ${formatGuestTime(last.time)}${before}, by ${by}.`;
  };
}
