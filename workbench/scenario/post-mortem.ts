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

/** @param take It must be following instructions. */
export function examine(take: Take, failed: readonly Observation[]): PostMortem {
  const { watch } = take;
  const trail = new Trail(watch);
  const keyOf = ({ check, address }: Finding): string => `${check} ${address}`;
  const trails = new Map<string, TrailLine[]>();
  watch.onFinding = (finding) => trails.set(keyOf(finding), trails.get(keyOf(finding)) ?? trail.lines(STEPS_SHOWN));
  const origins = new Map(
    failed.flatMap(({ what, subject }) => (subject ? [[what, follow(watch, subject)] as const] : [])),
  );
  take.finish();
  return {
    lastSteps: trail.lines(STEPS_SHOWN),
    stepsTo: (finding) => trails.get(keyOf(finding)),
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
  let [value, previous, changer]: [number, Step | undefined, Step | undefined] = [
    registers[number],
    undefined,
    undefined,
  ];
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
