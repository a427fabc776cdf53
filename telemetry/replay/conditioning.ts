/** Fits a channel's values to the converter, changing as little as will do, and undoes that for an export. */
import { statisticsOf } from "../../formats/waveforms/statistics.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import type { Conditioning } from "../feed.ts";
import { GREATEST_GAIN, heldAtEnds } from "./resampler.ts";
import type { Run } from "./runs.ts";

/** Rounding adds 0.29 counts RMS, so a resampled channel of this many counts RMS stays within 0.25%. */
const ENOUGH_DEVIATION = 128;
/** Far finer than any seismogram needs, and keeps the gain finite. */
const FINEST_SCALE = 2 ** -200;
const POINTS_AT_ONCE = 512;
/** A peak can lie this much above the points on either side of it, when the filter finds only some. */
const PEAK_MARGIN = 0.001;

interface Extremes {
  min: number;
  max: number;
}

/** Scales are powers of two, and offsets multiples of them, so that undoing them rounds nothing. */
export function fitToConverter(
  runs: readonly Run[],
  range: number,
  largestMean = Infinity,
): Omit<Conditioning, "shift"> {
  const statistics = statisticsOf(runs.map((run) => run.trace));
  const extremes = { min: statistics.min, max: statistics.max };
  for (const run of runs) includeOvershoot(run, extremes);
  const { min, max } = extremes;

  const isResampled = runs.some((run) => run.resampler !== undefined) && statistics.deviation > 0;
  const fineEnough = isResampled ? 2 ** Math.floor(Math.log2(statistics.deviation / ENOUGH_DEVIATION)) : 1;
  const finestThatFits = 2 ** Math.ceil(Math.log2((max - min || Math.abs(max)) / (2 * range)));
  let scale = Math.max(FINEST_SCALE, statistics.allWhole ? Math.min(1, fineEnough) : 0);
  if (max > min || !statistics.allWhole) scale = Math.max(scale, finestThatFits);
  while (Math.ceil(max / scale) - Math.floor(min / scale) > 2 * range) scale *= 2;

  // Any offset between these two will do. Failing none at all, take the one nearest the mean.
  const [least, greatest] = [Math.ceil(max / scale) - range, Math.floor(min / scale) + range];
  const mean = Math.round(statistics.sum / statistics.count / scale);
  const mayKeepMean = Math.abs(mean) <= largestMean;
  if (mayKeepMean && least <= 0 && greatest >= 0) return { offset: 0, scale };
  // Fractions are scaled in any case, and an offset is not worth a single bit more.
  if (mayKeepMean && !statistics.allWhole && Math.max(max, -min) <= 2 * scale * range)
    return { offset: 0, scale: 2 * scale };
  return { offset: scale * Math.max(least, Math.min(greatest, mean)), scale };
}

/** A resampled curve swings past its samples. Only the stretches loud enough to set a record are resampled to see. */
function includeOvershoot({ trace, first, end, origin, resampler }: Run, extremes: Extremes): void {
  if (!resampler) return;
  const spacing = resampler.step * resampler.stride;
  const count = Math.ceil((end - first - 1) / resampler.stride) + 1;
  const margin = resampler.stride > 1 ? PEAK_MARGIN * (extremes.max - extremes.min) : 0;
  for (let point = 0; point < count; point += POINTS_AT_ONCE) {
    const points = new Float64Array(Math.min(POINTS_AT_ONCE, count - point));
    const from = Math.floor(origin + point * spacing) - resampler.reach;
    const near = extremesOf(heldAtEnds(trace, from, from + Math.ceil(points.length * spacing) + 2 * resampler.reach));
    const [middle, swing] = [(near.max + near.min) / 2, (GREATEST_GAIN * (near.max - near.min)) / 2];
    if (middle - swing >= extremes.min && middle + swing <= extremes.max) continue;
    resampler.points(trace, origin, point, points);
    const found = extremesOf(points);
    extremes.min = Math.min(extremes.min, found.min - margin);
    extremes.max = Math.max(extremes.max, found.max + margin);
  }
}

function extremesOf(values: Float64Array): Extremes {
  const extremes = { min: Infinity, max: -Infinity };
  for (let i = 0; i < values.length; i++) {
    if (values[i] < extremes.min) extremes.min = values[i];
    if (values[i] > extremes.max) extremes.max = values[i];
  }
  return extremes;
}

/** A piece of recorded counts, with no gap in it, back in the units and at the times of the seismogram replayed. */
export function undoConditioning(piece: Trace, { offset, scale, shift }: Conditioning): Trace {
  const start = piece.start - shift;
  if (offset === 0 && scale === 1) return { ...piece, start };
  const values = new Float64Array(piece.samples.length);
  let allIntegers = Number.isInteger(offset) && Number.isInteger(scale);
  for (let i = 0; i < values.length; i++) {
    values[i] = piece.samples[i] * scale + offset;
    if (values[i] !== (values[i] | 0)) allIntegers = false;
  }
  return { ...piece, start, samples: allIntegers ? new Int32Array(values) : values };
}
