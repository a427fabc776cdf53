/** The commands that change the run. Each change is made again whenever the run passes that way. */
import { InputError } from "../../../core/errors.ts";
import { toLatin1 } from "../../../core/text.ts";
import { unescapeText } from "../../../machine/dialogue.ts";
import { injectFault } from "../../../machine/faults/inject.ts";
import { parseFault } from "../../../machine/faults/parse.ts";
import { IO_PAGE } from "../../../qbus/memory.ts";
import { merge, place, WHOLE_WORD } from "../../../qbus/registers.ts";
import type { Inspector } from "../../inspector.ts";
import { compileExpression, registerNumber } from "../expression.ts";
import { type DebugCommand, locateWord } from "./command.ts";

export const MEDDLING: readonly DebugCommand[] = [
  {
    name: "set",
    usage: "PLACE = EXPRESSION",
    summary: "change a register, a field or a word of memory",
    run(argument, { debug }) {
      const [, target, text] = /^([^=]+?)\s*=\s*(.+)$/.exec(argument) ?? [];
      if (!target) throw new InputError('give a place and a value, like "set R0 = 17" or "set COUNT = 0"');
      const value = compileExpression(text, debug.inspector).value() & WHOLE_WORD;
      const store = setterOf(target, debug.inspector);
      debug.history.input(() => store(value));
      return [];
    },
  },
  {
    name: "send",
    usage: "TEXT",
    summary: "type at the guest's console; \\r is Return",
    run(text, { debug }) {
      const keys = toLatin1(unescapeText(text));
      debug.history.input(() => debug.machine.console.type(keys));
      return [];
    },
  },
  {
    name: "fault",
    usage: "KIND[@TIME][+DURATION]",
    summary: "inject a fault, now unless a later time is given",
    run(text, { debug }) {
      const fault = parseFault(text.includes("@") ? text : text.replace(/^[^+,]*/, "$&@0"));
      const at = typeof fault.at === "number" ? Math.max(fault.at, debug.machine.now + 1) : fault.at;
      injectFault(debug.system, { ...fault, at });
      return [];
    },
  },
];

export function setterOf(target: string, inspector: Inspector): (value: number) => void {
  const { cpu, bus } = inspector.machine;
  const number = registerNumber(target);
  if (number !== undefined) return (value) => cpu.registers.set([value], number);
  if (target.toUpperCase() === "PSW") {
    return (value) => {
      cpu.psw = value;
    };
  }
  const physical = locateWord(target.replace(/^@/, ""), inspector);
  if (physical < IO_PAGE) return (value) => bus.memory.writeWord(physical, value);
  const mask = inspector.registerNamed(target)?.mask ?? WHOLE_WORD;
  return (value) => bus.ioPage.writeWord(physical, merge(bus.ioPage.peek(physical), place(value, mask), mask));
}
