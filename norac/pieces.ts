/** Short runs of samples, which are what every part of the controller passes on. */
import { formatInstant } from "../core/calendar.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../core/time.ts";
import { indexAtOrAfter, type Trace, timeOfSample } from "../formats/waveforms/trace.ts";

/** Whole seconds since 1970 began. */
export type Second = number;

export function secondOf(instant: Instant): Second {
  return Math.floor(instant / MICROSECONDS_PER_SECOND);
}

export function startOf(second: Second): Instant {
  return second * MICROSECONDS_PER_SECOND;
}

/** 1988-05-10T12:34:56Z */
export function formatSecond(second: Second): string {
  return formatInstant(startOf(second)).replace(".000000", "");
}

/** In microseconds. */
export function intervalOf({ sampleRate }: Pick<Trace, "sampleRate">): number {
  return MICROSECONDS_PER_SECOND / sampleRate;
}

/** When the sample after its last is due. */
export function endOfPiece(piece: Trace): Instant {
  return timeOfSample(piece, piece.samples.length);
}

/** The samples from one instant up to, but not including, another. There may be none. */
export function pieceBetween(piece: Trace, from: Instant, to = Infinity): Trace {
  const { id, sampleRate, samples } = piece;
  const first = indexAtOrAfter(piece, samples.length, from);
  const end = indexAtOrAfter(piece, samples.length, to);
  if (first === 0 && end === samples.length) return piece;
  return { id, start: timeOfSample(piece, first), sampleRate, samples: samples.subarray(first, end) };
}

/** What is new in a piece, for a channel whose next sample is due at `due`. */
export function pieceBeyond(piece: Trace, due: Instant): Trace {
  return pieceBetween(piece, due - intervalOf(piece) / 2);
}
