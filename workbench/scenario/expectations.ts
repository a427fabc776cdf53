/** Turns what a scenario expects into questions to put to a run. A key that makes no sense is refused before the run. */
import type { Place } from "../../core/errors.ts";
import { counted, octal } from "../../core/numbers.ts";
import type { KeyPath } from "../../core/settings.ts";
import { suggest } from "../../core/suggest.ts";
import { formatDuration, formatGuestTime } from "../../core/time.ts";
import { isTable } from "../../core/toml.ts";
import { Register } from "../../cpu/architecture.ts";
import type { Results } from "../../machine/applications/application.ts";
import { unescapeText } from "../../machine/dialogue.ts";
import { summarise } from "../../machine/summary.ts";
import { IO_PAGE } from "../../qbus/memory.ts";
import { extract } from "../../qbus/registers.ts";
import { boardOfLine } from "../checks/watch.ts";
import { registerNumber } from "../debugger/expression.ts";
import { describeFields, priorityOf } from "../inspector.ts";
import { type Comparison, compareCells, compareCount, compareWord, describeWanted, satisfies } from "./compare.ts";
import { CONSOLE, type Recording } from "./recording.ts";
import { readProcessor } from "./resolver.ts";
import type { Stop } from "./schema.ts";
import type { Stage } from "./stage.ts";
import type { Stretch, Wanted } from "./values.ts";

/** A run that has ended, with its machine as it was left. */
export interface Ending {
  readonly stop: Stop;
  readonly recording: Recording;
  readonly results: Results | undefined;
}

/** The register, the byte of memory or the request that is wrong, so that the cause can be looked for. */
export type Subject = { readonly register: number } | { readonly physical: number } | { readonly request: number };

export interface Observation extends Comparison {
  readonly what: string;
  readonly place?: Place;
  readonly subject?: Subject;
}

export interface Expectation {
  readonly what: string;
  readonly path: KeyPath;
  judge(ending: Ending): Comparison & { readonly subject?: Subject };
}

const SHOWN_CHARACTERS = 200;

const STOP_WORDS: Readonly<Record<Stop, string>> = {
  halt: "halt",
  time: "time (it was still running)",
  dialogue: "dialogue (its last step was met)",
  done: "done (the system finished its work)",
  return: "return",
  until: 'until (it reached the label "until")',
};

/** A fragment is meant to come back, even if the scenario does not say so. */
export function expectedStop(stage: Stage): Stop | undefined {
  const { expect, until } = stage.scenario;
  return expect.stop ?? (until !== undefined ? "until" : stage.isCall ? "return" : undefined);
}

export function expectationsOf(stage: Stage): Expectation[] {
  const { expect } = stage.scenario;
  const each = <Item>(
    key: string,
    table: Readonly<Record<string, Item | undefined>> | undefined,
    make: (stage: Stage, name: string, item: Item, path: KeyPath) => Expectation["judge"],
  ): Expectation[] =>
    Object.entries(table ?? {}).flatMap(([name, item]) => {
      const path = ["expect", key, name];
      const what = key === "registers" || key === "memory" ? name : `${key} ${name}`;
      return item === undefined ? [] : { what, path, judge: make(stage, name, item, path) };
    });
  return [
    ...ofTheEnd(stage),
    ...ofTheConsole(stage),
    ...each("output", expect.output, lineOutput),
    ...each("registers", expect.registers, register),
    ...each("memory", expect.memory, memory),
    ...each("writes", expect.writes, writes),
    ...each("interrupts", expect.interrupts, interrupts),
    ...each("latency", expect.latency, latency),
    ...each("summary", expect.summary, summaryField),
  ];
}

function ofTheEnd(stage: Stage): Expectation[] {
  const { failure, time } = stage.scenario.expect;
  const stop = expectedStop(stage);
  const expectations: Expectation[] = [
    {
      what: "the system",
      path: failure ? ["expect", "failure"] : ["system"],
      judge: ({ results }) => ({
        holds: failure ? (results?.failure?.includes(failure) ?? false) : results?.failure === undefined,
        expected: failure ? `a failure with ${JSON.stringify(failure)}` : "no failure",
        actual: results?.failure ?? "no failure",
      }),
    },
  ];
  if (stop) {
    const judge = (ending: Ending): Comparison => ({
      holds: ending.stop === stop,
      expected: stop,
      actual: STOP_WORDS[ending.stop],
    });
    expectations.push({ what: "stop", path: stage.scenario.expect.stop ? ["expect", "stop"] : ["start"], judge });
  }
  if (time) {
    const judge = (): Comparison => {
      const taken = stage.machine.now - stage.began;
      return {
        holds: satisfies(time, taken),
        expected: describeWanted(time, formatDuration),
        actual: formatDuration(taken),
      };
    };
    expectations.push({ what: "time", path: ["expect", "time"], judge });
  }
  return expectations;
}

