/** Turns a FASDIG tape back into seismograms, with nothing at hand but the tape. */
import { formatInstant, toOrdinalDate } from "../../../core/calendar.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import type { ByteStore } from "../../../core/storage.ts";
import { formatDuration, SECOND } from "../../../core/time.ts";
import {
  type DigitizedEvent,
  FasdigReader,
  type TapeFile,
  type TimedRecord,
  UNDATED,
} from "../../../formats/fasdig/reader.ts";
import { type FileHeader, isFileHeader, sampleRateOf, VERSION } from "../../../formats/fasdig/records.ts";
import type { TrackNote } from "../../../formats/fasdig/track-sheet.ts";
import type { TapeLayout } from "../../../formats/tape-layout.ts";
import { idFromLabel, joinCodes, splitId, uniqueNames } from "../../../formats/waveforms/ids.ts";
import { formatRate } from "../../../formats/waveforms/statistics.ts";
import { type Trace, timeOfSample } from "../../../formats/waveforms/trace.ts";
import { undoConditioning } from "../../../telemetry/replay/conditioning.ts";

const channelsByHeader = new WeakMap<FileHeader, TrackNote[]>();

/** A channel is named by the track sheet, or else by the first word after the = of its description line. */
function channelsOf(header: FileHeader): TrackNote[] {
  const known = channelsByHeader.get(header);
  if (known) return known;
  const unique = uniqueNames();
  const channels = Array.from({ length: header.channels }, (_, index) => {
    const note = header.sheet.tracks[index] ?? { id: "", offset: 0, scale: 1 };
    const number = String(index + 1).padStart(2, "0");
    const label = /=\s*(\S+)/.exec(header.descriptions.at(index + 1) ?? "")?.[1] ?? `CH${number}`;
    const [network, station, location, channel] = splitId(note.id || idFromLabel(label));
    // Two channels of one name are told apart by their numbers, in the location code.
    const spell = (choice: number): string =>
      joinCodes([network, station, [location, number][choice - 1] ?? `${number}-${choice}`, channel]);
    return { ...note, id: unique(spell) };
  });
  channelsByHeader.set(header, channels);
  return channels;
}

/** Each unbroken run of samples in these records. Every channel is given the time at which its interval starts. */
export function* piecesOf(records: Iterable<TimedRecord>, raw: boolean): Generator<Trace, void, undefined> {
  for (const { header, start, words } of records) {
    const sampleRate = sampleRateOf(header);
    for (const [index, channel] of channelsOf(header).entries()) {
      const row = new Int16Array(header.intervals).map(
        (_, interval) => words[interval * (header.channels + 1) + 1 + index],
      );
      for (let from = 0; from < row.length; ) {
        const blank = header.sheet.blank === undefined ? -1 : row.indexOf(header.sheet.blank, from);
        const to = blank < 0 ? row.length : blank;
        const samples = row.subarray(from, to);
        const piece = { id: channel.id, start: timeOfSample({ start, sampleRate }, from), sampleRate, samples };
        if (to > from) yield raw ? piece : undoConditioning(piece, { ...channel, shift: 0 });
        from = to + 1;
      }
    }
  }
}

/** In the analog tape's time. */
export function lengthOf({ records }: DigitizedEvent, header: FileHeader): string {
  return formatDuration(Math.round((records * header.intervals * SECOND) / sampleRateOf(header)));
}

export function describeRates(header: FileHeader): string {
  const { channels, ticks, numerator, denominator } = header;
  const rate = `${formatRate(sampleRateOf(header))} samples a second of tape time`;
  return `${counted(channels, "channel")} at ${rate} (${counted(ticks, "tick")}, played at ${numerator}:${denominator})`;
}

function troublesOf({ pick, records, wanted, straysAt }: DigitizedEvent): string[] {
  const stray = "its time code is not where the pick puts it: the tape was wound, ran out or played at another speed";
  return [
    ...(records < wanted ? [`pick ${pick} has only ${grouped(records)} of its ${counted(wanted, "record")}`] : []),
    ...(straysAt === undefined ? [] : [`from record ${grouped(straysAt)} of pick ${pick}, ${stray}`]),
  ];
}

function notesOn({ header, events }: TapeFile): string[] {
  const year = `IRIG-B has no year, so ${toOrdinalDate(UNDATED).year} is assumed; a line *DATE=1983-12-07; among the picks sets it`;
  return [...(header.sheet.date === undefined ? [year] : []), ...events.flatMap(troublesOf)];
}

function flawsOf({ unreadable, damage }: FasdigReader): string[] {
  return [
    ...(unreadable > 0 ? [`${counted(unreadable, "record")} could not be read`] : []),
    ...(damage ? [`${damage}; what lies before that has been read`] : []),
  ];
}

function describeFile(file: TapeFile, index: number): string[] {
  const { header, events } = file;
  const records = `Records of ${grouped(header.recordBytes)} bytes and ${counted(header.intervals, "interval")}`;
  const channelLines = channelsOf(header).map(({ id, offset, scale }, channel) => {
    const meaning =
      offset === 0 && scale === 1 ? "" : `, count x ${scale} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;
    return `Channel ${channel + 1}: ${id}${meaning}`;
  });
  const eventLines = events.map(
    (event) =>
      `Pick ${event.pick}: ${formatInstant(event.start)}, ${lengthOf(event, header)} in ${counted(event.records, "record")}`,
  );
  const lines = [
    `${records}, written ${header.direct ? "directly" : "by .WRITE"}`,
    ...header.descriptions.map((text) => `| ${text}`),
    ...channelLines,
    `${grouped(events.length)} of ${counted(header.picks, "pick")} digitized`,
    ...eventLines,
    ...notesOn(file).map((note) => `Note: ${note}`),
  ];
  return ["", `File ${index + 1}: ${describeRates(header)}`, ...lines.map((line) => `  ${line}`)];
}

function describe(tape: ByteStore, file: string): string[] {
  const reader = new FasdigReader(tape, file).survey();
  return [
    `FASDIG tape, layout ${VERSION}, ${reader.isClosed ? "closed" : "not closed by its program"}`,
    ...reader.files.flatMap(describeFile),
    ...flawsOf(reader),
  ];
}

export const FASDIG_TAPE: TapeLayout = {
  name: "FASDIG",
  recognises: isFileHeader,
  describe,
  *pieces(tape, { file, raw, warn }) {
    const reader = new FasdigReader(tape, file);
    yield* piecesOf(reader.records(), raw);
    for (const [index, each] of reader.files.entries())
      for (const note of notesOn(each)) warn(`file ${index + 1}: ${note}`);
    for (const flaw of flawsOf(reader)) warn(flaw);
  },
};
