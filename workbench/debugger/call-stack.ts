/** How the processor came to be where it is. Traps are known from events; calls are found on the stack. */
import type { TrapEvent } from "../../core/events.ts";
import { statementAt } from "../../macro11/lookup.ts";
import { type Inspector, modeOf } from "../inspector.ts";

export interface Frame {
  readonly pc: number;
  readonly physical: number | undefined;
  /** The trap or interrupt that took the processor away from here. Without one, it left by a call, or has not left. */
  readonly trap?: TrapEvent;
}

/** A trap whose handler has not returned. */
interface OpenTrap {
  readonly event: TrapEvent;
  /** The physical address of the PC that it pushed. */
  readonly stack: number;
  /** The stack pointer of the code that it interrupted, or 0 if that code has another stack. */
  readonly interruptedSp: number;
}

/** Handlers that never return would otherwise pile up for ever. */
const MOST_TRAPS = 32;

/** How far up a stack to look, in words. */
const SEARCH_DEPTH = 64;

export function isCall(opcode: number): boolean {
  return (opcode & 0o177000) === 0o004000;
}

export class CallStack {
  private readonly state: { traps: OpenTrap[] };

  constructor(private readonly inspector: Inspector) {
    const { machine } = inspector;
    this.state = machine.world.snapshots.keepLocal({ traps: [] });
    machine.events.on("trap", (event) => {
      const stack = machine.cpu.physicalAddress(event.sp) ?? 0;
      const sameStack = modeOf(event.psw) === modeOf(event.oldPsw);
      const traps = this.state.traps.filter((trap) => trap.stack !== stack).slice(-MOST_TRAPS);
      this.state.traps = [...traps, { event, stack, interruptedSp: sameStack ? event.sp + 4 : 0 }];
    });
    machine.events.on("return", ({ sp }) => {
      const ended = this.state.traps.findLastIndex((trap) => trap.event.sp === sp);
      if (ended >= 0) this.state.traps.splice(ended, 1);
    });
  }

  /** Innermost first. It ends with the first code that runs on a stack that the processor cannot now see. */
  frames(): Frame[] {
    const { inspector } = this;
    const { cpu } = inspector.machine;
    const frames: Frame[] = [{ pc: inspector.pc, physical: inspector.physicalPc }];
    let sp = cpu.registers[6];
    let mode = modeOf(cpu.psw);
    for (const trap of this.state.traps.toReversed()) {
      const { event } = trap;
      // A frame that has been popped or overwritten belongs to a handler that left some other way.
      const isLive = modeOf(event.psw) === mode && event.sp >= sp && inspector.wordAt(trap.stack) !== undefined;
      if (!isLive) continue;
      frames.push(...this.callsBetween(sp, event.sp, mode));
      mode = modeOf(event.oldPsw);
      frames.push({ pc: event.oldPc, physical: cpu.physicalAddress(event.oldPc, "instruction", mode), trap: event });
      sp = trap.interruptedSp;
      if (sp === 0) return frames;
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