function ofTheConsole(stage: Stage): Expectation[] {
  const { expect, dialogue } = stage.scenario;
  const expectations: Expectation[] = [];
  if (dialogue.length > 0) {
    const judge = ({ recording }: Ending): Comparison => {
      const { awaited } = stage.dialogue;
      const actual =
        awaited === undefined ? "all met" : showText((recording.output.get(CONSOLE) ?? "").replaceAll("\r", ""));
      return { holds: awaited === undefined, expected: `the console to print ${JSON.stringify(awaited)}`, actual };
    };
    expectations.push({ what: "dialogue", path: ["dialogue"], judge });
  }
  if (expect.console) {
    const texts = expect.console;
    expectations.push({
      what: "console",
      path: ["expect", "console"],
      judge: ({ recording }) => contains(recording, CONSOLE, texts),
    });
  }
  for (const text of expect["console-lacks"] ?? []) {
    const judge = ({ recording }: Ending): Comparison => {
      const { holds, actual } = contains(recording, CONSOLE, [text]);
      return { holds: !holds, expected: `no ${JSON.stringify(text)}`, actual };
    };
    expectations.push({ what: `console without ${JSON.stringify(text)}`, path: ["expect", "console-lacks"], judge });
  }
  return expectations;
}

/** Each text must come after the one before. A carriage return counts only if some text has one. */
function contains(recording: Recording, line: string, written: readonly string[]): Comparison {
  const texts = written.map(unescapeText);
  const sent = recording.output.get(line) ?? "";
  const printed = texts.some((text) => text.includes("\r")) ? sent : sent.replaceAll("\r", "");
  let from = 0;
  for (const [index, text] of texts.entries()) {
    const at = printed.indexOf(text, from);
    const expected = `to contain ${JSON.stringify(text)}${index > 0 ? `, after ${JSON.stringify(texts[index - 1])}` : ""}`;
    if (at < 0) return { holds: false, expected, actual: showText(printed) };
    from = at + text.length;
  }
  return { holds: true, expected: "", actual: showText(printed.slice(0, from)) };
}

function showText(text: string): string {
  if (text === "") return "nothing was printed";
  return (text.length > SHOWN_CHARACTERS ? "..." : "") + JSON.stringify(text.slice(-SHOWN_CHARACTERS));
}

function lineOutput(stage: Stage, name: string, text: string, path: KeyPath): Expectation["judge"] {
  stage.serialLine(name, path);
  return ({ recording }) => contains(recording, name, [text]);
}

function register({ resolver, machine }: Stage, name: string, given: Wanted, path: KeyPath): Expectation["judge"] {
  const wanted = resolver.wanted(given, path);
  const number = registerNumber(name);
  return () => {
    const actual = readProcessor(machine.cpu, name);
    if (number === undefined) return name === "PSW" ? compareWord(wanted, actual) : compareCount(wanted, actual);
    return {
      ...compareWord(wanted, actual),
      subject: number === Register.PC ? undefined : { register: number },
    };
  };
}

function memory(
  { resolver, inspector }: Stage,
  name: string,
  stretches: Stretch[],
  path: KeyPath,
): Expectation["judge"] {
  const cells = resolver.cells(stretches, path);
  const bits = inspector.registerNamed(name);
  if (bits) {
    if (cells.length > 1) throw resolver.refusal(`${name} is a register, which holds one word; give one`, path);
    return () => {
      const { layout, peek } = bits.register.binding;
      const comparison = compareWord(cells[0].wanted, extract(peek(), bits.mask));
      const fields = `${bits.register.board}.${layout.name} has ${describeFields(layout, peek()).join(" ") || "no bit set"}.`;
      return { ...comparison, notes: [...(comparison.notes ?? []), fields] };
    };
  }
  const locate = resolver.locator(name, path);
  return () => {
    const addresses = cells.map(({ offset, size }) => locate(offset, size));
    const actual = addresses.map((physical, index) => {
      const word = inspector.wordAt(physical) ?? 0;
      return cells[index].size === 2 ? word : (word >> (8 * (physical & 1))) & 0o377;
    });
    const comparison = compareCells(cells, actual, ({ offset }) => (offset ? `${name}+${octal(offset, 1)}` : name));
    const physical = addresses[comparison.first];
    return { ...comparison, subject: physical < IO_PAGE ? { physical } : undefined };
  };
}

