/** Writes little-endian binary SAC, which holds one unbroken run to a file. */
import { toOrdinalDate } from "../../../core/calendar.ts";
import { extensionOf } from "../../../core/files.ts";
import { toLatin1 } from "../../../core/text.ts";
import { listed, splitId, uniqueNames } from "../ids.ts";
import { statisticsOf } from "../statistics.ts";
import { holdsIntegers, packed, type Trace } from "../trace.ts";
import { type OpenSink, PieceJoiner, type WaveformWriter } from "../writer.ts";
import * as Sac from "./layout.ts";

/** The header states the count, so a run waits in memory. A longer one goes on in another file. */
const MOST_SAMPLES_IN_FILE = 1_000_000;
const EVENT_NAME_END = 24;

/** For "out.sac", the files are "out.ID.sac", then "out.ID.2.sac" for the channel's next run. */
export function sacWriter(path: string, open: OpenSink): WaveformWriter {
  const stem = path.slice(0, -extensionOf(path).length);
  const unique = uniqueNames();
  const rounded = new Set<string>();

  const joiner = new PieceJoiner(MOST_SAMPLES_IN_FILE, (run) => {
    const name = run.id.replace(/[^\w.-]/g, "_").replace(/^\.+|\.+$/g, "") || "trace";
    const file = unique((choice) => `${stem}.${name}${choice > 1 ? `.${choice}` : ""}.sac`);
    if (holdsIntegers(run.samples) && run.samples.some((value) => Math.fround(value) !== value)) rounded.add(run.id);
    open(file)(encodeSac(run));
    return run.samples.length;
  });
  return {
    add: (piece) => joiner.add(piece),
    finish() {
      joiner.finish();
      if (rounded.size === 0) return [];
      return [`SAC rounds counts beyond 16,777,216, as in ${listed(rounded)}; miniSEED keeps them exact`];
    },
  };
}

export function encodeSac(trace: Trace): Uint8Array {
  const bytes = new Uint8Array(Sac.HEADER_BYTES + 4 * trace.samples.length);
  const view = new DataView(bytes.buffer);
  const { floats, integers } = headerNumbers(trace);
  for (const [word, value] of floats.entries()) view.setFloat32(4 * word, value, true);
  for (const [word, value] of integers.entries()) view.setInt32(Sac.INTEGERS_OFFSET + 4 * word, value, true);

  const setText = (offset: number, text: string): void =>
    bytes.set(
      toLatin1(
        text
          .replace(/[^ -~]/g, "_")
          .padEnd(Sac.CODE_WIDTH)
          .slice(0, Sac.CODE_WIDTH),
      ),
      offset,
    );
  for (let offset = Sac.TEXT_OFFSET; offset < Sac.HEADER_BYTES; offset += Sac.CODE_WIDTH) {
    setText(offset, String(Sac.UNDEFINED));
  }
  // The event's name is the one field of double width.
  setText(Sac.TEXT_OFFSET + EVENT_NAME_END - Sac.CODE_WIDTH, "");
  for (const [index, code] of splitId(trace.id).entries()) {
    if (code !== "") setText(Sac.TEXT_OFFSET + Sac.CODE_OFFSETS[index], code);
  }
  for (let i = 0; i < trace.samples.length; i++) view.setFloat32(Sac.HEADER_BYTES + 4 * i, trace.samples[i], true);
  return bytes;
}

function headerNumbers(trace: Trace): { floats: number[]; integers: number[] } {
  const date = toOrdinalDate(trace.start);
  const { count, sum, min, max } = statisticsOf([packed(trace)]);
  // The reference time counts whole milliseconds; B holds the rest.
  const b = (date.microsecond % 1000) / 1e6;
  const delta = 1 / trace.sampleRate;
  return {
    floats: words(Sac.FLOAT_COUNT, Sac.FLOAT, {
      delta,
      b,
      e: b + (count - 1) * delta,
      depmin: min,
      depmax: max,
      depmen: sum / count,
    }),
    integers: words(Sac.INTEGER_COUNT, Sac.INTEGER, {
      nzyear: date.year,
      nzjday: date.day,
      nzhour: date.hour,
      nzmin: date.minute,
      nzsec: date.second,
      nzmsec: Math.floor(date.microsecond / 1000),
      nvhdr: Sac.HEADER_VERSION,
      npts: count,
      iftype: Sac.TIME_SERIES,
      leven: 1,
      lpspol: 1,
      lovrok: 1,
      lcalda: 0,
    }),
  };
}

function words<Name extends string>(
  count: number,
  places: Readonly<Record<Name, number>>,
  values: Readonly<Record<Name, number>>,
): number[] {
  const all = new Array<number>(count).fill(Sac.UNDEFINED);
  for (const name in places) all[places[name]] = values[name];
  return all;
}
