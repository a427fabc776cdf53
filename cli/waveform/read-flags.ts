/** The flags that settle what a CSV or WAV file leaves open, for every command that reads seismograms. */
import { type Command, Option } from "commander";
import { parseInstant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { type ReadOptions, TIME_UNITS } from "../../formats/waveforms/reader.ts";
import { forFlag } from "../flags.ts";

export interface ReadFlags extends Omit<ReadOptions, "sampleRate" | "startTime" | "acceptsNoSamples"> {
  readonly sampleRate?: string;
  readonly startTime?: string;
}

export function addReadFlags(command: Command): Command {
  const options = [
    new Option("--sample-rate <rate>", "samples a second"),
    new Option("--start-time <time>", "when the file starts, if it has no dates"),
    new Option("--trace-id <id>", "NET.STA.LOC.CHA, if the file names no channel"),
    new Option("--decimal <mark>", "what sets off a fraction").choices(["point", "comma"]),
    new Option("--date-order <order>", "how to read 04/07/2019").choices(["dmy", "mdy"]),
    new Option("--time-unit <unit>", "of times that are plain numbers").choices(TIME_UNITS),
  ];
  for (const option of options) command.addOption(option.helpGroup("For CSV and WAV seismograms:"));
  return command;
}

export function readOptionsFrom(flags: ReadFlags): ReadOptions {
  const { sampleRate, startTime, traceId, decimal, dateOrder, timeUnit } = flags;
  return {
    sampleRate: sampleRate === undefined ? undefined : parseRate(sampleRate),
    startTime: startTime === undefined ? undefined : forFlag("--start-time", () => parseInstant(startTime)),
    traceId,
    decimal,
    dateOrder,
    timeUnit,
  };
}

/** "1,000" is refused, since it could mean one or a thousand. */
function parseRate(text: string): number {
  const digits = /^(\d+(?:\.\d*|,(?!\d{3}\b)\d+)?|\.\d+)\s*(?:hz|sps)?$/i.exec(text.trim())?.[1];
  const rate = Number(digits?.replace(",", "."));
  if (rate > 0) return rate;
  throw new InputError(`"${text}" is not a rate; write it like 100 or 0.1`, { file: "--sample-rate" });
}
