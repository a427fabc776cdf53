/** Streams traces as CSV: a row of id, time and value for each sample, so that gaps and mixed rates need no padding. */
import { formatInstant } from "../../../core/calendar.ts";
import { encodeText, printable } from "../../../core/text.ts";
import { MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { type Trace, timeOfSample } from "../trace.ts";
import { PieceJoiner, type Sink, type WaveformWriter } from "../writer.ts";

const ROWS_AT_ONCE = 16_384;

/** A spreadsheet takes a cell that starts like this for a formula, unless an apostrophe comes first. */
export const FORMULA_START = /^\s*[=+\-@]/;

export function csvWriter(sink: Sink): WaveformWriter {
  sink(encodeText("id,time,value\n"));
  const joiner = new PieceJoiner(ROWS_AT_ONCE, (run) => {
    sink(encodeText(rowsOf(run)));
    return run.samples.length;
  });
  return {
    add: (piece) => joiner.add(piece),
    finish() {
      joiner.finish();
      return [];
    },
  };
}

function textCell(text: string): string {
  // Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
  const inert = printable(text).replaceAll(";", "_");
  const guarded = FORMULA_START.test(inert) ? `'${inert}` : inert;
  return /[",]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function rowsOf(run: Trace): string {
  const id = textCell(run.id);
  let rows = "";
  let second = Number.NaN;
  let upToSecond = "";
  for (let i = 0; i < run.samples.length; i++) {
    const time = timeOfSample(run, i);
    // Spelling out a date is slow, so it is done once a second.
    if (!(time - second < MICROSECONDS_PER_SECOND)) {
      second = MICROSECONDS_PER_SECOND * Math.floor(time / MICROSECONDS_PER_SECOND);
      upToSecond = `${id},${formatInstant(second).slice(0, -"000000Z".length)}`;
    }
    rows += `${upToSecond}${String(time - second).padStart(6, "0")}Z,${run.samples[i]}\n`;
  }
  return rows;
}
