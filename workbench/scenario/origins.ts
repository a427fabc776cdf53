/** Follows a value that is going to be wrong, to say what made it so. */
import { octal } from "../../core/numbers.ts";
import { formatGuestTime, type Nanoseconds } from "../../core/time.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import { placeOf, type Step, type Watch } from "../checks/watch.ts";
import type { Subject } from "./expectations.ts";
import type { Take } from "./take.ts";
import { codeAt, type Trail, type TrailLine } from "./trail.ts";

export interface Origin {
  readonly note?: string;
  readonly steps?: readonly TrailLine[];
}

/** Each look at the requests copies their buffers. */
const MOST_LOOKS_AT_A_REQUEST = 20_000;

/** Gives the function to call when the run is over. */
export function followSubject(take: Take, trail: Trail, subject: Subject): () => Origin {
  if ("register" in subject) return followRegister(take.watch, subject.register);
  return "physical" in subject
    ? followMemory(take.watch, subject.physical)
    : followRequest(take, trail, subject.request);
}

function describeStep({ inspector }: Watch, step: Step): string {
  return `${placeOf(inspector, step.physical)} (${codeAt(inspector, step).trim().replace(/\s+/g, " ")})`;
}

function followRegister(watch: Watch, number: number): () => Origin {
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
    if (!changer) return { note: `No instruction changed ${REGISTER_NAMES[number]}.` };
    return { note: `It was last changed at ${formatGuestTime(changer.time)}, by ${describeStep(watch, changer)}.` };
  };
}

function followMemory(watch: Watch, address: number): () => Origin {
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
    if (!last?.by) return { note: "Nothing wrote to it during the run." };
    const by = typeof last.by === "string" ? last.by : describeStep(watch, last.by);
    const before = last.before === undefined ? "" : `, over ${octal(last.before)}`;
    return { note: `It was last written at ${formatGuestTime(last.time)}${before}, by ${by}.` };
  };
}

/** The system ends a request when the driver tells it to, so the driver's last steps before that are the reason. */
function followRequest({ watch, stage }: Take, trail: Trail, index: number): () => Origin {
  const hasEnded = (): boolean => stage.system.outcomes?.()[index].finished ?? false;
  let lastExit: { step: Step; steps: () => TrailLine[] } | undefined;
  let looks = 0;
  let isOver = false;
  let previous: Step | undefined;
  watch.on("instruction", (step) => {
    const isLeaving = previous === watch.usersStep && step !== watch.usersStep;
    if (previous && isLeaving && !isOver && looks++ < MOST_LOOKS_AT_A_REQUEST) {
      isOver = hasEnded();
      if (!isOver) lastExit = { step: previous, steps: trail.mark() };
    }
    previous = step;
  });
  return () => {
    if (!lastExit || looks > MOST_LOOKS_AT_A_REQUEST || !hasEnded()) return {};
    const { step } = lastExit;
    return {
      note: `It ended after the driver reached ${describeStep(watch, step)}.`,
      steps: lastExit.steps().filter(({ time = 0 }) => time <= step.time),
    };
  };
}
