/** FASDIG's indirect command file (the paper's figure 2). The guest checks it too, but can say only a line's number. */
import { InputError } from "../../core/errors.ts";
import { grouped } from "../../core/numbers.ts";
import { decodeText } from "../../core/text.ts";
import type { TimeOfYear } from "./time-word.ts";

export const MOST_DESCRIPTIONS = 17;
export const DESCRIPTION_LENGTH = 60;
const MOST_PICKS = 100;

/** The limits of drivers/fasdig/picks.mac. */
export const LIMITS = {
  channels: { name: "the number of channels", least: 1, most: 16 },
  ticks: { name: "the number of ticks", least: 1, most: 10_000 },
  numerator: { name: "the ratio's numerator", least: 1, most: 128 },
  denominator: { name: "the ratio's denominator", least: 1, most: 128 },
  day: { name: "the day of the year", least: 1, most: 366 },
  hour: { name: "the hour", least: 0, most: 23 },
  minute: { name: "the minute", least: 0, most: 59 },
  second: { name: "the second", least: 0, most: 59 },
  seconds: { name: "the number of seconds to keep", least: 1, most: 3600 },
} as const;

const RATES = { fields: ["channels", "ticks", "numerator", "denominator"], example: "13,10,2,1" } as const;
const PICK = { fields: ["day", "hour", "minute", "second", "seconds"], example: "341,04,24,56,10,P" } as const;

const RUN = /^(?:RUN?|R)\s+(?:\w+:)?FASDIG(?:\.SAV)?$/i;
const LIKE_A_PICK = /^(?:\d+\s*[,;\s]\s*){4}\d+(?:[,;\s]+P)?$/i;
const SEPARATOR = /\s*[,;]\s*|\s+/;

export interface Rates {
  readonly channels: number;
  /** Of 0.1 ms by the wall clock, in a sampling interval. */
  readonly ticks: number;
  /** The speed of playback, to that of recording. */
  readonly numerator: number;
  readonly denominator: number;
}

export interface Pick extends TimeOfYear {
  /** By the wall clock. */
  readonly seconds: number;
  readonly pause: boolean;
}

export interface CommandFile extends Rates {
  readonly descriptions: readonly string[];
  readonly picks: readonly Pick[];
  /** The lines among the picks that start with a star, joined: see track-sheet.ts. */
  readonly sheet: string;
}

interface Line {
  readonly text: string;
  refuse(message: string): never;
}

export function readCommandFile(bytes: Uint8Array, file: string): CommandFile {
  const texts = decodeText(bytes).split("\n");
  const lines = texts.flatMap((text, index) => (/^\s*!/.test(text) ? [] : [lineOf(text, file, index + 1)]));
  const end = lineOf("", file, texts.length);
  const take = (): Line => lines.shift() ?? end;
  const skipBlanks = (): unknown =>
    lines.splice(
      0,
      countUntil(lines, ({ text }) => text !== ""),
    );
  const untilBlank = (most = Infinity): Line[] => lines.splice(0, Math.min(most, countUntil(lines, isBlank)));

  skipBlanks();
  const run = take();
  if (!RUN.test(run.text)) run.refuse('a command file starts with the line "RUN FASDIG"; put that first');
  skipBlanks();
  const { numbers: rates } = readNumbers(take(), RATES);
  const descriptions = untilBlank(MOST_DESCRIPTIONS).map(readDescription);
  skipBlanks();
  const body = untilBlank();
  const pickLines = body.filter(({ text }) => !text.startsWith("*"));
  refuseStrayDescription(pickLines.at(0), descriptions.length);
  const picks = pickLines.map(readPick);
  pickLines.at(MOST_PICKS)?.refuse(`FASDIG holds ${MOST_PICKS} picks; put the rest in another file, for the same tape`);
  lines.find((line) => !isBlank(line))?.refuse("the blank line above ends the picks; take out that line, or this one");
  if (picks.length === 0) end.refuse(`there is no pick; after a blank line, add one like ${PICK.example}`);

  const sheet = body.filter((line) => !pickLines.includes(line)).map((line) => plainText(line).slice(1));
  return { ...rates, descriptions, picks, sheet: sheet.join("") };
}

