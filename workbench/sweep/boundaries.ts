/** Finds the instruction boundaries of a routine, as one run goes through it. */
import type { TrapEvent } from "../../core/events.ts";
import { Register } from "../../cpu/architecture.ts";
import type { Step, Watch } from "../checks/watch.ts";
import { modeOf } from "../inspector.ts";

/** A loop's later rounds are seldom different from its first few. */
const MOST_VISITS_IN_A_PASS = 3;

/** The moment just before an instruction. */
export interface Boundary {
  readonly step: Step;
  /** Which time through the routine, from 1. */
  readonly pass: number;
  /** The latest instruction of the user's: this one, unless it belongs to a routine of the system's. */
  readonly within: Step;
}

export interface Extent {
  /** Physical addresses. */
  readonly entry: number;
  readonly until: number | undefined;
  readonly passes: number;
}

/** A pass lasts from the routine's entry to its return, with all that it calls, but not what interrupts it. */
export class Boundaries {
  readonly found: Boundary[] = [];
  passes = 0;
  private pass: { readonly sp: number; readonly mode: number; readonly visits: Map<number, number> } | undefined;
  private interruptions: TrapEvent[] = [];

  constructor(
    private readonly watch: Watch,
    private readonly extent: Extent,
  ) {
    watch.on("instruction", (step) => this.follow(step));
    watch.on("trap", (trap) => this.pass && trap.cause === "interrupt" && this.interruptions.push(trap));
    watch.on("return", ({ sp }) => {
      this.interruptions = this.interruptions.filter((trap) => trap.sp > sp);
    });
  }

  private follow(step: Step): void {
    if (this.interruptions.length > 0) return;
    const { entry, until, passes } = this.extent;
    const sp = this.watch.machine.cpu.registers[Register.SP];
    const mode = modeOf(step.psw);
    const hasReturned = this.pass && (mode === this.pass.mode ? sp > this.pass.sp : mode > this.pass.mode);
    if (hasReturned || step.physical === until || step.physical === entry) this.pass = undefined;
    if (step.physical === entry && this.passes < passes) {
      this.passes++;
      this.pass = { sp, mode, visits: new Map() };
    }
    if (!this.pass) return;
    const visits = (this.pass.visits.get(step.physical) ?? 0) + 1;
    this.pass.visits.set(step.physical, visits);
    if (visits <= MOST_VISITS_IN_A_PASS)
      this.found.push({ step, pass: this.passes, within: this.watch.usersStep ?? step });
  }
}
