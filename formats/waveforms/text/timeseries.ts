/** Reads SLIST and TSPAIR, the text formats of EarthScope's mseed2ascii and of ObsPy. */
import { formatInstant, readInstant } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import { grouped } from "../../../core/numbers.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { idFromLabel, joinCodes } from "../ids.ts";
import { piecesOf, type Reading } from "../reader.ts";
import { type PackedTrace, samplesFrom } from "../trace.ts";
import { type Line, linesOf, numbersOn, quoted } from "./lines.ts";
import { firstOf, ROWS_EXAMINED } from "./rows.ts";

const HEADER_START = /^\s*TIMESERIES\s/i;
const EXAMPLE = "TIMESERIES XX_STA__BHZ_D, 100 samples, 40 sps, 2008-01-15T00:00:00, SLIST, INTEGER, Counts";

interface Series {
  readonly id: string;
  readonly start: Instant;
  readonly rate: number;
  readonly promised: number;
  readonly hasTimes: boolean;
  readonly values: number[];
  firstTime?: Instant;
}

export function isTimeSeries(text: string): boolean {
  return firstOf(linesOf(text), ROWS_EXAMINED).some(
    (line) => HEADER_START.test(line.text) && /SLIST|TSPAIR/i.test(line.text),
  );
}

export function readTimeSeries(text: string, reading: Reading): PackedTrace[] {
  const all: Series[] = [];
  for (const line of linesOf(text)) {
    if (HEADER_START.test(line.text)) all.push(readHeader(line, reading.file));
    else if (all.length > 0) addValues(all[all.length - 1], line, reading.file);
  }
  return all.flatMap((series) => {
    noteDisagreements(series, reading);
    return piecesOf(series.id, series.start, series.rate, samplesFrom(series.values));
  });
}

function readHeader(line: Line, file: string): Series {
  const fields = line.text.replace(HEADER_START, "").split(",");
  const [name, count = "", rate = "", time = "", layout = ""] = fields.map((field) => field.trim());
  const start = readInstant(time);
  if (start === undefined || !(Number.parseFloat(rate) > 0) || !/^(?:SLIST|TSPAIR)$/i.test(layout)) {
    throw new InputError(`this header cannot be read; write it like "${EXAMPLE}"`, { file, line: line.number });
  }
  const codes = name.split("_");
  return {
    id: codes.length >= 4 && !name.includes(":") ? joinCodes(codes) : idFromLabel(name),
    start,
    rate: Number.parseFloat(rate),
    promised: Number.parseInt(count, 10),
    hasTimes: layout.toUpperCase() === "TSPAIR",
    values: [],
  };
}

function addValues(series: Series, line: Line, file: string): void {
  if (!series.hasTimes) {
    for (const value of numbersOn(line, file)) series.values.push(value);
    return;
  }
  const words = line.text.trim().split(/\s+/);
  if (words.length < 2) {
    throw new InputError(`${quoted(line.text)} is not a time and a value; mend or remove it`, {
      file,
      line: line.number,
    });
  }
  series.values.push(numbersOn({ ...line, text: words[words.length - 1] }, file)[0]);
  if (series.values.length === 1) series.firstTime = readInstant(words.slice(0, -1).join(" "));
}

function noteDisagreements({ id, start, rate, promised, values, firstTime = start }: Series, { note }: Reading): void {
  if (values.length !== promised) {
    note(`${id} has ${grouped(values.length)} samples, though its header says ${grouped(promised)}`);
  }
  if (Math.abs(firstTime - start) > MICROSECONDS_PER_SECOND / rate / 2) {
    note(`${id} is timed by its header, though its first row says ${formatInstant(firstTime)}`);
  }
}
