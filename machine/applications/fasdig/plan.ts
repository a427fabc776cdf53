/** Decides what is on the analog tape, and what the command file asks for. */
import { formatInstant, fromOrdinalDate, toOrdinalDate } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import { readRequired } from "../../../core/files.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import { type Instant, instantAfter, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { type CommandFile, LIMITS, type Pick, readCommandFile } from "../../../formats/fasdig/command-file.ts";
import { sampleRateOf } from "../../../formats/fasdig/records.ts";
import { formatTimeOfYear } from "../../../formats/fasdig/time-word.ts";
import { LONGEST_SHEET, writeSheet } from "../../../formats/fasdig/track-sheet.ts";
import { listed } from "../../../formats/waveforms/ids.ts";
import { formatRate } from "../../../formats/waveforms/statistics.ts";
import { BLANK, type Recording, recordSynthetic, recordTraces } from "../../../telemetry/analog/tracks.ts";
import { DEFAULT_START } from "../../../telemetry/time-code-receiver.ts";
import type { SystemRequest } from "../application.ts";
import type { FasdigSettings } from "./settings.ts";

/** The paper's real case: 500 samples a second, played at twice real time. */
const USUAL_RATES = { ticks: 10, numerator: 2, denominator: 1 };
/** In seconds: tape before the first thing of interest, and after the last; and the synthetic earthquake's pick. */
const [LEAD_IN, RUN_OUT, SYNTHETIC_SECONDS] = [3, 5, 15];

export interface Plan {
  readonly commands: CommandFile;
  readonly reel: Recording;
  /** In times real time. */
  readonly speed: number;
  readonly notes: readonly string[];
}

/** @param middleCode What the converter gives for a level of zero. */
export function planRun(request: SystemRequest, settings: FasdigSettings, middleCode: number): Plan {
  const { picks: path, replay } = request;
  const given = path === undefined ? undefined : readCommandFile(readRequired(request.files, path), path);
  const recording = replay && recordTraces(replay.traces, replay.map);
  const reel = recording ? replayReel(recording, request) : syntheticReel(given, request, settings);
  const file = given ?? usualCommands(reel, recording);

  const tracks = reel.tracks.map(({ id, offset, scale }) => ({
    id: recording ? id : "",
    offset: offset - middleCode * scale,
    scale,
  }));
  const sheet = file.sheet + writeSheet({ date: reel.start, blank: BLANK + middleCode, tracks });
  if (sheet.length > LONGEST_SHEET) {
    throw new InputError("the lines that start with * hold too much; shorten them", { file: path ?? "--replay" });
  }
  const commands = {
    ...file,
    sheet,
    channels: settings.channels ?? file.channels,
    ticks: settings.ticks ?? file.ticks,
  };
  const plan = { commands, reel, speed: settings.speed ?? file.numerator / file.denominator };
  const contents = recording ? describeTracks(reel, commands) : [describeSynthetic(reel)];
  return { ...plan, notes: [...contents, ...cautions(plan)] };
}

function wholeSecond(instant: Instant, later = 0): Instant {
  return (Math.floor(instant / MICROSECONDS_PER_SECOND) + later) * MICROSECONDS_PER_SECOND;
}

function replayReel({ tracks, start, end }: Recording, { description }: SystemRequest): Recording {
  const first = description.clock.start ?? wholeSecond(start, -LEAD_IN);
  if (first < end) return { tracks, start: wholeSecond(first), end: wholeSecond(end, RUN_OUT) };
  const cause = `the replay ends at ${formatInstant(end)}, before the tape's first time code`;
  throw new InputError(
    `${cause}; set clock.start earlier, or leave it out`,
    description.source.locate(["clock", "start"]),
  );
}

/** Unless it is told when to start, it starts just before the earliest pick that can share a reel with the first. */
function syntheticReel(given: CommandFile | undefined, request: SystemRequest, { length }: FasdigSettings): Recording {
  const { year } = toOrdinalDate(DEFAULT_START);
  const cues = (given?.picks ?? []).map((pick) =>
    wholeSecond(fromOrdinalDate({ ...pick, year, microsecond: 0 }), -LEAD_IN),
  );
  const near = cues.filter((cue) => instantAfter(cue, length) > wholeSecond(cues[0], LEAD_IN));
  const start = wholeSecond(request.description.clock.start ?? (near.length > 0 ? Math.min(...near) : DEFAULT_START));
  return recordSynthetic(start, wholeSecond(instantAfter(start, length)));
}

/** With no command file, the whole of a replay is one event, and so is the synthetic earthquake. */
function usualCommands(reel: Recording, replay: Recording | undefined): CommandFile {
  const start = replay ? Math.max(reel.start, wholeSecond(replay.start)) : wholeSecond(reel.start, LEAD_IN);
  const speed = USUAL_RATES.numerator / USUAL_RATES.denominator;
  const seconds = replay ? Math.ceil((replay.end - start) / MICROSECONDS_PER_SECOND / speed) : SYNTHETIC_SECONDS;
  if (seconds > LIMITS.seconds.most) {
    throw new InputError("this replay is too long for one event; give --picks, or choose a part with --from and --to");
  }
  const pick: Pick = { ...toOrdinalDate(start), seconds, pause: false };
  const descriptions = replay
    ? ["A REPLAY"]
    : ["THE SYNTHETIC EARTHQUAKE", ...reel.tracks.map(({ id }, index) => `CH${index + 1}= ${id}`)];
  return { ...USUAL_RATES, channels: reel.tracks.length, descriptions, picks: [pick], sheet: "" };
}

function describeSynthetic({ start, end }: Recording): string {
  const [from, to] = [start, end].map((instant) => formatTimeOfYear(toOrdinalDate(instant)));
  return `the analog tape runs from ${from} to ${to}, with a synthetic earthquake after 6 s and about every 5 min`;
}

function describeTracks({ tracks }: Recording, { channels }: CommandFile): string[] {
  const figure = (value: number): string => grouped(Number(value.toPrecision(9)));
  return tracks.map(({ id, offset, scale }, index) => {
    if (index >= channels) return `track ${index + 1}: ${id}; not digitized, with only ${counted(channels, "channel")}`;
    const removed = offset === 0 ? "" : `; offset ${figure(offset)} removed`;
    return `track ${index + 1}: ${id}; a step of the converter is ${figure(scale)}${removed}`;
  });
}

function cautions({ commands, reel, speed }: Omit<Plan, "notes">): string[] {
  const { channels, numerator, denominator } = commands;
  const rate = sampleRateOf(commands);
  const notes: string[] = [];
  const aliased = reel.tracks.slice(0, channels).filter(({ sourceRate }) => sourceRate > 1.001 * rate);
  if (aliased.length > 0) {
    const ids = listed(aliased.map(({ id }) => id));
    notes.push(`there is no anti-alias filter, and ${formatRate(rate)} samples/s is below the rate of ${ids}`);
  }
  if (Math.abs((speed * denominator) / numerator - 1) > 1e-6) {
    notes.push(
      `the deck plays at ${speed} times real time, not ${numerator}/${denominator}, so exports will be mistimed`,
    );
  }
  return notes;
}
