/**
 * Keeps UTC as a correction to the controller's own timer, which never steps. The timer starts at the best guess of the
 * time, so it reads like an instant.
 */
import { fromOrdinalDate, type OrdinalDate, toOrdinalDate } from "../../core/calendar.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../core/time.ts";

/** With no good reading for this long, the clock is lost. */
const LONGEST_SILENCE = 3 * MICROSECONDS_PER_SECOND;
/** In microseconds. A reading that is further out is believed only when others agree with it... */
const GREATEST_SURPRISE = 50_000;
/** ...for this long, which takes three of a clock that speaks once a second. */
const CONVINCING = 1.5 * MICROSECONDS_PER_SECOND;
/** The share of a reading's error that is taken up, which smooths the jitter of its arrival. */
const GAIN = 1 / 4;

export type TimeOfYear = Omit<OrdinalDate, "year">;

export class Timekeeper {
  /** UTC less the timer, in microseconds. */
  correction = 0;
  isLost = false;
  readonly counts = { readings: 0, rejected: 0, steps: 0, losses: 0 };
  private lastGood: Instant;
  private dissent: { correction: number; since: Instant } | undefined;

  constructor(
    start: Instant,
    private readonly warn: (text: string) => void,
  ) {
    this.lastGood = start;
  }

  /** The clock said that it was `time` when the timer read `at`. */
  take(time: Instant, at: Instant): void {
    const correction = time - at;
    if (this.counts.readings === 0) this.correction = correction;
    const error = correction - this.correction;
    if (Math.abs(error) <= GREATEST_SURPRISE) {
      this.correction += Math.round(GAIN * error);
    } else if (this.isConvincing(correction, at)) {
      this.correction = correction;
      this.counts.steps++;
      this.warn(`the clock stepped by ${(error / MICROSECONDS_PER_SECOND).toFixed(3)} s`);
    } else {
      this.counts.rejected++;
      return;
    }
    this.counts.readings++;
    this.dissent = undefined;
    this.lastGood = at;
  }

  /** For a clock that gives no year: it is the one that brings the reading nearest to the time kept. */
  takeTimeOfYear(reading: TimeOfYear, at: Instant): void {
    const expected = at + this.correction;
    const { year } = toOrdinalDate(expected);
    const isTimeOfDay = reading.hour < 24 && reading.minute < 60 && reading.second < 60;
    const nearest = [year - 1, year, year + 1]
      .map((candidate) => fromOrdinalDate({ ...reading, year: candidate }))
      .filter((time) => isTimeOfDay && toOrdinalDate(time).day === reading.day)
      .sort((a, b) => Math.abs(a - expected) - Math.abs(b - expected));
    if (nearest.length === 0) this.counts.rejected++;
    else this.take(nearest[0], at);
  }

  /** Notices a clock that has fallen silent, or come back. */
  check(timer: Instant): void {
    const isLost = timer - this.lastGood > LONGEST_SILENCE;
    if (isLost && !this.isLost) {
      this.counts.losses++;
      this.warn("the clock is lost; time is kept by the controller's own timer, and the blocks are flagged");
    }
    this.isLost = isLost;
  }

  private isConvincing(correction: number, at: Instant): boolean {
    if (!this.dissent || Math.abs(correction - this.dissent.correction) > GREATEST_SURPRISE) {
      this.dissent = { correction, since: at };
    }
    return at - this.dissent.since >= CONVINCING;
  }
}
