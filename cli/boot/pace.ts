/** Guest time against the wall clock. Pacing only decides when a slice runs, so it never changes the run. */
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../core/errors.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";

/** In host milliseconds: short enough that a key echoes at once, long enough that an idle guest costs little. */
const TURN = 20;

/** A host that has fallen this far behind, in milliseconds, does not race to catch up. */
const LOST_CAUSE = 500;

/** Bounds the surprise when an idle guest, whose time costs nothing, suddenly gets busy. */
export const LONGEST_SLICE = 5 * SECOND;

/** Guest seconds to the host's second. */
export function parseSpeed(text: string): number {
  const cleaned = text.trim().toLowerCase();
  const speed = cleaned === "max" ? Infinity : cleaned === "real" ? 1 : Number(cleaned.replace(/x$/, ""));
  if (speed > 0) return speed;
  throw new InputError(`"${text}" is not a pace; write max, real, or a multiple of real time such as 10 or 0.5`);
}

export class Pace {
  private fullSpeedSlice: Nanoseconds = 100 * MILLISECOND;
  /** The wall time, in milliseconds, at which the guest time so far is due. */
  private due = performance.now();
  private sliceBegan = this.due;

  /** @param speed Infinity for as fast as it will go. */
  constructor(public speed: number) {}

  /** How much guest time to run before the host has its next turn. */
  get slice(): Nanoseconds {
    return Math.ceil(Math.min(this.fullSpeedSlice, TURN * MILLISECOND * this.speed));
  }

  /** Gives the host its turn, and waits until the guest time that has just been run is due, unless in a hurry. */
  async after(ran: Nanoseconds, hurry = false): Promise<void> {
    const now = performance.now();
    const fitting = (ran * TURN) / Math.max(now - this.sliceBegan, 0.01);
    this.fullSpeedSlice = Math.max(MILLISECOND, Math.min(fitting, 4 * this.fullSpeedSlice, LONGEST_SLICE));
    this.due = hurry ? now : Math.max(this.due + ran / MILLISECOND / this.speed, now - LOST_CAUSE);
    await (this.due >= now + 1 ? sleep(this.due - now) : nextTurn());
    this.sliceBegan = performance.now();
  }
}
