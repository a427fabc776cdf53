/** Ground motion, ready for a digitizer: what a replay or the synthetic earthquake gives to the field stations. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../core/time.ts";

/** Stands where a channel has nothing to send. Conditioning never produces it; the guest knows it as 100000. */
export const NO_SAMPLE = -0x8000;
/** The same, in an Int32Array. */
export const NO_WIDE_SAMPLE = -0x80000000;

/** The largest count of a 16-bit converter. A feed with a wider range must be read into an Int32Array. */
export const DEFAULT_RANGE = 0x7fff;

export type Counts = Int16Array | Int32Array;

/** The value that marks a gap in this kind of array. */
export function gapIn(counts: Counts): number {
  return counts instanceof Int16Array ? NO_SAMPLE : NO_WIDE_SAMPLE;
}

/** The instant to which a sample number belongs. */
export function instantOfSample(sample: number, rate: number): Instant {
  return Math.round(sample * (MICROSECONDS_PER_SECOND / rate));
}

/** The number of the first sample at or after an instant. */
export function sampleAtOrAfter(instant: Instant, rate: number): number {
  const nearest = Math.round(instant / (MICROSECONDS_PER_SECOND / rate));
  return instantOfSample(nearest, rate) < instant ? nearest + 1 : nearest;
}

/** How a channel's samples were made to fit the converter: original = count x scale + offset. */
export interface Conditioning {
  readonly offset: number;
  readonly scale: number;
  /** In microseconds: how much later each sample is sent than it was taken, to fall on a slot. */
  readonly shift: number;
}

export interface FeedChannel extends Conditioning {
  readonly id: string;
  /** From 0. */
  readonly station: number;
  /** 0 vertical, 1 north, 2 east. */
  readonly component: number;
  /**
   * Fills `into` with counts, from sample number `first` on. Sample n belongs to the instant n / rate seconds after
   * 1970 began. The same numbers always give the same counts, so a feed has no state to save.
   */
  read(first: number, into: Counts): void;
}

export interface Feed {
  /** Samples a second, for every channel. */
  readonly rate: number;
  readonly channels: readonly FeedChannel[];
  /** The first sample of any channel. */
  readonly start: Instant;
  /** Just past the last sample of any channel, or Infinity. */
  readonly end: Instant;
  /** For the user: what was done to which channel, and where each is sent. */
  readonly notes: readonly string[];
}
