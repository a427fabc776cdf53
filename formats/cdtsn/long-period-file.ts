/** Reads the day files that LPSAVE writes. docs/cdtsn-files.md gives the layout. */
import { fromOrdinalDate } from "../../core/calendar.ts";
import { fromLatin1 } from "../../core/text.ts";
import type { Trace } from "../waveforms/trace.ts";
import { wordAt } from "../words.ts";
import { checkLayout, unbrokenRuns } from "./time-series-file.ts";

const RECORD_BYTES = 2048;
const RECORD_SECONDS = 330;
const ORIENTATIONS = "ZNE";
/** Offsets in bytes. The date and the time are in BCD. */
const HEADER = { year: 6, day: 8, hourAndMinute: 10, second: 12, correction: 14, layout: 19, length: 20 };

/** An SRO word is four bits of gain over twelve of mantissa. The highest gain is 10. */
function countOf(word: number): number {
  return ((word << 20) >> 20) << (10 - (word >> 12));
}

/** Each unbroken run of counts, a record at a time. The ids are the components' names, such as "GAC.LZ". */
export function readLongPeriodFile(bytes: Uint8Array, file: string): Trace[] {
  const traces: Trace[] = [];
  for (let offset = 0; offset + RECORD_BYTES <= bytes.length; offset += RECORD_BYTES) {
    checkLayout(bytes[offset + HEADER.layout], file);
    if (bytes[offset] !== 0) traces.push(...readRecord(bytes.subarray(offset, offset + RECORD_BYTES)));
  }
  return traces;
}

function readRecord(record: Uint8Array): Trace[] {
  const decimal = (offset: number): number => Number(wordAt(record, offset).toString(16));
  const station = fromLatin1(record.subarray(0, HEADER.year)).replaceAll("\0", "");
  const start = fromOrdinalDate({
    year: decimal(HEADER.year),
    day: decimal(HEADER.day),
    hour: Math.floor(decimal(HEADER.hourAndMinute) / 100),
    minute: decimal(HEADER.hourAndMinute) % 100,
    second: decimal(HEADER.second),
    microsecond: 1000 * ((wordAt(record, HEADER.correction) << 16) >> 16),
  });
  if (Number.isNaN(start)) return [];
  return [...ORIENTATIONS].flatMap((orientation, component) => {
    const words = Array.from({ length: RECORD_SECONDS }, (_, second) =>
      wordAt(record, HEADER.length + 2 * (ORIENTATIONS.length * second + component)),
    );
    const whole = { id: `${station}.L${orientation}`, start, sampleRate: 1, samples: Int32Array.from(words, countOf) };
    return unbrokenRuns(whole, (second) => words[second] === 0);
  });
}
