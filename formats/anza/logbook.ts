/** What one board's records add up to: how many, when, how promptly served, and what went wrong. */
import { counted } from "../../core/numbers.ts";
import { formatDuration, type Instant, MICROSECONDS_PER_SECOND, type Nanoseconds } from "../../core/time.ts";
import { type BufferHeader, FLAGS, type Label, LONGEST_LATENCY } from "./records.ts";

function times(count: number): string {
  return count === 1 ? "once" : counted(count, "time");
}

const TROUBLES: readonly [flag: number, phrase: (count: number) => string][] = [
  [FLAGS.overrun, (count) => `an overrun stopped the board ${times(count)}`],
  [FLAGS.noMemory, (count) => `nonexistent memory stopped the board ${times(count)}`],
  [FLAGS.noSwap, (count) => `${counted(count, "buffer")} came back with no swap, for want of the clock or the power`],
  [FLAGS.followsLoss, (count) => `recording began again after a loss ${times(count)}`],
  [FLAGS.noTime, (count) => `no time was latched for ${counted(count, "buffer")}, which cannot be used`],
  [FLAGS.stampJumps, (count) => `the time stamp jumped ${times(count)}; the buffer before is left out`],
  [FLAGS.stringDisagrees, (count) => `the time string disagreed with ${counted(count, "time stamp")}`],
];

export class Logbook {
  lastSequence = -1;
  /** Buffers that can be used, and the times that they span. */
  filled = 0;
  start: Instant = Infinity;
  end: Instant = -Infinity;
  /** The worst that the receiver admitted to, in milliseconds. */
  clockError = 0;
  private notWritten = 0;
  private readonly flagged = TROUBLES.map(() => 0);
  private readonly latency = { count: 0, total: 0, longest: 0 };

  constructor(readonly label: Label) {}

  /** How long a buffer lasts, in microseconds. */
  get span(): number {
    return (this.label.slots * MICROSECONDS_PER_SECOND) / this.label.rate;
  }

  noteRecord({ sequence, flags, latency, clockError, start }: BufferHeader): void {
    this.notWritten += Math.max(0, sequence - this.lastSequence - 1);
    this.lastSequence = sequence;
    if (start !== undefined) this.clockError = Math.max(this.clockError, clockError);
    // The driver flags the first buffer too, since nothing comes before it.
    const news = sequence === 0 ? flags & ~FLAGS.followsLoss : flags;
    if (news !== 0) for (const [index, [flag]] of TROUBLES.entries()) this.flagged[index] += news & flag ? 1 : 0;
    if (this.label.board === 0 && !(flags & (FLAGS.noSwap | FLAGS.overrun | FLAGS.noMemory))) this.noteLatency(latency);
  }

  noteFilled(start: Instant): void {
    this.filled++;
    this.start = Math.min(this.start, start);
    this.end = Math.max(this.end, start + this.span);
  }

  /** "20 µs on average, 300 ms at worst", for the board that the KWV11 times. */
  describeLatency(): string | undefined {
    const { count, total, longest } = this.latency;
    if (count === 0) return undefined;
    const worst = `${longest === LONGEST_LATENCY ? "over " : ""}${formatDuration(longest)}`;
    return `${formatDuration(Math.round(total / count))} on average, ${worst} at worst`;
  }

  troubles(): string[] {
    const found = TROUBLES.flatMap(([, phrase], index) => (this.flagged[index] > 0 ? phrase(this.flagged[index]) : []));
    if (this.notWritten > 0) found.push(`${counted(this.notWritten, "buffer")} did not reach the tape`);
    if (this.clockError > 0) found.push(`the receiver's error may have reached ${this.clockError} ms`);
    return found;
  }

  private noteLatency(latency: Nanoseconds): void {
    this.latency.count++;
    this.latency.total += latency;
    this.latency.longest = Math.max(this.latency.longest, latency);
  }
}
