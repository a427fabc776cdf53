/** Lays the runs of one channel on the converter's slots: moved to the nearest if at its rate, otherwise resampled. */
import { InputError } from "../../core/errors.ts";
import { MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { formatRate } from "../../formats/waveforms/statistics.ts";
import type { PackedTrace } from "../../formats/waveforms/trace.ts";
import { instantOfSample, sampleAtOrAfter } from "../feed.ts";
import { Resampler } from "./resampler.ts";

/** A rate is the converter's if it is this near, and the whole run drifts less than a tenth of a sample. */
const RATE_TOLERANCE = 1e-4;
const DRIFT_TOLERANCE = 0.1;
/** The filter's length grows with the ratio. This allows 192,000 samples/s to become 20. */
const GREATEST_DECIMATION = 10_000;
/** In microseconds: times that differ by no more are the same time, rounded twice. */
const ROUNDING = 1;

export interface Run {
  readonly trace: PackedTrace;
  /** The sample numbers that it fills: from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
  /** Where sample number `first` lies in the trace, in the trace's own samples. */
  readonly origin: number;
  readonly resampler?: Resampler;
}

export interface ChannelTiming {
  /** In time order; none overlaps another. */
  readonly runs: readonly Run[];
  readonly shift: number;
  /** In microseconds: the furthest that a later run was moved besides, which no export can undo. */
  readonly slip: number;
  /** Slots for which an earlier run already had a sample. */
  readonly overlap: number;
}

/** Times channels for a converter of the given rate. Channels of one rate share a filter. */
export function channelTimer(rate: number): (traces: readonly PackedTrace[]) => ChannelTiming {
  const resamplers = new Map<number, Resampler>();
  const nearestSlot = (instant: number): number => Math.round(instant / (MICROSECONDS_PER_SECOND / rate));

  function isAtRate({ sampleRate, length }: PackedTrace): boolean {
    const error = Math.abs(sampleRate / rate - 1);
    return error < RATE_TOLERANCE && error * length < DRIFT_TOLERANCE;
  }

  function movedRun(trace: PackedTrace, shift: number): Run {
    const first = nearestSlot(trace.start + shift);
    return { trace, first, end: first + trace.length, origin: 0 };
  }

  function resampledRun(trace: PackedTrace, shift: number): Run {
    const step = trace.sampleRate / rate;
    if (step > GREATEST_DECIMATION) {
      const excess = `${formatRate(trace.sampleRate)} samples/s, over the limit of 10,000 times the converter's ${rate}`;
      throw new InputError(`${trace.id} has ${excess}; decimate it first`);
    }
    const resampler = resamplers.get(step) ?? new Resampler(step);
    resamplers.set(step, resampler);
    const first = sampleAtOrAfter(trace.start + shift, rate);
    const origin = ((instantOfSample(first, rate) - trace.start - shift) * trace.sampleRate) / MICROSECONDS_PER_SECOND;
    const slots = Math.floor((trace.length - 1 - origin) / step + 1e-6) + 1;
    return { trace, first, end: first + Math.max(1, slots), origin, resampler };
  }

  return (traces) => {
    const inOrder = traces.toSorted((a, b) => a.start - b.start);
    const anchor = inOrder.find(isAtRate)?.start;
    const shift = anchor === undefined ? 0 : instantOfSample(nearestSlot(anchor), rate) - anchor;
    const runs: Run[] = [];
    let [slip, overlap] = [0, 0];
    for (const trace of inOrder) {
      const run = isAtRate(trace) ? movedRun(trace, shift) : resampledRun(trace, shift);
      if (!run.resampler) slip = Math.max(slip, Math.abs(instantOfSample(run.first, rate) - trace.start - shift));
      const hidden = Math.max(0, Math.min(run.end, runs.at(-1)?.end ?? -Infinity) - run.first);
      overlap += hidden;
      if (run.first + hidden === run.end) continue;
      runs.push({ ...run, first: run.first + hidden, origin: run.origin + hidden * (run.resampler?.step ?? 1) });
    }
    return { runs, shift, slip: slip > ROUNDING ? slip : 0, overlap };
  };
}

/** Fills `into` with the run's values, in the trace's own units, from sample number `first` on. */
export function readRun(run: Run, first: number, into: Float64Array): void {
  const skipped = first - run.first;
  if (run.resampler) run.resampler.resample(run.trace, run.origin, skipped, into);
  else into.set(run.trace.unpack(run.origin + skipped, run.origin + skipped + into.length));
}
