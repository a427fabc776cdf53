/** How the processor came to be where it is. Traps are known from events; calls are found on the stack. */
import type { TrapEvent } from "../../core/events.ts";
import { statementAt } from "../../macro11/lookup.ts";
import type { Episodes } from "../episodes.ts";
import { type Inspector, modeOf } from "../inspector.ts";

export interface Frame {
  readonly pc: number;
  readonly physical: number | undefined;
  /** The trap or interrupt that took the processor away from here. Without one, it left by a call, or has not left. */
  readonly trap?: TrapEvent;
}

/** How far up a stack to look, in words. */
const SEARCH_DEPTH = 64;

export function isCall(opcode: number): boolean {
  return (opcode & 0o177000) === 0o004000;
}

export class CallStack {
  constructor(
    private readonly inspector: Inspector,
    private readonly episodes: Episodes,
  ) {}

  /** Innermost first. It ends with the first code that runs on a stack that the processor cannot now see. */
  frames(): Frame[] {
    const { inspector } = this;
    const { cpu } = inspector.machine;
    const frames: Frame[] = [{ pc: inspector.pc, physical: inspector.physicalPc }];
    let sp = cpu.registers[6];
    const mode = modeOf(cpu.psw);
    for (const { trap } of this.episodes.open.toReversed()) {
      // A frame that has been popped belongs to a handler that left some other way.
      if (modeOf(trap.psw) !== mode || trap.sp < sp) continue;
      frames.push(...this.callsBetween(sp, trap.sp, mode));
      const physical = cpu.physicalAddress(trap.oldPc, "instruction", modeOf(trap.oldPsw));
      frames.push({ pc: trap.oldPc, physical, trap });
      if (modeOf(trap.oldPsw) !== mode) return frames;
      sp = trap.sp + 4;
    }
    return [...frames, ...this.callsBetween(sp, 0o200000, mode)];
  }

  /** A word on the stack is taken for a return address if it points just past a JSR. The search ends at code. */
  private callsBetween(from: number, to: number, mode: number): Frame[] {
    const { inspector } = this;
    const { cpu } = inspector.machine;
    const frames: Frame[] = [];
    for (let address = from; address < Math.min(to, from + 2 * SEARCH_DEPTH); address += 2) {
      const onStack = cpu.physicalAddress(address, "data", mode);
      if (onStack === undefined || statementAt(inspector.program, onStack)?.kind === "instruction") break;
      const call = this.callBefore(inspector.wordAt(onStack), mode);
      if (call) frames.push(call);
    }
    return frames;
  }

  private callBefore(returnAddress: number | undefined, mode: number): Frame | undefined {
    if (returnAddress === undefined || returnAddress % 2 === 1) return undefined;
    for (const length of [2, 4]) {
      const pc = returnAddress - length;
      const physical = this.inspector.machine.cpu.physicalAddress(pc, "instruction", mode);
      if (lengthOfCall(this.inspector.wordAt(physical) ?? 0) === length) return { pc, physical };
    }
    return undefined;
  }
}

/** In bytes, or 0 if it is no call. */
function lengthOfCall(opcode: number): number {
  if (!isCall(opcode)) return 0;
  const hasExtraWord = (opcode & 0o60) === 0o60 || (opcode & 0o67) === 0o27;
  return hasExtraWord ? 4 : 2;
}
