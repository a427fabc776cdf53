/** IRIG-B: each second is a frame of 100 cells, and each cell is ten cycles of a 1 kHz carrier, loud and then soft. */
import type { TimeOfYear } from "../../formats/fasdig/time-word.ts";

export const CELLS_PER_FRAME = 100;
export const CYCLES_PER_CELL = 10;
/** In microseconds. */
export const CYCLE = 1000;

/** A cell, as the number of its cycles that are loud. */
export const [ZERO, ONE, MARKER] = [2, 5, 8];

/** The carrier's peaks, as shares of the track's full scale. */
export const [LOUD, SOFT] = [0.5, 0.15];

/** For each decimal digit, the lowest first: its first cell, and how many it has. */
const DIGITS: Readonly<Record<keyof TimeOfYear, readonly { cell: number; bits: number }[]>> = {
  second: [
    { cell: 1, bits: 4 },
    { cell: 6, bits: 3 },
  ],
  minute: [
    { cell: 10, bits: 4 },
    { cell: 15, bits: 3 },
  ],
  hour: [
    { cell: 20, bits: 4 },
    { cell: 25, bits: 2 },
  ],
  day: [
    { cell: 30, bits: 4 },
    { cell: 35, bits: 4 },
    { cell: 40, bits: 2 },
  ],
};

/** The last cell of one frame and the first of the next are both markers, which is how a frame is found. */
function hasMarker(cell: number): boolean {
  return cell === 0 || cell % 10 === 9;
}

/** The frame that starts at this time. */
export function encodeFrame(time: TimeOfYear): number[] {
  const cells = Array.from({ length: CELLS_PER_FRAME }, (_, cell) => (hasMarker(cell) ? MARKER : ZERO));
  for (const field of Object.keys(DIGITS) as (keyof TimeOfYear)[]) {
    for (const [place, { cell, bits }] of DIGITS[field].entries()) {
      const digit = Math.floor(time[field] / 10 ** place) % 10;
      for (let bit = 0; bit < bits; bit++) cells[cell + bit] = digit & (1 << bit) ? ONE : ZERO;
    }
  }
  return cells;
}

/** Undefined unless the markers are in their places. The code has no check, so a misread cell gives a wrong time. */
export function decodeFrame(cells: readonly number[]): TimeOfYear | undefined {
  if (cells.length !== CELLS_PER_FRAME || cells.some((kind, cell) => (kind === MARKER) !== hasMarker(cell))) {
    return undefined;
  }
  const digit = ({ cell, bits }: { cell: number; bits: number }): number =>
    cells.slice(cell, cell + bits).reduce((sum, kind, bit) => sum + (kind === ONE ? 1 << bit : 0), 0);
  const field = (name: keyof TimeOfYear): number =>
    DIGITS[name].reduce((sum, where, place) => sum + digit(where) * 10 ** place, 0);
  return { day: field("day"), hour: field("hour"), minute: field("minute"), second: field("second") };
}
