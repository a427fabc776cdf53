/** Sets what is on the magnetic tape beside what the operator saw, and says what became of each pick. */
import { formatInstant, toOrdinalDate } from "../../../core/calendar.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import type { ByteStore } from "../../../core/storage.ts";
import { formatDuration, type Instant, MICROSECONDS_PER_SECOND, SECOND } from "../../../core/time.ts";
import type { Pick } from "../../../formats/fasdig/command-file.ts";
import { type DigitizedEvent, FasdigReader, type TapeFile } from "../../../formats/fasdig/reader.ts";
import { TICKS_PER_SECOND } from "../../../formats/fasdig/records.ts";
import { formatTimeOfYear, instantNear } from "../../../formats/fasdig/time-word.ts";
import { listed } from "../../../formats/waveforms/ids.ts";
import type { StopReason } from "../../machine.ts";
import { describeStop } from "../../summary.ts";
import type { Results } from "../application.ts";
import type { Host } from "./hosts.ts";
import type { Attempt, Complaint, Operator } from "./operator.ts";
import type { Plan } from "./plan.ts";
import { describeRates, lengthOf } from "./recording.ts";
import type { WriteMethod } from "./settings.ts";

export interface Run {
  readonly host: Host;
  readonly plan: Plan;
  readonly operator: Operator;
  readonly tape: ByteStore;
  readonly method: WriteMethod;
}

export type Outcome = "digitized" | "wrong hour" | "false match" | "never came" | "not digitized";

interface PickResult {
  readonly number: number;
  readonly time: Instant;
  readonly outcome: Outcome;
  readonly attempt?: Attempt;
  readonly event?: DigitizedEvent;
}

export function resultsOf(run: Run, stop: StopReason): Results {
  const { host, plan, operator } = run;
  const file = operator.isReady ? new FasdigReader(run.tape).survey().files.at(-1) : undefined;
  const picks = plan.commands.picks.map((pick, index) => resultOf(pick, index, run, file));
  const events = picks.map(({ time, outcome, attempt, event }) => ({
    pick: formatInstant(time),
    outcome,
    start: attempt?.match && formatInstant(attempt.match.position),
    records: event?.records ?? 0,
  }));
  const failure = operator.complaint ? explain(operator.complaint, run) : (host.failure() ?? missedPicks(picks));
  const report = [
    ...(file ? [...overview(file), ...picks.map((pick) => `  ${describePick(pick, run, file)}`)] : []),
    ...(stop === "done" || failure ? [] : describeStop(host, stop)),
  ];
  return { report, summary: { events, tooSlow: operator.complaint === "slow" }, failure };
}

function resultOf(pick: Pick, index: number, { plan, operator }: Run, file: TapeFile | undefined): PickResult {
  const time = instantNear(pick, plan.reel.start);
  const attempt = operator.attempts.at(index);
  const event = file?.events.find((candidate) => candidate.pick === index + 1);
  return { number: index + 1, time, outcome: outcomeOf(attempt, time), attempt, event };
}

function outcomeOf(attempt: Attempt | undefined, time: Instant): Outcome {
  if (!attempt?.match) return attempt?.skipped ? "never came" : "not digitized";
  if (attempt.match.motion !== "playing") return "false match";
  return Math.abs(attempt.match.position - time) < MICROSECONDS_PER_SECOND ? "digitized" : "wrong hour";
}

function overview({ header, events }: TapeFile): string[] {
  const records = `${grouped(header.recordBytes)} bytes and ${counted(header.intervals, "interval")}`;
  return [
    `FASDIG digitized ${grouped(events.length)} of ${counted(header.picks, "pick")}: ${describeRates(header)}.`,
    `  Each record has ${records}, and was started ${header.direct ? "by the program itself" : "by .WRITE"}`,
  ];
}

function onTape(instant: Instant): string {
  return formatTimeOfYear(toOrdinalDate(instant));
}

function describePick({ number, time, outcome, attempt, event }: PickResult, run: Run, file: TapeFile): string {
  const name = `Pick ${number}, ${onTape(time)}`;
  if (!attempt?.match) return `${name}: ${outcome === "never came" ? whyMissed(time, attempt, run) : "not digitized"}`;
  const { position } = attempt.match;
  const short = event && event.records < event.wanted ? ` of ${grouped(event.wanted)}` : "";
  const kept = event
    ? `${lengthOf(event, file.header)} in ${counted(event.records, "record")}${short}`
    : "no whole record";
  const remarks: Partial<Record<Outcome, string>> = {
    "wrong hour": `it matched at ${onTape(position)}, since the reader's word has no day and only two bits of hours`,
    "false match": `it matched falsely at ${onTape(position)}, while the tape was winding; pause before this pick`,
  };
  const stray =
    event?.straysAt && `from record ${grouped(event.straysAt)} the tape had run out, or was at another speed`;
  const remark = remarks[outcome] ?? stray;
  return `${name}: ${kept}${remark ? `; ${remark}` : ""}`;
}

function whyMissed(time: Instant, attempt: Attempt | undefined, { plan: { reel } }: Run): string {
  if (time < reel.start || time >= reel.end) {
    return `never came up, since the analog tape runs from ${onTape(reel.start)} to ${onTape(reel.end)}`;
  }
  if (!attempt || attempt.from < time) return "never came up on the time-code reader";
  return `never came up, since the tape was already at ${onTape(attempt.from)}; put P on the pick before it`;
}

function missedPicks(picks: readonly PickResult[]): string | undefined {
  const missed = picks.filter(({ outcome }) => outcome === "never came" || outcome === "false match");
  if (missed.length === 0) return undefined;
  const numbers = listed(missed.map(({ number }) => String(number)));
  return `${missed.length === 1 ? `pick ${numbers} was` : `picks ${numbers} were`} not found on the analog tape`;
}

function explain(complaint: Complaint, { plan, method }: Run): string {
  const interval = formatDuration((plan.commands.ticks * SECOND) / TICKS_PER_SECOND);
  const quicker = method === "request" ? ", or set fasdig.write=direct" : "";
  const causes: Record<Complaint, string> = {
    slow: `the code is too slow for an interval of ${interval}; use more ticks or fewer channels${quicker}`,
    tape: "the magnetic tape could not be written: it is locked, faulty or at its end; go on with another",
    unclosed: "the old tape has no double end-of-file, so nothing was added to it; use a new tape",
    handler: "the monitor has no MT handler for the tape; the drive must be on a TM11 at 172520",
    memory: "there is no room for two buffers; load fewer handlers",
    commands: "the program refused its command file; see what it printed",
  };
  return causes[complaint];
}
