/** Turns what the guest has filed back into seismograms. */
import type { ByteStore } from "../../../core/storage.ts";
import type { Instant } from "../../../core/time.ts";
import { readLongPeriodFile } from "../../../formats/cdtsn/long-period-file.ts";
import { countsOf, readTimeSeriesFile, type TimeSeriesFile } from "../../../formats/cdtsn/time-series-file.ts";
import { endOf, packed, partBetween, type Trace } from "../../../formats/waveforms/trace.ts";
import { undoConditioning } from "../../../telemetry/replay/conditioning.ts";
import { type EventFile, filesOn } from "./disk.ts";
import { eventsOf, type Run } from "./run.ts";

/** The lab shows no more than this many seconds. */
const MONITORED_SECONDS = 25;

export function readEvent({ file }: EventFile): TimeSeriesFile {
  return readTimeSeriesFile(file.read(), file.name);
}

export function tracesOf({ waveforms }: TimeSeriesFile, raw = false): Trace[] {
  return waveforms.flatMap((waveform) =>
    countsOf(waveform).map((piece) => (raw ? piece : undoConditioning(piece, waveform.source))),
  );
}

/** A day's file may hold an earlier run's data too, which is left out. */
export function longPeriodOf({ disk, ground, powerOn, machine }: Run, raw = false): Trace[] {
  const end = powerOn + machine.now / 1000;
  const pieces = dayFilesOn(disk).flatMap((piece) => {
    const channel = ground.channels.get(piece.id);
    const part = channel && between({ ...piece, id: channel.id }, powerOn, end);
    return part ? [raw ? part : undoConditioning(part, channel)] : [];
  });
  return pieces.sort((one, other) => one.start - other.start);
}

function dayFilesOn(disk: ByteStore): Trace[] {
  return filesOn(disk).flatMap((file) => (file.name.endsWith(".SRO") ? readLongPeriodFile(file.read()) : []));
}

function between(piece: Trace, from: Instant, to = Infinity): Trace | undefined {
  const { start, length, unpack } = partBetween(packed(piece), from, to);
  return length > 0 ? { ...piece, start, samples: unpack(0, length) } : undefined;
}

/** Each event as it is filed, less what its leader shares with the one before; at the end, the long-period data. */
export function recordingReader(run: Run, raw: boolean, isOver: () => boolean): () => Iterable<Trace> {
  const start = () => ({ changes: -1, event: 0, hasEnded: false, ends: new Map<string, Instant>() });
  let read = start();
  run.machine.world.snapshots.onRestore(() => {
    read = start();
  });
  return function* () {
    const events = read.changes === run.disk.changes ? [] : eventsOf(run).filter(({ number }) => number > read.event);
    read.changes = run.disk.changes;
    for (const event of events) {
      read.event = event.number;
      for (const whole of tracesOf(readEvent(event), raw)) {
        const piece = between(whole, (read.ends.get(whole.id) ?? -Infinity) - 0.5e6 / whole.sampleRate);
        if (!piece) continue;
        read.ends.set(piece.id, endOf(packed(piece)));
        yield piece;
      }
    }
    if (!isOver() || read.hasEnded) return;
    read.hasEnded = true;
    yield* longPeriodOf(run, raw);
  };
}

/** The seconds that SECBLD has put in the ring since the last call. */
export function ringReader({ tables, network }: Run): () => Iterable<Trace> {
  let next = 0;
  return function* () {
    const fresh = Math.min((tables.sequence - next) & 0xffff, MONITORED_SECONDS, network.ring - 2);
    next = tables.sequence;
    for (let age = fresh; age > 0; age--) yield* tables.secondAgo(age);
  };
}
