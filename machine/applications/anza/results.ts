/** Reads the tape at the end of a run, and says how the recorder did. */
import { counted, grouped, octal } from "../../../core/numbers.ts";
import type { ByteStore } from "../../../core/storage.ts";
import {
  elapsedBetween,
  formatDuration,
  instantAfter,
  MICROSECOND,
  MICROSECONDS_PER_SECOND,
} from "../../../core/time.ts";
import type { Logbook } from "../../../formats/anza/logbook.ts";
import { AnzaReader } from "../../../formats/anza/reader.ts";
import { listed } from "../../../formats/waveforms/ids.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Feed } from "../../../telemetry/feed.ts";
import type { Machine, StopReason } from "../../machine.ts";
import type { Results } from "../application.ts";
import { crashOf, haveTasksExited, placeBefore } from "../executive.ts";
import { Audit } from "./audit.ts";
import { DriverUnit } from "./buffers.ts";
import type { Recorded } from "./configuration.ts";
import type { Operator } from "./operator.ts";

/** When a run is cut off, one buffer is being filled and others wait for the tape. Any more than this are lost. */
const BUFFERS_IN_FLIGHT = 3;
const STAMP_BYTES = 8;
const LABEL_WIDTH = 19;

export interface Run {
  readonly machine: Machine;
  readonly program: Program;
  readonly operator: Operator;
  readonly boards: readonly Recorded[];
  readonly feeds: readonly Feed[];
  readonly tape: ByteStore;
  readonly isReplay: boolean;
}

interface Totals {
  sent: number;
  recorded: number;
  wrong: number;
  lost: number;
  /** Of a replay: sent before the first swap. */
  early: number;
  /** Left in memory by a run that was cut off. These are not counted as sent. */
  inFlight: number;
}

export function resultsOf(run: Run, stop: StopReason): Results {
  const reader = new AnzaReader(run.tape);
  const totals = auditTape(run, reader, stop);
  const { sent, recorded, wrong } = totals;
  const report = [
    ...overview(run, reader.logbooks, stop),
    ...sampleLines(totals),
    ...remainder(run),
    ...troubles(run, reader.logbooks).map((trouble, index) => row(index === 0 ? "Trouble" : "", trouble)),
  ];
  const failure = guestFailure(run, stop) ?? (isMeantToBeExact(run) ? inexactness(totals) : undefined);
  if (!failure && !run.isReplay && !run.operator.sawFaults && stop === "done") report.push("", ...NEXT_STEPS);
  return { report, summary: { samples: { sent, recorded, wrong } }, failure };
}

function auditTape(run: Run, reader: AnzaReader, stop: StopReason): Totals {
  const { machine, operator, boards } = run;
  const { powerOn } = machine.world;
  const began = boards.map((_, board) => instantAfter(powerOn, operator.firstSwapOf(board) ?? 0));
  const audits = run.feeds.map((feed, board) => new Audit(feed, began[board]));
  for (const buffer of reader.buffers()) audits[buffer.label.board]?.check(buffer);

  const totals = { sent: 0, recorded: 0, wrong: 0, lost: 0, early: 0, inFlight: 0 };
  for (const [board, audit] of audits.entries()) {
    const span = (boards[board].settings.slots * MICROSECONDS_PER_SECOND) / run.feeds[board].rate;
    const now = instantAfter(powerOn, machine.now);
    const isCutOff = stop !== "done" && !operator.hasGivenUp;
    if (!isCutOff) audit.loseUntil(instantAfter(powerOn, operator.askedAt ?? 0));
    else if (now - audit.reached > BUFFERS_IN_FLIGHT * span) audit.loseUntil(now);
    else totals.inFlight += audit.countSent(audit.reached, now);
    const early = run.isReplay ? audit.countSent(powerOn, began[board]) : 0;
    totals.early += early;
    totals.sent += audit.sent + early;
    totals.recorded += audit.recorded;
    totals.wrong += audit.wrong;
    totals.lost += audit.lost;
  }
  return totals;
}

function row(label: string, text: string): string {
  return `  ${label.padEnd(LABEL_WIDTH)}${text}`;
}

function overview({ machine, boards, feeds }: Run, logbooks: readonly Logbook[], stop: StopReason): string[] {
  const channels = feeds.reduce((total, feed) => total + feed.channels.length, 0);
  const length = Math.max(0, ...logbooks.map(({ filled, span }) => filled * span)) * MICROSECOND;
  const swaps = boards.reduce((total, { settings }) => total + (machine.interrupts[octal(settings.vector, 1)] ?? 0), 0);
  const latency = logbooks.at(0)?.describeLatency();
  const amount = length > 0 ? `${formatDuration(length)} of ${counted(channels, "channel")}` : "nothing";
  return [
    `The PDP-11 recorded ${amount}${stop === "done" ? ", and closed its tape" : ""}.`,
    row("Buffer swaps", `${grouped(swaps)}, each an interrupt that ran the DTI-11B driver's handler`),
    ...(latency ? [row("Interrupt latency", `${latency}, timed by the KWV11`)] : []),
  ];
}