/** As the guest is to read it, from its first line to its last. */
export function commandLines(file: CommandFile): string[] {
  return [
    "RUN FASDIG",
    RATES.fields.map((field) => file[field]).join(","),
    ...file.descriptions,
    "",
    ...file.picks.map((pick) => [...PICK.fields.map((field) => pick[field]), ...(pick.pause ? ["P"] : [])].join(",")),
    ...(file.sheet.match(/.{1,72}/g) ?? []).map((part) => `*${part}`),
    "",
  ];
}

/**
 * To RT-11, ! starts a remark, and ^C ends a program's input. A spreadsheet pads each row with separators, and quotes
 * a cell that has one.
 */
function lineOf(saved: string, file: string, line: number): Line {
  const [spoken] = saved.replace(/[\0\u200b\ufeff]/g, "").split("!");
  const spaced = spoken.replace(/\s/g, " ").trim();
  const padding = spaced.startsWith("*") ? " ," : " ,;";
  const length = spaced.split("").findLastIndex((character) => !padding.includes(character)) + 1;
  const unquoted = spaced.slice(0, length).replace(/(?<=^|[,;])"([^"]*)"(?=$|[,;])/g, "$1");
  const text = /^\^C$/i.test(unquoted) ? "" : unquoted.trim();
  return {
    text,
    refuse(message) {
      throw new InputError(message, { file, line });
    },
  };
}

function isBlank({ text }: Line): boolean {
  return text === "";
}

function countUntil(lines: readonly Line[], stops: (line: Line) => boolean): number {
  const index = lines.findIndex(stops);
  return index < 0 ? lines.length : index;
}

/** Gives the fields after the numbers too. */
function readNumbers<Field extends keyof typeof LIMITS>(
  line: Line,
  { fields, example }: { fields: readonly Field[]; example: string },
): { numbers: Record<Field, number>; rest: string[] } {
  const texts = line.text.split(SEPARATOR);
  const entries = fields.map((field, index) => {
    const { name, least, most } = LIMITS[field];
    const text = texts.at(index) ?? "";
    if (text === "") line.refuse(`${name} is missing; write the line like ${example}`);
    if (!/^\d+$/.test(text)) line.refuse(`${name} is "${text}", not a whole number; write the line like ${example}`);
    if (Number(text) < least || Number(text) > most) {
      line.refuse(`${name} is ${text}; it must be from ${least} to ${grouped(most)}`);
    }
    return [field, Number(text)];
  });
  return { numbers: Object.fromEntries(entries), rest: texts.slice(fields.length) };
}

function readDescription(line: Line): string {
  if (LIKE_A_PICK.test(line.text)) line.refuse("this pick is among the description lines; put a blank line before it");
  const text = plainText(line);
  if (text.length <= DESCRIPTION_LENGTH) return text;
  return line.refuse(`this description has ${text.length} characters; shorten it to ${DESCRIPTION_LENGTH}`);
}

function refuseStrayDescription(firstPick: Line | undefined, descriptions: number): void {
  if (!firstPick || !/^[A-Z]{2}/i.test(firstPick.text)) return;
  firstPick.refuse(
    descriptions === MOST_DESCRIPTIONS
      ? `there is room for ${MOST_DESCRIPTIONS} description lines, and this is one more; take one out`
      : "a blank line has ended the description lines, so this must be a pick; take out the blank line",
  );
}

function readPick(line: Line): Pick {
  const { numbers, rest } = readNumbers(line, PICK);
  const [flag = ""] = rest;
  if (!/^P?$/i.test(flag)) line.refuse(`"${flag}" is not the pause flag; write P or nothing, and then any remark`);
  return { ...numbers, pause: flag !== "" };
}

/** Undoes what a word processor does to quotes and dashes, and drops accents. */
function plainText(line: Line): string {
  const text = line.text
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[‐-―−]/g, "-")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "");
  if (/[@^]/.test(text)) line.refuse("in a command file, RT-11 takes @ and ^ for commands of its own; use a word");
  const [stranger] = /[^ -~]/u.exec(text) ?? [];
  return stranger === undefined ? text : line.refuse(`RT-11 has no character "${stranger}"; spell it out in ASCII`);
}
