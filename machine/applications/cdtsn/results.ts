/** Says what the CDTSN heard, found and filed. */
import { formatInstant } from "../../../core/calendar.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import { elapsedBetween, formatDuration, type Instant, instantAfter, SECOND } from "../../../core/time.ts";
import { listed } from "../../../formats/waveforms/ids.ts";
import { isChosen } from "../../description.ts";
import type { StopReason } from "../../machine.ts";
import type { Results } from "../application.ts";
import { crashOf, haveTasksExited, placeBefore } from "../executive.ts";
import { eventsOn } from "./disk.ts";
import { usualId } from "./ground.ts";
import type { Component } from "./network/layout.ts";
import { readEvent } from "./recording.ts";
import { eventsOf, type Run } from "./run.ts";
import type { Counts } from "./tables.ts";

const LABEL_WIDTH = 16;
/** One is being gathered while the last is sorted. */
const SECONDS_IN_HAND = 2;
const MOST_EVENTS_LISTED = 10;

interface EventSummary {
  readonly file: string;
  readonly kind: string;
  readonly trigger: string | null;
  readonly seconds: number;
}

export function resultsOf(run: Run, stop: StopReason): Results {
  const { network, operator, tables, meter, machine } = run;
  const idOf = (component: Component): string => run.ground.channels.get(component.name)?.id ?? usualId(component);
  const ids = new Map(network.components.map((component) => [component.name, idOf(component)]));
  const components = [...ids].map(([name, id], index) => ({ name, id, ...tables.countsOf(index) }));
  const triggers = operator.triggers.map(({ name, on, off }) => ({
    id: ids.get(name) ?? name,
    on: formatInstant(on),
    off: off === undefined ? null : formatInstant(off),
  }));
  const events = eventsOf(run).map((event): EventSummary => {
    const {
      seconds,
      triggers: [first],
    } = readEvent(event);
    return { file: event.file.name, kind: event.kind, trigger: first ? formatInstant(first.time) : null, seconds };
  });

  const extent = `${counted(components.length, "component")} on ${counted(network.lines.length, "line")}`;
  const triggered = listed(operator.triggers.map(({ name }) => name));
  const report = [
    `The PDP-11 watched ${extent} for ${formatDuration(machine.now)}, and filed ${counted(events.length, "event")}.`,
    ...rows("Triggers", [triggers.length > 0 ? `${grouped(triggers.length)}, on ${triggered}` : "none"]),
    ...rows("Events", [...eventLines(events), ...otherEvents(run)]),
    ...rows("Samples", [...sampleLines(components), ...unheard(run, stop), ...remainder(run)]),
    ...rows("Processor load", [`${Math.round(100 * meter.load)}%`]),
  ];
  const isFirstTry = run.ground.end === Infinity && !isChosen(machine.description, "cdtsn.network");
  const failure = guestFailure(run, stop);
  if (!failure && isFirstTry && stop === "done" && events.length > 0) report.push("", ...NEXT_STEPS);
  return { report, failure, summary: { triggers, events, components, load: Number(meter.load.toFixed(3)) } };
}

function rows(label: string, lines: readonly string[]): string[] {
  return lines.map((line, index) => `  ${(index === 0 ? label : "").padEnd(LABEL_WIDTH)}${line}`);
}

function eventLines(events: readonly EventSummary[]): string[] {
  const lines = events.slice(0, MOST_EVENTS_LISTED).map(({ file, kind, trigger, seconds }) => {
    const when = trigger ? `triggered at ${trigger.slice(0, 19).replace("T", " ")}` : "the rest of the one before";
    return `${file}  ${kind}, ${seconds} s, ${when}`;
  });
  return events.length > lines.length ? [...lines, `and ${grouped(events.length - lines.length)} more`] : lines;
}

function otherEvents({ operator, tables, disk }: Run): string[] {
  const waiting = eventsOn(disk).filter(({ kind }) => kind === "raw").length;
  const unfinished = waiting + Number(tables.word("EVLEFT") > 0);
  return [
    ...(operator.deleted > 0 ? [`${counted(operator.deleted, "event")} of noise deleted`] : []),
    ...(unfinished > 0 ? [`${counted(unfinished, "event")} not finished when the run ended`] : []),
    ...(operator.diskWasFull ? ["the disk was full, so not everything was kept"] : []),
  ];
}

function sampleLines(components: readonly (Counts & { readonly name: string })[]): string[] {
  const tally = (key: keyof Counts, fate: string): string[] => {
    const affected = components.filter((counts) => counts[key] > 0);
    const total = affected.reduce((sum, counts) => sum + counts[key], 0);
    const where = affected.length === components.length ? "every component" : listed(affected.map(({ name }) => name));
    return total > 0 ? [`${grouped(total)} ${fate}, on ${where}`] : [];
  };
  return [
    tally("missed", "missed").at(0) ?? "none missed",
    ...tally("auxiliary", "gave way to auxiliary data"),
    ...tally("slipped", "too many or too few, from a drifting clock"),
  ];
}

/** The guest counts a stoppage only when it is over. */
function unheard({ machine, operator, tables, powerOn }: Run, stop: StopReason): string[] {
  const { heardUntil } = tables;
  if (heardUntil === undefined) return ["none were gathered: acquisition had not begun"];
  const end = operator.askedAt ?? (stop === "done" ? 0 : machine.now);
  const silence = end - elapsedBetween(powerOn, heardUntil);
  return silence > SECONDS_IN_HAND * SECOND
    ? [`acquisition had been stopped for the last ${formatDuration(silence)}`]
    : [];
}

/** Ctrl-C or `--for` may have come first. */
function remainder({ machine, ground, powerOn }: Run): string[] {
  const now: Instant = instantAfter(powerOn, machine.now);
  const left = elapsedBetween(now, ground.end);
  return left > 0 && Number.isFinite(left) ? [`the last ${formatDuration(left)} of the replay was not sent`] : [];
}

function guestFailure({ machine, program, operator }: Run, stop: StopReason): string | undefined {
  const place = placeBefore(program, machine.cpu.registers[7]);
  if (stop === "halt" && !haveTasksExited(machine, program)) {
    return crashOf(machine, program) ?? `the processor halted ${place}`;
  }
  return operator.hasGivenUp ? `the CDTSN did not stop when it was asked to; the processor is ${place}` : undefined;
}

const NEXT_STEPS = [
  "Try next:",
  "  pdp11 boot cdtsn --out run                    see the helicorders, and each event",
  "  pdp11 boot cdtsn --replay FILE                look for earthquakes in a seismogram of your own",
  "  pdp11 boot cdtsn --set cdtsn.network=ectn     run the whole eastern network",
];
