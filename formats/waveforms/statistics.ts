/** What a trace's values amount to, found in pieces so that a long one is never unpacked whole. */
import { inPieces, type PackedTrace } from "./trace.ts";

export interface Statistics {
  readonly count: number;
  readonly sum: number;
  readonly min: number;
  readonly max: number;
  /** The root mean square about the mean. */
  readonly deviation: number;
  readonly allWhole: boolean;
}

export function statisticsOf(traces: readonly PackedTrace[]): Statistics {
  const totals = { count: 0, sum: 0, lost: 0, squares: 0, min: Infinity, max: -Infinity, allWhole: true };
  let origin: number | undefined;
  for (const { samples } of inPieces(traces)) {
    // Squares are taken about the first sample, so that a large offset does not drown them.
    origin ??= samples[0];
    for (let i = 0; i < samples.length; i++) {
      const value = samples[i];
      // Neumaier's summation: keep what each addition rounds away.
      const sum = totals.sum + value;
      totals.lost += Math.abs(totals.sum) >= Math.abs(value) ? totals.sum - sum + value : value - sum + totals.sum;
      totals.sum = sum;
      totals.squares += (value - origin) * (value - origin);
      if (value < totals.min) totals.min = value;
      if (value > totals.max) totals.max = value;
      if (value !== Math.floor(value)) totals.allWhole = false;
    }
    totals.count += samples.length;
  }
  const { count, min, max, allWhole } = totals;
  const sum = totals.sum + totals.lost;
  const variance = totals.squares / count - (sum / count - (origin ?? 0)) ** 2;
  return { count, sum, min, max, deviation: Math.sqrt(Math.max(0, variance)), allWhole };
}

/** A rate to seven figures, which is all that most formats store. */
export function formatRate(rate: number): string {
  return String(Number(rate.toPrecision(7)));
}
