/** Follows each interrupt from its grant to its return, and checks what its handler leaves behind. */
import type { GrantEvent, ReturnEvent, TrapEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { Psw } from "../../cpu/architecture.ts";
import { isCall } from "../debugger/call-stack.ts";
import { modeOf, priorityOf } from "../inspector.ts";
import { boardOfLine, placeOf, type Step, type Watch } from "./watch.ts";

const GENERAL_REGISTERS = 6;
const MOV = 0o010000;

/** Handlers that never return would otherwise pile up for ever. */
const MOST_OPEN = 64;

export interface OpenInterrupt {
  readonly trap: TrapEvent;
  /** Absent for an interrupt that the program asked for. */
  readonly grant: GrantEvent | undefined;
  /** The physical address of the instruction that it came before. */
  readonly resumesAt: number | undefined;
  readonly registers: readonly number[];
  /** For each register that is not as it was, the instruction that made it so. */
  readonly changedBy: (Step | undefined)[];
  /** A bit for each register that was stored somewhere while it was still as it had been. */
  saved: number;
  /** The user's instructions that had changed a register without saving it, when the system last took over. */
  unsaved: (Step | undefined)[];
  /** The handler's latest instruction, and the latest that was the user's. */
  step?: Step;
  usersStep?: Step;
  /** The request that was granted has stood ever since. */
  stands: boolean;
}

/** The register that a MOV copies or a JSR pushes. For anything else, a number that is none. */
function registerStoredBy(opcode: number): number {
  const source = (opcode >> 6) & 0o77;
  if (isCall(opcode)) return source & 0o7;
  return (opcode & 0o170000) === MOV ? source : Infinity;
}

export class InterruptChecks {
  /** Outermost first. */
  readonly open: OpenInterrupt[] = [];
  private granted: { event: GrantEvent; registers: number[]; stands: boolean } | undefined;
  /** The last instruction to write to each board. */
  private readonly writers = new Map<string, Step | undefined>();

  private readonly returnListeners: ((interrupt: OpenInterrupt) => void)[] = [];

  constructor(private readonly watch: Watch) {
    watch.on("instruction", (step) => this.follow(step));
    watch.on("grant", (event) => this.grant(event));
    watch.on("trap", (event) => this.enter(event));
    watch.on("return", (event) => this.leave(event));
    watch.on("request", ({ line, asserted }) => asserted || this.drop(line));
    watch.on("register", ({ access, board }) => access === "write" && this.writers.set(board, watch.step));
  }

  onReturn(listener: (interrupt: OpenInterrupt) => void): void {
    this.returnListeners.push(listener);
  }

  private get registers(): number[] {
    const { registers } = this.watch.machine.cpu;
    return [registers[0], registers[1], registers[2], registers[3], registers[4], registers[5]];
  }

  private follow(step: Step): void {
    if (this.open.length === 0) return;
    const innermost = this.open[this.open.length - 1];
    const { registers } = this.watch.machine.cpu;
    for (let number = 0; number < GENERAL_REGISTERS; number++) {
      const isAsItWas = registers[number] === innermost.registers[number];
      innermost.changedBy[number] = isAsItWas ? undefined : (innermost.changedBy[number] ?? innermost.step);
    }
    const isHandingOver = innermost.step === innermost.usersStep && step !== this.watch.usersStep;
    if (isHandingOver && priorityOf(step.psw) > 0) this.noteUnsaved(innermost);
    const stored = registerStoredBy(step.opcode);
    if (stored < GENERAL_REGISTERS && !innermost.changedBy[stored]) innermost.saved |= 1 << stored;
    innermost.step = step;
    if (step === this.watch.usersStep) innermost.usersStep = step;
  }

  private noteUnsaved(interrupt: OpenInterrupt): void {
    const { changedBy, saved } = interrupt;
    interrupt.unsaved = changedBy.map((step, number) =>
      step && !(saved & (1 << number)) && !this.watch.code.isSystem(step.physical) ? step : undefined,
    );
  }

  /** The registers are read now, since the vector may select the other set. */
  private grant(event: GrantEvent): void {
    this.granted = { event, registers: this.registers, stands: true };
  }

  private drop(line: string): void {
    if (this.granted?.event.line === line) this.granted.stands = false;
    for (const interrupt of this.open) if (interrupt.grant?.line === line) interrupt.stands = false;
  }

  private enter(trap: TrapEvent): void {
    const { event: grant, registers = this.registers, stands = false } = this.granted ?? {};
    this.granted = undefined;
    this.forgetAtOrBelow(trap.sp);
    this.checkVector(trap, grant);
    if (trap.cause !== "interrupt") return;

    const unfinished = this.open.find((other) => other.stands && other.grant?.line === grant?.line);
    if (unfinished && grant) this.reportReentry(unfinished, grant, priorityOf(trap.oldPsw));
    const resumesAt = this.watch.machine.cpu.physicalAddress(trap.oldPc, "instruction", modeOf(trap.oldPsw));
    if (this.open.length === MOST_OPEN) this.open.pop();
    this.open.push({ trap, grant, resumesAt, registers, changedBy: [], saved: 0, unsaved: [], stands });
  }

  /** A handler may throw its PC and PSW away, rather than return. That shows when their place is used again. */
  private forgetAtOrBelow(sp: number): void {
    while (this.open.length > 0 && this.open[this.open.length - 1].trap.sp <= sp) this.open.pop();
  }

  private leave({ sp, pc }: ReturnEvent): void {
    const interrupt = this.open.findLast(({ trap }) => trap.sp === sp);
    if (!interrupt) return;
    this.forgetAtOrBelow(sp);
    for (const listener of this.returnListeners) listener(interrupt);
    if (interrupt.stands) this.reportStanding(interrupt);
    // A return to anywhere else is an executive's change of task, which changes the registers on purpose.
    const isResuming = pc === interrupt.trap.oldPc && this.watch.inspector.physicalPc === interrupt.resumesAt;
    if (isResuming) this.checkRegisters(interrupt);
    else if (this.watch.step !== this.watch.usersStep) this.checkUnsaved(interrupt);
  }

  /** The interrupted task will find out later, so go by what the driver changed before anything had saved it. */
  private checkUnsaved({ trap, unsaved }: OpenInterrupt): void {
    const { watch } = this;
    if ((trap.psw ^ trap.oldPsw) & Psw.RegisterSet) return;
    for (const [number, step] of unsaved.entries()) {
      if (!step) continue;
      const describe = (): string =>
        `this line changes R${number}, which nothing has saved since ${watch.nameInterrupt(trap.vector)} came`;
      watch.report("clobbered-register", step, describe, { subject: `R${number}`, moment: step.time });
    }
  }

  private checkRegisters({ trap, grant, registers, changedBy, resumesAt }: OpenInterrupt): void {
    const { watch } = this;
    for (const [number, after] of this.registers.entries()) {
      if (after === registers[number]) continue;
      const describe = (): string => {
        const victim = watch.inspector.sourceAt(resumesAt) && ` to ${placeOf(watch.inspector, resumesAt ?? 0)}`;
        const name = grant ? watch.nameInterrupt(trap.vector) : "the interrupt";
        return (
          `this line changes R${number}, and nothing restores it: it was ${octal(registers[number])} when ${name} ` +
          `came, and ${octal(after)} on the return${victim ?? ""}`
        );
      };
      watch.report("clobbered-register", changedBy[number] ?? watch.step, describe, { subject: `R${number}` });
    }
  }

  private reportStanding({ trap, usersStep, step }: OpenInterrupt): void {
    this.watch.report(
      "request-not-cleared",
      usersStep ?? step,
      () =>
        `the handler of ${this.watch.nameInterrupt(trap.vector)} ends here with its request still standing, ` +
        "so it is entered again at once",
    );
  }

  private reportReentry({ trap, step, usersStep }: OpenInterrupt, { level }: GrantEvent, priority: number): void {
    const { watch } = this;
    const byVector = priorityOf(trap.psw) < level;
    const cause = byVector
      ? `the vector enters this handler at priority ${priority}`
      : `the priority drops to ${priority} here`;
    const entry = { physical: watch.machine.cpu.physicalAddress(trap.pc, "instruction") ?? trap.pc };
    watch.report(
      "priority-dropped",
      byVector ? entry : (usersStep ?? step),
      () =>
        `${cause} while ${watch.nameInterrupt(trap.vector)} still stands at level ${level}, ` +
        "so the handler interrupts itself",
    );
  }

  /** DEC's habit is to fill unused vectors with ".+2" and a HALT. */
  private checkVector({ vector, pc, cause }: TrapEvent, grant: GrantEvent | undefined): void {
    const { watch } = this;
    const isCatcher = pc === vector + 2 && watch.inspector.wordAt(watch.inspector.physicalPc) === 0;
    if (pc !== 0 && !isCatcher) return;
    const unset = `the vector at ${octal(vector, 1)} holds no handler`;
    const enabler = grant && this.writers.get(boardOfLine(grant.line));
    const what = cause === "interrupt" ? watch.nameInterrupt(vector) : `a trap (${cause})`;
    const message = enabler
      ? `${what} came, and ${unset}; this line was the last to write to the board`
      : `${what} came here, and ${unset}`;
    watch.report("unset-vector", enabler ?? watch.step, () => message);
  }
}
