/** Band-limited resampling by a Kaiser-windowed sinc. It delays nothing, and works on any piece of a trace alone. */
import type { PackedTrace } from "../../formats/waveforms/trace.ts";

/** About 80 dB of rejection. */
const KAISER_BETA = 8;
/** `reach` is in samples of the slower rate, each way; `cutoff` is a share of its Nyquist frequency. */
const INTERPOLATING = { reach: 16, cutoff: 1 };
const ANTI_ALIAS = { reach: 24, cutoff: 0.9 };
/** Positions are rounded to this many parts of a sample of the slower rate. */
const PHASES = 4000;
/** Where a sample becomes many, the filter finds at least this many points, and straight lines join them. */
const POINTS_PER_SAMPLE = 40;
/** The taps of any one phase add up, ignoring signs, to less than this. */
export const GREATEST_GAIN = 3;

/** The modified Bessel function I0. */
function bessel(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

export class Resampler {
  /** In input samples, each way. */
  readonly reach: number;
  /** The filter finds every `stride`th output. */
  readonly stride: number;
  private readonly cutoff: number;
  private readonly phases: number;
  /** Made when first used: a simple ratio of rates needs only a few. */
  private readonly tapsByPhase: (Float64Array | undefined)[];

  /** `step` is the number of input samples for each output. */
  constructor(readonly step: number) {
    const { reach, cutoff } = step > 1 ? ANTI_ALIAS : INTERPOLATING;
    const stretch = Math.max(1, step);
    this.reach = Math.ceil(reach * stretch);
    this.cutoff = cutoff / stretch;
    this.phases = Math.ceil(PHASES / stretch);
    this.stride = Math.max(1, Math.floor(1 / step / POINTS_PER_SAMPLE));
    this.tapsByPhase = new Array(this.phases + 1).fill(undefined);
  }

  /** Fills `into` from output number `first` on. Output n lies `origin` + n x step samples into the trace. */
  resample(trace: PackedTrace, origin: number, first: number, into: Float64Array): void {
    const { stride } = this;
    if (stride === 1) {
      this.points(trace, origin, first, into);
      return;
    }
    const firstPoint = Math.floor(first / stride);
    const lead = first - firstPoint * stride;
    const points = new Float64Array(Math.ceil((lead + into.length) / stride) + 1);
    this.points(trace, origin, firstPoint, points);
    for (let i = 0; i < into.length; i++) {
      const place = (lead + i) / stride;
      const before = Math.floor(place);
      into[i] = points[before] + (place - before) * (points[before + 1] - points[before]);
    }
  }

  /** The same for every `stride`th output alone, from output `first` x stride on. */
  points(trace: PackedTrace, origin: number, first: number, into: Float64Array): void {
    const spacing = this.step * this.stride;
    const start = Math.floor(origin + first * spacing);
    const end = Math.floor(origin + (first + into.length - 1) * spacing);
    const input = heldAtEnds(trace, start - this.reach + 1, end + this.reach + 1);
    for (let i = 0; i < into.length; i++) {
      const position = origin + (first + i) * spacing;
      const whole = Math.floor(position);
      const taps = this.taps(Math.floor((position - whole) * this.phases + 0.5));
      into[i] = convolve(taps, input, whole - start);
    }
  }

  private taps(phase: number): Float64Array {
    this.tapsByPhase[phase] ??= this.design(phase / this.phases);
    return this.tapsByPhase[phase];
  }

  private design(fraction: number): Float64Array {
    const taps = new Float64Array(2 * this.reach).map((_, index) => {
      const distance = index - this.reach + 1 - fraction;
      const angle = Math.PI * this.cutoff * distance;
      const window = bessel(KAISER_BETA * Math.sqrt(1 - (distance / this.reach) ** 2));
      return window * (angle === 0 ? 1 : Math.sin(angle) / angle);
    });
    // With a gain of exactly one at every phase, an offset leaves no ripple.
    const gain = taps.reduce((sum, tap) => sum + tap);
    return taps.map((tap) => tap / gain);
  }
}

/** Two sums at once, since each addition must wait for the one before it. */
function convolve(taps: Float64Array, input: Float64Array, at: number): number {
  let even = 0;
  let odd = 0;
  for (let tap = 0, i = at | 0; tap < taps.length; tap += 2, i += 2) {
    even += taps[tap] * input[i];
    odd += taps[tap + 1] * input[i + 1];
  }
  return even + odd;
}

/** Samples `from` up to `to`, where those beyond either end of the trace repeat its end. */
export function heldAtEnds(trace: PackedTrace, from: number, to: number): Float64Array {
  const first = Math.max(0, Math.min(from, trace.length - 1));
  const inside = trace.unpack(first, Math.max(first + 1, Math.min(to, trace.length)));
  const lead = Math.max(0, first - from);
  const values = new Float64Array(to - from).fill(inside[0], 0, lead);
  if (lead < values.length) values.set(inside, lead);
  return values.fill(inside[inside.length - 1], lead + inside.length);
}
