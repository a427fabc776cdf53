/** The outline of a channel, in memory that does not grow: the least and greatest value in each slice of time. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { type Trace, timeOfSample } from "../trace.ts";

/** At least half as many are in use, which is more than one for each pixel. */
const MOST_SLICES = 2400;
/** In sample intervals or slices, whichever is longer: a step greater than this is a gap. */
const LONGEST_STEP = 1.5;

export interface Slice {
  readonly time: Instant;
  readonly min: number;
  readonly max: number;
}

export class Envelope {
  start: Instant;
  end: Instant;
  min = Infinity;
  max = -Infinity;
  private sum = 0;
  private count = 0;
  private readonly origin: Instant;
  private interval: number;
  /** In microseconds. It doubles whenever the slices would be too many. */
  private width: number;
  private slices = new Map<number, { min: number; max: number }>();

  constructor(first: Trace) {
    this.start = this.end = this.origin = first.start;
    this.width = this.interval = MICROSECONDS_PER_SECOND / first.sampleRate;
  }

  get mean(): number {
    return this.sum / this.count;
  }

  add(piece: Trace): void {
    const { samples } = piece;
    const interval = MICROSECONDS_PER_SECOND / piece.sampleRate;
    this.interval = Math.max(this.interval, interval);
    this.start = Math.min(this.start, piece.start);
    this.end = Math.max(this.end, timeOfSample(piece, samples.length));
    while (this.end - this.start > MOST_SLICES * this.width) this.widen();

    const lead = piece.start - this.origin + interval / 2;
    for (let i = 0; i < samples.length; ) {
      const index = Math.floor((lead + i * interval) / this.width);
      const nextSliceAt = Math.ceil(((index + 1) * this.width - lead) / interval);
      const stop = Math.min(samples.length, Math.max(i + 1, nextSliceAt));
      let min = samples[i];
      let max = min;
      let sum = 0;
      for (; i < stop; i++) {
        if (samples[i] < min) min = samples[i];
        if (samples[i] > max) max = samples[i];
        sum += samples[i];
      }
      this.sum += sum;
      this.include(index, min, max);
    }
    this.count += samples.length;
  }

  /** The slices in time order, split at every gap wide enough to see. */
  stretches(): Slice[][] {
    const stretches: Slice[][] = [];
    let last = -Infinity;
    for (const [index, { min, max }] of [...this.slices].sort(([a], [b]) => a - b)) {
      const time = this.origin + index * this.width + Math.max(0, this.width - this.interval) / 2;
      if (time - last > LONGEST_STEP * Math.max(this.width, this.interval)) stretches.push([]);
      stretches[stretches.length - 1].push({ time, min, max });
      last = time;
    }
    return stretches;
  }

  private include(index: number, min: number, max: number): void {
    const slice = this.slices.get(index) ?? { min, max };
    slice.min = Math.min(slice.min, min);
    slice.max = Math.max(slice.max, max);
    this.slices.set(index, slice);
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
  }

  private widen(): void {
    const narrow = this.slices;
    this.slices = new Map();
    this.width *= 2;
    for (const [index, { min, max }] of narrow) this.include(Math.floor(index / 2), min, max);
  }
}
