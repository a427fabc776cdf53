/** The alternating supply, whose cycles both clocks can count. Cycle 0 begins at power-on. */
import * as z from "zod";
import { type Nanoseconds, SECOND } from "../../core/time.ts";

export const mainsSetting = z.literal([50, 60]).default(60).describe("The frequency of the mains, in hertz");

export function timeOfCycle(cycle: number, hertz: number): Nanoseconds {
  // Whole seconds are taken apart, so that the product stays exact in a long run.
  return Math.floor(cycle / hertz) * SECOND + Math.round(((cycle % hertz) * SECOND) / hertz);
}

/** The last cycle to have begun at or before `time`. */
export function cycleAt(time: Nanoseconds, hertz: number): number {
  const nearest = Math.round((time / SECOND) * hertz);
  return timeOfCycle(nearest, hertz) <= time ? nearest : nearest - 1;
}