function writes(
  { resolver, inspector }: Stage,
  name: string,
  stretches: Stretch[],
  path: KeyPath,
): Expectation["judge"] {
  const cells = resolver.cells(stretches, path);
  const bits = inspector.registerNamed(name);
  if (!bits) {
    const known = inspector.namedBits.map((each) => each.name).filter((each) => each.split(".").length === 2);
    throw resolver.refusal(`there is no register "${name}"; ${suggest(name, known)}`, path);
  }
  return ({ recording }) => {
    const written = (recording.writes.get(bits.register.address) ?? []).map((value) => extract(value, bits.mask));
    const actual = cells.map(({ size }, index) =>
      size === 1 && index < written.length ? written[index] & 0o377 : written.at(index),
    );
    const comparison = compareCells(cells, actual, (_, index) => `write ${index + 1}`);
    if (!comparison.holds || written.length === cells.length) return comparison;
    const actualCount = `${counted(written.length, "write")}: those, and then ${octal(written[cells.length])}`;
    return { holds: false, expected: counted(cells.length, "write"), actual: actualCount };
  };
}

function interrupts(stage: Stage, name: string, wanted: Wanted<number>, path: KeyPath): Expectation["judge"] {
  const vector = stage.resolver.vector(name, path);
  return () => ({
    ...compareCount(wanted, stage.machine.interrupts[octal(vector, 1)] ?? 0),
    notes: describeSource(stage, vector),
  });
}

/** Why an interrupt may not have come: its board's state, and the processor's priority. */
function describeSource({ machine }: Stage, vector: number): string[] {
  const line = machine.bus.interrupts.lines.find((candidate) => candidate.vector === vector);
  if (!line) return [];
  const board = boardOfLine(line.name);
  const states = machine.bus.ioPage.registers
    .filter(({ board: owner, binding }) => owner === board && /CS|KS/.test(binding.layout.name))
    .map(
      ({ binding }) =>
        `${board}.${binding.layout.name} has ${describeFields(binding.layout, binding.peek()).join(" ") || "no bit set"}`,
    );
  const standing = `its request at level ${line.level} stands, and the processor's priority is ${priorityOf(machine.cpu.psw)}`;
  const facts = [...states, ...(line.isRequesting ? [standing] : [])];
  return facts.length > 0 ? [`At the end, ${facts.join("; ")}.`] : [];
}

function latency({ resolver }: Stage, name: string, most: number, path: KeyPath): Expectation["judge"] {
  const vector = resolver.vector(name, path);
  return ({ recording }) => {
    const worst = recording.latency.get(vector);
    const expected = `at most ${formatDuration(most)}`;
    if (!worst) return { holds: false, expected, actual: "no such interrupt was taken" };
    const notes = [`That request was granted at ${formatGuestTime(worst.time)}.`];
    return { holds: worst.wait <= most, expected, actual: formatDuration(worst.wait), notes };
  };
}

type Plain = number | string | boolean;

function summaryField(
  { machine, resolver }: Stage,
  name: string,
  wanted: Wanted<Plain>,
  path: KeyPath,
): Expectation["judge"] {
  return ({ stop, results }) => {
    const { hostSeconds: _, ...common } = summarise(machine, "time", 0);
    let actual: unknown = { ...common, stop, ...results?.summary };
    for (const key of name.split(".")) {
      const keys = isTable(actual) || Array.isArray(actual) ? Object.getOwnPropertyNames(actual) : [];
      if (Array.isArray(actual) && /^\d+$/.test(key) && !keys.includes(key)) {
        return {
          holds: false,
          expected: describeWanted(wanted as Wanted<number>, String),
          actual: "there is no such item",
        };
      }
      if (!keys.includes(key)) throw resolver.refusal(`the summary has no "${name}"; ${suggest(key, keys)}`, path);
      actual = (actual as Record<string, unknown>)[key];
    }
    const bounds = wanted as Wanted<number>;
    return {
      holds: satisfies(bounds, actual as number),
      expected: describeWanted(bounds, String),
      actual: JSON.stringify(actual),
    };
  };
}

/** A fault or a fragment that never came into play leaves the scenario testing nothing. */
export function preconditionsOf(stage: Stage): Expectation[] {
  const faults = stage.faults.map(({ fault: { kind, at } }, index): Expectation => {
    const moment =
      typeof at === "number" ? formatDuration(at) : `${at.label}${at.pass > 1 ? ` for pass ${at.pass}` : ""}`;
    const judge = (): Comparison => {
      const holds = stage.faults[index].hasBegun;
      return { holds, expected: "it to happen", actual: holds ? "it happened" : `the run never reached ${moment}` };
    };
    return { what: `the ${kind.name} fault`, path: ["fault", index], judge };
  });
  const after = stage.scenario.start?.after;
  if (after === undefined) return faults;
  const judge = (): Comparison => ({
    holds: stage.hasStarted,
    expected: `the run to reach ${after}`,
    actual: stage.hasStarted ? "it did" : "it never did",
  });
  return [...faults, { what: "the start", path: ["start", "after"], judge }];
}
