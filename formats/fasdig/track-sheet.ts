/**
 * What was written on the reel's box, and which no time code tells: the date, and what each track's counts mean.
 * It reaches the tape as text, by way of the command file: "DATE=1988-05-10;BLANK=-2048;1=AZ.BZN..HNZ/-33897/8;".
 */
import { formatInstant, readInstant } from "../../core/calendar.ts";
import type { Instant } from "../../core/time.ts";

/** The room that the guest has for it. */
export const LONGEST_SHEET = 2600;
const LONGEST_ID = 120;

export interface TrackNote {
  /** Empty if the description lines are to name it. */
  readonly id: string;
  /** original = count x scale + offset */
  readonly offset: number;
  readonly scale: number;
}

export interface TrackSheet {
  /** A day on the reel, from which the picks take their year. */
  readonly date?: Instant;
  /** The count that a track gives where nothing was recorded on it. */
  readonly blank?: number;
  /** From track 1. */
  readonly tracks: readonly (TrackNote | undefined)[];
}

export function writeSheet({ date, blank, tracks }: TrackSheet): string {
  const items = [
    ...(date === undefined ? [] : [`DATE=${formatInstant(date).slice(0, 10)}`]),
    ...(blank === undefined ? [] : [`BLANK=${blank}`]),
    ...tracks.flatMap((note, index) => (note && saysSomething(note) ? [`${index + 1}=${writeNote(note)}`] : [])),
  ];
  return items.map((item) => `${item};`).join("");
}

/** What makes no sense is passed over, and of two items with one key the first counts. */
export function readSheet(text: string): TrackSheet {
  const items = text.split(";").map((item) => item.split("=").map((part) => part.trim()));
  const itemFor = (key: string): string => items.find(([name]) => name.toUpperCase() === key)?.[1] ?? "";
  const blank = Number.parseInt(itemFor("BLANK"), 10);
  return {
    date: readInstant(itemFor("DATE")),
    blank: Number.isNaN(blank) ? undefined : blank,
    tracks: Array.from({ length: 16 }, (_, index) => readNote(itemFor(String(index + 1)))),
  };
}

function saysSomething({ id, offset, scale }: TrackNote): boolean {
  return id !== "" || offset !== 0 || scale !== 1;
}

function writeNote({ id, offset, scale }: TrackNote): string {
  return `${escaped(id)}/${offset}/${scale}`;
}

function readNote(text: string): TrackNote | undefined {
  const [id, ...figures] = text.split("/");
  const [offset, scale] = figures.map(Number);
  if (!Number.isFinite(offset) || !Number.isFinite(scale) || scale === 0) return undefined;
  return {
    id: id.replace(/%([0-9a-f]{4})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))),
    offset,
    scale,
  };
}

/** RT-11 gives meanings of its own to some characters in a command file. */
function escaped(id: string): string {
  const spell = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return id.replace(/[^\w.-]/g, spell).slice(0, LONGEST_ID);
}
