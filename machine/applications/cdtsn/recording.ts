/** Turns what the guest has filed back into seismograms. */
import type { ByteStore } from "../../../core/storage.ts";
import { instantAfter } from "../../../core/time.ts";
import { readLongPeriodFile } from "../../../formats/cdtsn/long-period-file.ts";
import { readTimeSeriesFile, type TimeSeriesFile } from "../../../formats/cdtsn/time-series-file.ts";
import type { Trace } from "../../../formats/waveforms/trace.ts";
import { undoConditioning } from "../../../telemetry/replay/conditioning.ts";
import { type EventFile, filesOn } from "./disk.ts";
import { between, EventJoiner } from "./event-joiner.ts";
import { eventsOf, type Run } from "./run.ts";

/** The lab shows no more than this many seconds. */
const MONITORED_SECONDS = 25;

export function readEvent({ file }: EventFile): TimeSeriesFile {
  return readTimeSeriesFile(file.read(), file.name);
}

/** A day's file may hold an earlier run's data too, which is left out. */
export function longPeriodOf({ disk, ground, powerOn, machine }: Run, raw = false): Trace[] {
  const end = instantAfter(powerOn, machine.now);
  const pieces = dayFilesOn(disk).flatMap((piece) => {
    const channel = ground.channels.get(piece.id);
    const part = channel && between({ ...piece, id: channel.id }, powerOn, end);
    return part ? [raw ? part : undoConditioning(part, channel)] : [];
  });
  return pieces.sort((one, other) => one.start - other.start);
}

function dayFilesOn(disk: ByteStore): Trace[] {
  return filesOn(disk).flatMap((file) =>
    file.name.endsWith(".SRO") ? readLongPeriodFile(file.read(), file.name) : [],
  );
}

interface Progress {
  /** The disk's count of changes, and the last event, when it was last read. */
  changes: number;
  event: number;
  hasEnded: boolean;
  readonly joiner: EventJoiner;
}

/** Each event as it is filed, and at the end, the long-period data. */
export function recordingReader(run: Run, raw: boolean, isOver: () => boolean): () => Iterable<Trace> {
  const start = (): Progress => ({ changes: -1, event: 0, hasEnded: false, joiner: new EventJoiner(raw) });
  let read = start();
  run.machine.world.snapshots.onRestore(() => {
    read = start();
  });
  return function* () {
    const events = read.changes === run.disk.changes ? [] : eventsOf(run).filter(({ number }) => number > read.event);
    read.changes = run.disk.changes;
    for (const event of events) {
      read.event = event.number;
      yield* read.joiner.newIn(readEvent(event));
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