function sampleLines({ sent, recorded, wrong, lost, early, inFlight }: Totals): string[] {
  const lines = [row("Samples", `${grouped(sent)} sent, ${grouped(recorded)} recorded, ${grouped(wrong)} wrong`)];
  if (lost > 0) lines.push(row("", `${grouped(lost)} were lost, and are gaps in the recording`));
  if (early > 0) lines.push(row("", `${grouped(early)} came before the first swap; set clock.start earlier`));
  if (inFlight > 0) lines.push(row("", `${grouped(inFlight)} more were on their way to the tape when the run ended`));
  return lines;
}

/** Ctrl-C, `--for` or the end of the tape may have come first. */
function remainder({ machine, feeds }: Run): string[] {
  const left = elapsedBetween(instantAfter(machine.world.powerOn, machine.now), feeds[0].end);
  return left > 0 && Number.isFinite(left)
    ? [row("", `the last ${formatDuration(left)} of the replay was not sent`)]
    : [];
}

function troubles(run: Run, logbooks: readonly Logbook[]): string[] {
  return run.boards.flatMap(({ name }, board) => {
    const log = logbooks.find(({ label }) => label.board === board);
    const found = [...miscalculations(run, board), ...(log?.troubles() ?? []), ...alarms(run.machine, board)];
    return found.map((trouble) => (run.boards.length > 1 ? `${name}: ${trouble}` : trouble));
  });
}

/** Where the driver's idea of a buffer is not the board's, as with the defects of the guide's Figure 5-2. */
function* miscalculations({ machine, program, boards }: Run, board: number): Generator<string> {
  const { slots, bufferBytes } = new DriverUnit(machine.bus.memory, program, board);
  if (bufferBytes === 0) return;
  const { settings, bufferBytes: filled } = boards[board];
  const needed = filled + STAMP_BYTES;
  if (slots !== settings.slots)
    yield `the driver counts ${slots} slots in a row, where the board fills ${settings.slots}`;
  if (bufferBytes === needed) return;
  const effect = bufferBytes < needed ? ", so DMA runs past each" : "";
  yield `the driver's buffers have ${grouped(bufferBytes)} bytes, where ${grouped(needed)} are needed${effect}`;
}

/** What the link's status display has counted. */
function alarms(machine: Machine, board: number): string[] {
  const { parityErrors, uplinkErrors, lowBattery } = machine.links[board].display.counts;
  const kinds = { "a parity error": parityErrors, "an uplink error": uplinkErrors, "a low battery": lowBattery };
  return Object.entries(kinds).flatMap(([kind, counts]) => {
    const stations = [...counts.keys()].filter((station) => counts[station] > 0);
    const words = counts.reduce((total, count) => total + count, 0);
    const where = `${stations.length === 1 ? "station" : "stations"} ${listed(stations.map(String))}`;
    return words > 0 ? `the status display shows ${kind} in ${counted(words, "word")}, from ${where}` : [];
  });
}

function guestFailure({ machine, program, operator }: Run, stop: StopReason): string | undefined {
  const pc = machine.cpu.registers[7];
  if (stop === "halt") {
    if (haveTasksExited(machine, program)) return "the recorder gave up with its tape still open; see what it printed";
    return crashOf(machine, program) ?? `the processor halted ${placeBefore(program, pc)}, with the tape still open`;
  }
  if (!operator.hasGivenUp) return undefined;
  const priority = (machine.cpu.psw >> 5) & 7;
  const state = priority > 0 ? `stuck at priority ${priority}, ${placeBefore(program, pc + 1)}` : "still waiting";
  return `the recorder never closed its tape: the processor is ${state}`;
}

function isMeantToBeExact({ operator, machine }: Run): boolean {
  return !operator.sawFaults && Object.values(machine.description.link.drift).every((drift) => drift === 0);
}

function inexactness({ wrong, lost }: Totals): string | undefined {
  if (wrong + lost === 0) return undefined;
  return `with no fault injected, ${counted(lost, "sample was", "samples were")} lost and ${grouped(wrong)} recorded wrongly`;
}

const NEXT_STEPS = [
  "Try next:",
  "  pdp11 boot --export quake.svg       see the earthquake, as it comes back off the tape",
  "  pdp11 boot --replay FILE            send a seismogram of your own",
  "  pdp11 boot --fault bus-hog@20.1s    stop the board, and watch the driver restart it",
];
