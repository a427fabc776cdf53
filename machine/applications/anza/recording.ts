/** Turns an Anza tape back into seismograms, with nothing at hand but the tape. */
import { formatInstant } from "../../../core/calendar.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import type { ByteStore } from "../../../core/storage.ts";
import { MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import type { Logbook } from "../../../formats/anza/logbook.ts";
import { AnzaReader, type FilledBuffer } from "../../../formats/anza/reader.ts";
import { type ChannelLabel, COMPONENTS, isAnzaRecord, VERSION } from "../../../formats/anza/records.ts";
import type { TapeLayout } from "../../../formats/tape-layout.ts";
import type { Trace } from "../../../formats/waveforms/trace.ts";
import { NO_SAMPLE } from "../../../telemetry/feed.ts";
import { undoConditioning } from "../../../telemetry/replay/conditioning.ts";

export function rowOf({ label, samples }: FilledBuffer, place: number): Int16Array {
  return samples.subarray(place * label.rowWords, place * label.rowWords + label.slots);
}

export function placeOf({ station, component }: Pick<ChannelLabel, "station" | "component">): number {
  return station * COMPONENTS + component;
}

/** Each unbroken run of samples in these buffers. */
export function* piecesOf(buffers: Iterable<FilledBuffer>, raw: boolean): Generator<Trace, void, undefined> {
  for (const buffer of buffers) {
    for (const channel of buffer.label.channels) {
      const row = rowOf(buffer, placeOf(channel));
      const sampleRate = buffer.label.rate;
      for (let from = 0; from < row.length; ) {
        const gap = row.indexOf(NO_SAMPLE, from);
        const to = gap < 0 ? row.length : gap;
        if (to > from) {
          const start = buffer.start + Math.round((from * MICROSECONDS_PER_SECOND) / sampleRate);
          const piece = { id: channel.id, start, sampleRate, samples: row.subarray(from, to) };
          yield raw ? piece : undoConditioning(piece, channel);
        }
        from = to + 1;
      }
    }
  }
}

function flawsOf({ unreadable, damage }: AnzaReader): string[] {
  return [
    ...(unreadable > 0 ? [`${counted(unreadable, "record")} could not be read`] : []),
    ...(damage ? [`${damage}; what lies before that has been read`] : []),
  ];
}

function describe(tape: ByteStore, file: string): string[] {
  const reader = new AnzaReader(tape, file);
  const counts = new Map<ChannelLabel, number>();
  for (const buffer of reader.buffers()) {
    for (const channel of buffer.label.channels) {
      const row = rowOf(buffer, placeOf(channel));
      let count = counts.get(channel) ?? 0;
      for (let slot = 0; slot < row.length; slot++) if (row[slot] !== NO_SAMPLE) count++;
      counts.set(channel, count);
    }
  }
  return [
    `Anza recording, layout ${VERSION}, ${reader.isClosed ? "closed" : "not closed by its recorder"}`,
    ...reader.logbooks.flatMap((log) => ["", ...describeBoard(log), ...channelTable(log.label.channels, counts)]),
    ...flawsOf(reader),
  ];
}

function describeBoard(log: Logbook): string[] {
  const { board, stations, slots, rate } = log.label;
  const latency = log.describeLatency();
  return [
    `DT${board}: ${counted(stations, "station")} at ${rate} samples a second, in buffers of ${slots} slots`,
    log.filled > 0
      ? `${counted(log.filled, "buffer")}, from ${formatInstant(log.start)} to ${formatInstant(log.end)}`
      : "No buffers",
    ...(log.filled > 0 && log.clockError === 0 ? ["Clock within 1 ms"] : []),
    ...(latency ? [`Interrupt latency ${latency}`] : []),
    ...log.troubles().map((trouble) => `Note: ${trouble}`),
  ];
}

function channelTable(channels: readonly ChannelLabel[], counts: ReadonlyMap<ChannelLabel, number>): string[] {
  if (channels.length === 0) return [];
  const rows = [
    ["Channel", "Row", "Samples", "Offset", "Scale", "Shift (µs)"],
    ...channels.map((channel) => [
      channel.id,
      `${channel.station}.${channel.component}`,
      grouped(counts.get(channel) ?? 0),
      ...[channel.offset, channel.scale, channel.shift].map((value) => String(Number(value.toPrecision(9)))),
    ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const cell = (text: string, column: number): string => text[column === 0 ? "padEnd" : "padStart"](widths[column]);
  return rows.map((row) => `  ${row.map(cell).join("  ")}`);
}

export const ANZA_TAPE: TapeLayout = {
  name: "Anza",
  recognises: isAnzaRecord,
  describe,
  *pieces(tape, { file, raw, warn }) {
    const reader = new AnzaReader(tape, file);
    yield* piecesOf(reader.buffers(), raw);
    for (const log of reader.logbooks) for (const trouble of log.troubles()) warn(`DT${log.label.board}: ${trouble}`);
    for (const flaw of flawsOf(reader)) warn(flaw);
  },
};
