/** The commands that set, list and delete breakpoints and watchpoints. */
import { InputError } from "../../../core/errors.ts";
import { octal } from "../../../core/numbers.ts";
import { type Inspector, shortPlace } from "../../inspector.ts";
import type { Breakpoint, Trigger } from "../breakpoints.ts";
import { compileExpression } from "../expression.ts";
import { type DebugCommand, locateCode, locateWord, splitCount } from "./command.ts";

export const BREAKING: readonly DebugCommand[] = [
  {
    name: "break",
    short: "b",
    usage: "LABEL | FILE:LINE | vector N | if TEST",
    summary: 'stop there; any may be followed by "if TEST"',
    run(argument, { debug }) {
      const { subject, condition } = splitCondition(argument || "PC", debug.inspector);
      const trigger = triggerOf(subject, debug.inspector);
      return [describe(debug.add({ title: argument || "here", trigger, condition }), debug.inspector)];
    },
  },
  {
    name: "watch",
    short: "w",
    usage: "ADDRESS [WORDS] [if TEST]",
    summary: "stop when the processor or DMA writes there",
    run(argument, { debug }) {
      const { subject, condition } = splitCondition(argument, debug.inspector);
      const { address, count } = splitCount(subject, 1);
      const trigger: Trigger = { kind: "write", physical: locateWord(address, debug.inspector), bytes: 2 * count };
      return [describe(debug.add({ title: argument, trigger, condition }), debug.inspector)];
    },
  },
  {
    name: "breakpoints",
    summary: "list the breakpoints and watchpoints",
    run(_, { debug }) {
      if (debug.breakpoints.length === 0) return ["There are none."];
      return debug.breakpoints.map((breakpoint) => describe(breakpoint, debug.inspector));
    },
  },
  {
    name: "delete",
    short: "d",
    usage: "[NUMBER]",
    summary: "take one away, or all",
    run(argument, { debug }) {
      const chosen = debug.breakpoints.filter(({ number }) => argument === "" || String(number) === argument);
      if (argument !== "" && chosen.length === 0) {
        throw new InputError(`there is no breakpoint ${argument}; "breakpoints" lists them`);
      }
      for (const breakpoint of chosen) debug.remove(breakpoint);
      return [];
    },
  },
];

function splitCondition(argument: string, inspector: Inspector): { subject: string; condition?: () => boolean } {
  const [, subject = argument, test] = /^(.*?)\s*\bif\s+(.*)$/i.exec(argument) ?? [];
  if (test === undefined) return { subject };
  const expression = compileExpression(test, inspector);
  return { subject, condition: () => expression.value() !== 0 };
}

function triggerOf(subject: string, inspector: Inspector): Trigger {
  if (subject === "") return { kind: "condition" };
  const [, vector] = /^vector\s+(.*)/i.exec(subject) ?? [];
  if (vector) return { kind: "vector", vector: compileExpression(vector, inspector).value() };
  return { kind: "address", physical: locateCode(subject, inspector) };
}

function describe({ number, title, trigger }: Breakpoint, inspector: Inspector): string {
  if (trigger.kind === "write") return `Watchpoint ${number}, ${title}, at ${octal(trigger.physical)}`;
  if (trigger.kind !== "address") return `Breakpoint ${number}, ${title}`;
  const source = inspector.sourceAt(trigger.physical);
  return `Breakpoint ${number}, ${title}, at ${octal(trigger.physical)}${source ? ` (${shortPlace(source)})` : ""}`;
}
