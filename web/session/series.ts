/** One trace of the timeline: a value that changes in steps, as on a logic analyser. */
import type { Nanoseconds } from "../../core/time.ts";
import type { Bar, Window } from "./views.ts";

/** At ten stations' rate of DMA this is about half a minute, in 8 MB. */
export const MOST_CHANGES = 500_000;

export class Series {
  /** What happened before this has been forgotten. */
  beginning: Nanoseconds = 0;
  private times: Nanoseconds[] = [];
  private values: number[] = [];

  /** A rerun tells of the same changes again, and they are passed over. */
  set(time: Nanoseconds, value: number): void {
    const { times, values } = this;
    const last = times.length - 1;
    if (last >= 0 && time <= times[last]) {
      if (time === times[last]) values[last] = value;
      return;
    }
    times.push(time);
    values.push(value);
    if (times.length < MOST_CHANGES) return;
    this.times = times.slice(MOST_CHANGES / 4);
    this.values = values.slice(MOST_CHANGES / 4);
    this.beginning = this.times[0];
  }

  /** As `set` to zero, but a rise at this same instant stays on record. */
  drop(time: Nanoseconds): void {
    this.set(time === this.times.at(-1) && this.values.at(-1) !== 0 ? time + 0.5 : time, 0);
  }

  /** The value is 1 for a while. A pulse that begins during the last one makes that longer. */
  pulse(time: Nanoseconds, duration: Nanoseconds): void {
    const last = this.times.length - 1;
    if (last >= 0 && time <= this.times[last]) {
      this.times[last] = Math.max(this.times[last], time + duration);
      return;
    }
    this.set(time, 1);
    this.set(time + duration, 0);
  }

  forgetAfter(time: Nanoseconds): void {
    const kept = this.indexAt(time) + 1;
    this.times.length = kept;
    this.values.length = kept;
  }

  /** Whether the value is ever above zero in this window, its ends included. */
  isActive({ from, to }: Window): boolean {
    const first = Math.max(0, this.indexAt(from));
    for (let index = this.indexAt(to); index >= first; index--) if (this.values[index] > 0) return true;
    return false;
  }

  /** When the value next rises from zero after `time`, or last did so before it. */
  rise(time: Nanoseconds, direction: 1 | -1): Nanoseconds | undefined {
    const { times, values } = this;
    const first = direction > 0 ? this.indexAt(time) + 1 : this.indexAt(time - 1);
    for (let index = first; index >= 0 && index < times.length; index += direction) {
      if (values[index] > 0 && !values[index - 1]) return times[index];
    }
    return undefined;
  }

  /** The stretches above zero. Those of one value that are closer than `grain` become one, so there are never many. */
  bars({ from, to }: Window, grain: Nanoseconds): Bar[] {
    const { times, values } = this;
    const bars: Bar[] = [];
    const latest: { from: Nanoseconds; to: Nanoseconds; value: number }[] = [];
    for (let index = Math.max(0, this.indexAt(from)); index < times.length && times[index] < to; index++) {
      const value = values[index];
      if (value === 0) continue;
      const end = Math.min(times[index + 1] ?? to, to);
      if (latest[value] && times[index] - latest[value].to < grain) {
        latest[value].to = end;
      } else {
        latest[value] = { from: Math.max(times[index], from), to: end, value };
        bars.push(latest[value]);
      }
    }
    return bars;
  }

  /** Of the last change at or before `time`, or -1. */
  private indexAt(time: Nanoseconds): number {
    let [low, high] = [0, this.times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
