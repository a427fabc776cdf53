/** Compares every sample on the tape with what the field stations sent. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import type { FilledBuffer } from "../../../formats/anza/reader.ts";
import { COMPONENTS } from "../../../formats/anza/records.ts";
import { type Feed, type FeedChannel, NO_SAMPLE, sampleAtOrAfter } from "../../../telemetry/feed.ts";
import { placeOf } from "./recording.ts";

/** Longer than any row. */
const SAMPLES_AT_ONCE = 1024;

/** The account of one board. Give it the board's buffers in order, and then close it. */
export class Audit {
  sent = 0;
  recorded = 0;
  wrong = 0;
  /** Sent, with nothing on the tape in their place. */
  lost = 0;
  private readonly channels: (FeedChannel | undefined)[] = [];
  private readonly expected = new Int16Array(SAMPLES_AT_ONCE);
  /** The number of the first sample that has yet to be accounted for. */
  private next: number;

  /** @param from When the board began to record. */
  constructor(
    private readonly feed: Feed,
    from: Instant,
  ) {
    for (const channel of feed.channels) this.channels[placeOf(channel)] = channel;
    this.next = sampleAtOrAfter(from, feed.rate);
  }

  /** The end of what has been accounted for. */
  get reached(): Instant {
    return (this.next * MICROSECONDS_PER_SECOND) / this.feed.rate;
  }

  check({ label, start, samples }: FilledBuffer): void {
    this.loseUntil(start);
    const first = sampleAtOrAfter(start, this.feed.rate);
    const expected = this.expected.subarray(0, label.slots);
    for (let place = 0; place < label.stations * COMPONENTS; place++) {
      const channel = this.channels[place];
      if (channel) channel.read(first, expected);
      else expected.fill(NO_SAMPLE);
      this.compare(expected, samples, place * label.rowWords);
    }
    this.next = Math.max(this.next, first + label.slots);
  }

  /** Whatever was sent from the last buffer until `end` is lost. */
  loseUntil(end: Instant): void {
    const missing = this.countSent(this.reached, end);
    this.sent += missing;
    this.lost += missing;
    this.next = Math.max(this.next, sampleAtOrAfter(end, this.feed.rate));
  }

  countSent(from: Instant, to: Instant): number {
    const { feed } = this;
    const [start, end] = [Math.max(from, feed.start), Math.min(to, feed.end)];
    if (end <= start) return 0;
    const last = sampleAtOrAfter(end, feed.rate);
    let count = 0;
    for (let first = sampleAtOrAfter(start, feed.rate); first < last; first += SAMPLES_AT_ONCE) {
      const samples = this.expected.subarray(0, Math.min(SAMPLES_AT_ONCE, last - first));
      for (const channel of feed.channels) {
        channel.read(first, samples);
        for (let slot = 0; slot < samples.length; slot++) if (samples[slot] !== NO_SAMPLE) count++;
      }
    }
    return count;
  }

  private compare(expected: Int16Array, samples: Int16Array, row: number): void {
    let right = 0;
    let lost = 0;
    let stray = 0;
    let changed = 0;
    for (let slot = 0; slot < expected.length; slot++) {
      const sent = expected[slot];
      const found = samples[row + slot];
      if (sent === found) right += sent === NO_SAMPLE ? 0 : 1;
      else if (found === NO_SAMPLE) lost++;
      else if (sent === NO_SAMPLE) stray++;
      else changed++;
    }
    this.sent += right + lost + changed;
    this.recorded += right + stray + changed;
    this.wrong += stray + changed;
    this.lost += lost;
  }
}
