/** The top of the stack, with a meaning for each word that the backtrace accounts for. */
import { octal } from "../../core/numbers.ts";
import type { Debugger } from "../../workbench/debugger/debugger.ts";
import { priorityOf } from "../../workbench/inspector.ts";
import type { StackWord } from "./views.ts";

const WORDS_SHOWN = 16;

/** The lengths of a JSR, in bytes. */
const CALL_LENGTHS = [2, 4];

export function stackOf({ machine: { cpu }, inspector, callStack }: Debugger): StackWord[] {
  const callers = callStack.frames().slice(1);
  const pushedByTraps = new Map<number, string>();
  for (const { trap, physical } of callers) {
    if (!trap) continue;
    const cause = `${trap.cause} ${octal(trap.vector, 1)}`;
    pushedByTraps.set(trap.sp, `PC before ${cause}: ${inspector.nameOf(physical) ?? octal(trap.oldPc)}`);
    pushedByTraps.set(trap.sp + 2, `PSW before ${cause}: priority ${priorityOf(trap.oldPsw)}`);
  }

  const words: StackWord[] = [];
  const sp = cpu.registers[6];
  const end = Math.min(sp + 2 * WORDS_SHOWN, pushedByTraps.size > 0 ? Math.max(...pushedByTraps.keys()) + 2 : sp + 8);
  for (let address = sp; address < end; address += 2) {
    const value = inspector.wordAt(cpu.physicalAddress(address));
    const call = callers.find(({ pc, trap }) => !trap && CALL_LENGTHS.includes((value ?? 0) - pc));
    const calledFrom = call ? `called from ${inspector.nameOf(call.physical) ?? octal(call.pc)}` : "";
    const meaning = pushedByTraps.get(address);
    words.push({ address, value, meaning: meaning ?? calledFrom, isTrapFrame: meaning !== undefined });
  }
  return words;
}
