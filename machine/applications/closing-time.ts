import type { Timer } from "../../core/scheduler.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { Machine } from "../machine.ts";

/**
 * Sets the timer at which an operator asks the guest to stop, and sets it again when a snapshot is restored: that may
 * come from a run that was to end at another time, or never.
 */
export function keepClosingTime(machine: Machine, timer: Timer, time: Nanoseconds, hasAsked: () => boolean): void {
  timer.at(time);
  machine.world.snapshots.onRestore(() => {
    if (!hasAsked() && timer.due !== time) timer.at(Math.max(time, machine.now));
  });
}
