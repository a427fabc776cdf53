/** The last stretch of what the guest has recorded, decoded from its tape or disk and thinned for drawing. */
import { instantAfter, MICROSECONDS_PER_SECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import { byChannel, type Trace, timeOfSample } from "../../formats/waveforms/trace.ts";
import type { System } from "../../machine/applications/application.ts";
import type { SeismogramView } from "./views.ts";

const SPAN = 20 * SECOND;

/** Each is drawn by its least and greatest sample. It is longer than a sample of any recorder's short-period data. */
const SLICE_SECONDS = 0.04;
const SLICES = SPAN / SECOND / SLICE_SECONDS;

export class Seismograms {
  private read: (() => Iterable<Trace>) | undefined;
  private readAt: Nanoseconds = 0;
  private pieces: Trace[] = [];
  /** A channel keeps its place while it is silent. */
  private readonly ids = new Set<string>();

  constructor(private readonly system: System) {}

  /** The recording may now turn out otherwise, so it must be read again. */
  forget(): void {
    this.read = undefined;
    this.pieces = [];
  }

  view(): SeismogramView {
    const { now, world } = this.system.machine;
    const first = Math.max(0, Math.ceil((now - SPAN) / SECOND / SLICE_SECONDS)) * SLICE_SECONDS;
    const start = instantAfter(world.powerOn, first * SECOND);
    this.catchUp(start);
    const channels = byChannel(this.pieces);
    return {
      times: Array.from({ length: 2 * SLICES }, (_, point) => first + (point * SLICE_SECONDS) / 2),
      channels: [...this.ids].map((id) => ({ id, values: outline(channels.get(id) ?? [], start) })),
    };
  }

  private catchUp(start: number): void {
    const { machine, openRecording } = this.system;
    if (machine.now < this.readAt) this.forget();
    this.readAt = machine.now;
    this.read ??= openRecording?.({ raw: true });
    const isRecent = (piece: Trace): boolean => timeOfSample(piece, piece.samples.length) > start;
    this.pieces = this.pieces.filter(isRecent);
    for (const piece of this.read?.() ?? []) {
      this.ids.add(piece.id);
      if (isRecent(piece)) this.pieces.push({ ...piece, samples: piece.samples.slice() });
    }
  }
}

function outline(pieces: readonly Trace[], start: number): (number | null)[] {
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
