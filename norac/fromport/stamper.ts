/**
 * Times one channel's samples by when they arrive, and lays them on the grid that all digitizers of their rate share.
 *
 * A piece's lag is how far the timer was ahead of the digitizer's own time when it came, less the known delay. A line
 * can only add to that, so the least lag around a piece is the true one. As a crystal drifts the lag creeps, and a
 * sample is dropped or repeated whenever that has put the channel most of a sample off.
 */
import { type Instant, MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { arrayFor, type Samples, type Trace } from "../../formats/waveforms/trace.ts";
import { instantOfSample } from "../../telemetry/feed.ts";
import { endOfPiece, intervalOf } from "../pieces.ts";

export interface Stamping {
  /** In microseconds, from the taking of a sample to the earliest that it can arrive. */
  readonly delay: number;
  /** The digitizer's own time shows what has been lost, so a longer lag means a slow line and not a gap. */
  readonly keepsCount: boolean;
}

export interface Arrival {
  /** By the timer. */
  readonly at: Instant;
  /** By the piece's own time: when the newest sample that had then arrived was taken. */
  readonly newest: Instant;
}

/** A piece is held this long, to see whether those after it come more promptly. */
export const HOLD = 2 * MICROSECONDS_PER_SECOND;
/** More than any crystal drifts from the timer. */
const FASTEST_CREEP = 300e-6;
/** A longer lag that lasts this long is believed even of a digitizer that keeps count: it has been reset. */
const PATIENCE = 60 * MICROSECONDS_PER_SECOND;
/** In sample intervals. Over a half, so that the jitter of a lag does not undo a slip. */
const SLIP_AT = 0.65;
/** In sample intervals. An error this large is more than one slip can mend. */
const JUMP_AT = 1.5;
/** A piece that comes this close to when the next was due is on time. */
const PUNCTUAL = 0.1 * MICROSECONDS_PER_SECOND;

interface Held {
  readonly piece: Trace;
  readonly at: Instant;
  lag: number;
  /** The digitizer's time leaps ahead after it. */
  endsRun?: boolean;
}

export class Stamper {
  private readonly held: Held[] = [];
  private settled: { lag: number; at: Instant; longerSince?: Instant } | undefined;
  /** What is being added to the digitizer's times. */
  private shift = Number.NaN;
  /** By the digitizer's time: where the last piece ended. */
  private end = Number.NaN;

  constructor(
    private readonly stamping: Stamping,
    private readonly emit: (piece: Trace, hasSlipped: boolean) => void,
  ) {}

  take(piece: Trace, { at, newest }: Arrival): void {
    this.held.push({ piece, at, lag: at - this.stamping.delay - newest });
  }

  /** Hands on what arrived by this reading of the timer. `correction` turns the timer into UTC. */
  release(by: Instant, correction: number): void {
    const { held } = this;
    if (held.length === 0 || held[0].at > by) return;
    for (let i = held.length - 2; i >= 0; i--) {
      held[i].endsRun = hasLeapt(held[i], held[i + 1]);
      if (!held[i].endsRun) held[i].lag = Math.min(held[i].lag, held[i + 1].lag);
    }
    const waiting = held.findIndex(({ at }) => at > by);
    for (const ready of held.splice(0, waiting < 0 ? held.length : waiting)) this.place(ready, correction);
  }

  /** A piece that is dated too early, but comes just when the next was due, is no repeat: its clock has been set back. */
  private followSetting({ piece, lag, endsRun }: Held): void {
    const { settled } = this;
    const step = this.end - piece.start;
    this.end = endOfPiece(piece);
    if (!settled || endsRun || !(step > 2 * PUNCTUAL) || Math.abs(lag - settled.lag - step) > PUNCTUAL) return;
    settled.lag += step;
    this.shift += step;
  }

  private place(held: Held, correction: number): void {
    this.followSetting(held);
    const { piece, at, lag: observed } = held;
    const interval = intervalOf(piece);
    const before = this.settled?.lag ?? Number.NaN;
    const lag = this.settle(observed, at, interval);
    const error = (lag + correction - this.shift) / interval;
    const hasJumped = !(Math.abs(error) < JUMP_AT) || (lag - before > interval / 2 && error > SLIP_AT);
    const slip = hasJumped || Math.abs(error) < SLIP_AT ? 0 : Math.sign(error);
    const slot = Math.round((piece.start + (hasJumped ? lag + correction : this.shift)) / interval);
    this.shift = (slot + slip) * interval - piece.start;
    const { id, sampleRate, samples } = piece;
    this.emit(
      { id, start: instantOfSample(slot, sampleRate), sampleRate, samples: slipped(samples, slip) },
      slip !== 0,
    );
  }

  /** A shorter lag is always believed. A longer one is believed only as fast as a crystal could have made it. */
  private settle(observed: number, at: Instant, interval: number): number {
    const { settled } = this;
    const crept = settled ? settled.lag + FASTEST_CREEP * (at - settled.at) : Infinity;
    const longerSince = observed - crept > interval / 2 ? (settled?.longerSince ?? at) : undefined;
    const isBelieved = longerSince !== undefined && at - longerSince >= (this.stamping.keepsCount ? PATIENCE : 0);
    this.settled = isBelieved ? { lag: observed, at } : { lag: Math.min(observed, crept), at, longerSince };
    return this.settled.lag;
  }
}

/** A digitizer whose own clock has been set ahead says nothing of what came before. */
function hasLeapt(before: Held, after: Held): boolean {
  const skipped = after.piece.start - endOfPiece(before.piece);
  return skipped > after.at - before.at + HOLD && after.lag < before.lag - HOLD;
}

/** With the first sample repeated, or dropped. */
function slipped(samples: Samples, slip: number): Samples {
  if (slip <= 0) return slip < 0 ? samples.subarray(1) : samples;
  const longer = arrayFor([samples], samples.length + 1);
  longer.set(samples, 1);
  longer[0] = samples[0];
  return longer;
}
