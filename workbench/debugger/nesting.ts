/** Counts the way into and out of subroutines and traps, for stepping over them and out of them. */
import type { Inspector } from "../inspector.ts";
import { isCall } from "./call-stack.ts";

/** One instruction; one instruction with all that it calls; or the rest of the routine. */
export type Stride = "step" | "next" | "finish";

/** JSR PC,@(SP)+ swaps with a coroutine, and goes no deeper. */
const COROUTINE_CALL = 0o004736;

/** In bytes: a JSR with its address, and one argument after it. */
const LONGEST_CALL = 6;

export function depthChange(opcode: number): number {
  if (isCall(opcode)) return opcode === COROUTINE_CALL ? 0 : 1;
  const isReturn = (opcode & 0o177770) === 0o000200;
  return isReturn ? -1 : 0;
}

export class Nesting {
  /** Since `begin`. */
  depth = 0;
  readonly close: () => void;
  /** The physical address of the instruction at `begin`. */
  private origin = 0;
  private lastWasCall = false;

  constructor(private readonly inspector: Inspector) {
    this.close = inspector.machine.events.on(["instruction", "trap", "return"], (event) => {
      this.lastWasCall = event.kind === "instruction" && isCall(event.opcode);
      if (event.kind === "instruction") this.depth += depthChange(event.opcode);
      else this.depth += event.kind === "trap" ? 1 : -1;
    });
  }

  /** Starts counting, with an instruction about to run. */
  begin(): void {
    this.depth = 0;
    this.origin = this.inspector.physicalPc ?? 0;
  }

  /** Whether the stride that began is over. */
  completes(stride: Stride): boolean {
    if (stride === "step") return true;
    if (stride === "finish") return this.depth < 0;
    return this.depth <= 0 || this.isCalledBack;
  }

  /** A routine such as $INTSV calls its caller back, rather than returning to it. */
  private get isCalledBack(): boolean {
    const distance = (this.inspector.physicalPc ?? 0) - this.origin;
    return this.lastWasCall && this.depth > 1 && distance > 0 && distance <= LONGEST_CALL;
  }
}
