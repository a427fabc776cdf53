/** The person who minds the recorder: types Ctrl-C when it is time to stop, and waits for the tape to close. */
import { Part } from "../../../core/part.ts";
import { MINUTE, type Nanoseconds, SECOND } from "../../../core/time.ts";
import type { Machine } from "../../machine.ts";
import { keepClosingTime } from "../closing-time.ts";

const CONTROL_C = 3;
const MARKS_THAT_CLOSE = 2;
/** Enough for the two buffers that the board still has, or their timeout, and for a ring of them to reach the tape. */
const PATIENCE = 15 * SECOND;

interface State {
  /** When each board first swapped, or -1. */
  firstSwaps: number[];
  /** When the recorder was first asked to stop, or -1. */
  askedAt: number;
  marks: number;
  faults: number;
}

export class Operator extends Part {
  private readonly state: State;
  private readonly asking = this.timer("ask", () => this.askToStop());

  /** @param boards The names of the DTI-11Bs. */
  constructor(
    private readonly machine: Machine,
    boards: readonly string[],
    stopAt: Nanoseconds,
  ) {
    super("operator", machine.world);
    this.state = this.keep({ firstSwaps: boards.map(() => -1), askedAt: -1, marks: 0, faults: 0 });
    keepClosingTime(machine, this.asking, stopAt, () => this.state.askedAt >= 0);
    machine.events.on("signal", ({ part, name, detail }) => {
      const board = name === "swap" ? boards.indexOf(part) : -1;
      if (this.state.firstSwaps[board] < 0) this.state.firstSwaps[board] = this.now;
      if (name === "begins" && detail.fault) this.state.faults++;
      if (name === "mark written" && ++this.state.marks === MARKS_THAT_CLOSE) machine.stop("done");
    });
  }

  /** Something has been made to go wrong on purpose, so that a loss is no failure of the guest's. */
  get sawFaults(): boolean {
    return this.state.faults > 0;
  }

  get askedAt(): Nanoseconds | undefined {
    return this.state.askedAt < 0 ? undefined : this.state.askedAt;
  }

  /** After a power failure the tape must be wound back to its place, which takes a part of the time that it holds. */
  get hasGivenUp(): boolean {
    const { askedAt } = this;
    if (askedAt === undefined) return false;
    return this.now - askedAt >= PATIENCE + (this.sawFaults ? MINUTE + 2 * askedAt : 0);
  }

  firstSwapOf(board: number): Nanoseconds | undefined {
    const time = this.state.firstSwaps[board];
    return time < 0 ? undefined : time;
  }

  /** The key is struck again each second, in case the power was off. */
  askToStop(): void {
    if (this.askedAt === undefined) this.state.askedAt = this.now;
    if (this.hasGivenUp) {
      this.machine.stop("time");
      return;
    }
    if (this.machine.console.backlog === 0) this.machine.console.type([CONTROL_C]);
    this.asking.after(SECOND);
  }
}
