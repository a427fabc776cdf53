/** The last stretch of what the guest has recorded, decoded from its tape or disk and thinned for drawing. */
import { formatInstant } from "../../core/calendar.ts";
import {
  elapsedBetween,
  type Instant,
  instantAfter,
  MICROSECONDS_PER_SECOND,
  type Nanoseconds,
  SECOND,
} from "../../core/time.ts";
import { byChannel, endOf, packed, type Trace, timeOfSample } from "../../formats/waveforms/trace.ts";
import type { System } from "../../machine/applications/application.ts";
import type { SeismogramView } from "./views.ts";

const SPAN = 20 * SECOND;

/** How much blank paper there may be after the last sample. */
const LONGEST_LEAD = 3 * SECOND;

/** A long recording that is read in one go is not held whole. */
const PIECES_BETWEEN_PRUNINGS = 5000;

/** Each is drawn by its least and greatest sample. It is longer than a sample of any recorder's short-period data. */
const SLICE_SECONDS = 0.04;
const SLICES = SPAN / SECOND / SLICE_SECONDS;

export class Seismograms {
  private read: (() => Iterable<Trace>) | undefined;
  private readAt: Nanoseconds = 0;
  private pieces: Trace[] = [];
  /** Just past the last sample. */
  private latest: Instant | undefined;
  /** A channel keeps its place while it is silent. */
  private readonly ids = new Set<string>();

  constructor(private readonly system: System) {}

  /** The recording may now turn out otherwise, so it must be read again. */
  forget(): void {
    this.read = undefined;
    this.pieces = [];
    this.latest = undefined;
  }

  view(): SeismogramView {
    const { now, world } = this.system.machine;
    this.catchUp();
    // The picture moves with the clock, but never leaves the recording behind: a playback's time is not the guest's.
    const latest = elapsedBetween(world.powerOn, this.latest ?? world.powerOn);
    const end = Math.min(Math.max(now, latest), latest + LONGEST_LEAD);
    const from = end < 0 ? end - SPAN : Math.max(0, end - SPAN);
    const first = Math.ceil(from / SECOND / SLICE_SECONDS) * SLICE_SECONDS;
    const start = instantAfter(world.powerOn, first * SECOND);
    const channels = byChannel(this.pieces);
    return {
      origin: formatInstant(world.powerOn),
      times: Array.from({ length: 2 * SLICES }, (_, point) => first + (point * SLICE_SECONDS) / 2),
      channels: [...this.ids].map((id) => ({ id, values: outline(channels.get(id) ?? [], start) })),
    };
  }

  private catchUp(): void {
    const { machine } = this.system;
    if (machine.now < this.readAt) this.forget();
    this.readAt = machine.now;
    this.read ??= this.system.openMonitor?.() ?? this.system.openRecording?.({ raw: true });
    let count = 0;
    for (const piece of this.read?.() ?? []) {
      this.ids.add(piece.id);
      this.latest = Math.max(this.latest ?? -Infinity, endOf(packed(piece)));
      this.pieces.push({ ...piece, samples: piece.samples.slice() });
      if (++count % PIECES_BETWEEN_PRUNINGS === 0) this.prune();
    }
    this.prune();
  }

  private prune(): void {
    const oldest = instantAfter(this.latest ?? 0, -SPAN);
    this.pieces = this.pieces.filter((piece) => endOf(packed(piece)) > oldest);
  }
}

function outline(pieces: readonly Trace[], start: Instant): (number | null)[] {
  const extremes = new Array<number | null>(2 * SLICES).fill(null);
  for (const piece of pieces) {
    const sliceOf = (index: number): number =>
      Math.floor((timeOfSample(piece, index) - start) / (SLICE_SECONDS * MICROSECONDS_PER_SECOND));
    for (const [index, sample] of piece.samples.entries()) {
      // A slow channel's sample is held until the next, so that its line is not broken.
      const last = Math.min(SLICES - 1, Math.max(sliceOf(index), sliceOf(index + 1) - 1));
      for (let slice = Math.max(0, sliceOf(index)); slice <= last; slice++) {
        extremes[2 * slice] = Math.min(extremes[2 * slice] ?? sample, sample);
        extremes[2 * slice + 1] = Math.max(extremes[2 * slice + 1] ?? sample, sample);
      }
    }
  }
  const known = extremes.filter((value) => value !== null);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const reach = Math.max(1, ...known.map((value) => Math.abs(value - mean)));
  return extremes.map((value) => (value === null ? null : (value - mean) / reach));
}
