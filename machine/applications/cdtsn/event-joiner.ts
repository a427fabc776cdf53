/** Joins events into one recording. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { type TimeSeriesFile, tracesOf } from "../../../formats/cdtsn/time-series-file.ts";
import { endOf, packed, partBetween, type Trace } from "../../../formats/waveforms/trace.ts";

export function between(piece: Trace, from: Instant, to = Infinity): Trace | undefined {
  const { start, length, unpack } = partBetween(packed(piece), from, to);
  return length > 0 ? { ...piece, start, samples: unpack(0, length) } : undefined;
}

/** An event's leader may repeat the end of the one before. Given events in order, this passes each sample once. */
export class EventJoiner {
  private readonly ends = new Map<string, Instant>();

  constructor(private readonly raw: boolean) {}

  *newIn(event: TimeSeriesFile): Generator<Trace> {
    for (const whole of tracesOf(event, this.raw)) {
      const halfSample = MICROSECONDS_PER_SECOND / whole.sampleRate / 2;
      const piece = between(whole, (this.ends.get(whole.id) ?? -Infinity) - halfSample);
      if (!piece) continue;
      this.ends.set(piece.id, endOf(packed(piece)));
      yield piece;
    }
  }
}
