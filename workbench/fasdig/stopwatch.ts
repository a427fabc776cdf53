/** Times FASDIG's sampling intervals from outside, by the labels that its instructions pass. */
import type { InstructionEvent } from "../../core/events.ts";
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import { TICKS_PER_SECOND } from "../../formats/fasdig/records.ts";
import type { System } from "../../machine/applications/application.ts";
import { addressIn } from "../../machine/applications/rt11/loader.ts";
import type { Program } from "../../macro11/program.ts";

const LABELS = ["SAMPLE", "CHECK", "WROTE", "AWAIT", "SLOW"] as const;
type Label = (typeof LABELS)[number];

export interface Interval {
  /** When the clock began it, and how long it has. */
  readonly began: Nanoseconds;
  readonly allowed: Nanoseconds;
  /** The clock's interrupt, and the program's noticing it. */
  readonly response: Nanoseconds;
  /** Converting every channel. */
  readonly scan: Nanoseconds;
  /** Starting a record on its way to the tape, if that fell to this interval. */
  readonly write?: { readonly time: Nanoseconds; readonly instructions: number };
  /** When the program was ready for the next, or found that it was too slow. */
  readonly ended: Nanoseconds;
  readonly isMissed: boolean;
}

/** Calls `onInterval` as the program finishes each one's work. Returns the function that stops it. */
export function timeIntervals({ machine, program }: System, onInterval: (interval: Interval) => void): () => void {
  const addressOf = (name: string): number => addressIn(program as Program, name);
  const labelAt = new Map(LABELS.map((label) => [addressOf(label), label]));
  let passed: Partial<Record<Label, { time: Nanoseconds; count: number }>> = {};
  let [tick, began, count] = [0, 0, 0];
  let stopFollowing: (() => void) | undefined;

  function finish(ended: Nanoseconds, isMissed: boolean): void {
    const { SAMPLE, CHECK, WROTE } = passed;
    if (!SAMPLE || !CHECK) return;
    const allowed = (machine.bus.memory.readWord(addressOf("TICKS")) * SECOND) / TICKS_PER_SECOND;
    const write = WROTE && { time: WROTE.time - CHECK.time, instructions: WROTE.count - CHECK.count };
    onInterval({
      began,
      allowed,
      response: SAMPLE.time - began,
      scan: CHECK.time - SAMPLE.time,
      write,
      ended,
      isMissed,
    });
  }

  function follow({ physical, time }: InstructionEvent): void {
    count++;
    const label = labelAt.get(physical);
    if (label === undefined || (label !== "SAMPLE" && passed[label])) return;
    if (label === "SAMPLE") [passed, began] = [{}, tick];
    passed[label] = { time, count };
    if (label === "AWAIT" || label === "SLOW") finish(time, label === "SLOW");
  }

  // Following instructions is slow, so it waits until there are intervals. A match starts the first.
  const stopListening = machine.events.on("signal", ({ name, time }) => {
    if (name === "overflow") tick = time;
    if (name === "match") {
      began = time;
      passed = { SAMPLE: { time, count } };
    }
    if (name === "overflow" || name === "match") stopFollowing ??= machine.events.on("instruction", follow);
  });
  return () => {
    stopListening();
    stopFollowing?.();
  };
}
