/** The person at the teleprinter: notes the triggers, and types Ctrl-C when it is time to stop. */
import { readInstant } from "../../../core/calendar.ts";
import { Part } from "../../../core/part.ts";
import { type Instant, MINUTE, type Nanoseconds, SECOND } from "../../../core/time.ts";
import type { Machine } from "../../machine.ts";
import { keepClosingTime } from "../closing-time.ts";

const CONTROL_C = 0o3;
const LINE_FEED = 0o12;
const LONGEST_LINE = 132;
/** DEMUX may have several long events of a full network still to do. */
const PATIENCE = 10 * MINUTE;

const TRIGGER = /^(\S+ \S+) TRIGGR: (\S+) (on|off)\s*$/;
const DELETION = /^\S+ \S+ DEMUX: event \d+ was noise/;
const LOSS = /^\S+ \S+ (?:TRIGGR|DEMUX|LPSAVE): no room/;
const FAREWELL = /^\S+ \S+ CDTSN is down\s*$/;

export interface Trigger {
  /** The component's. */
  readonly name: string;
  readonly on: Instant;
  off?: Instant;
}

export class Operator extends Part {
  private readonly state = this.keep({
    line: "",
    triggers: [] as Trigger[],
    deleted: 0,
    diskWasFull: false,
    /** When the system was first asked to stop, or -1. */
    askedAt: -1,
  });
  private readonly asking = this.timer("ask", () => this.askToStop());

  constructor(
    private readonly machine: Machine,
    stopAt: Nanoseconds,
  ) {
    super("operator", machine.world);
    keepClosingTime(machine, this.asking, stopAt, () => this.state.askedAt >= 0);
    machine.console.onOutput((character) => this.read(character & 0o177));
  }

  get triggers(): readonly Trigger[] {
    return this.state.triggers;
  }

  /** How many events DEMUX has deleted as noise. */
  get deleted(): number {
    return this.state.deleted;
  }

  get diskWasFull(): boolean {
    return this.state.diskWasFull;
  }

  get askedAt(): Nanoseconds | undefined {
    return this.state.askedAt < 0 ? undefined : this.state.askedAt;
  }

  get hasGivenUp(): boolean {
    return this.state.askedAt >= 0 && this.now - this.state.askedAt >= PATIENCE;
  }

  /** The key is struck again each second, in case the power was off. */
  askToStop(): void {
    if (this.state.askedAt < 0) this.state.askedAt = this.now;
    if (this.hasGivenUp) {
      this.machine.stop("time");
      return;
    }
    if (this.machine.console.backlog === 0) this.machine.console.type([CONTROL_C]);
    this.asking.after(SECOND);
  }

  private read(character: number): void {
    const { state } = this;
    if (character !== LINE_FEED) {
      if (state.line.length < LONGEST_LINE) state.line += String.fromCharCode(character);
      return;
    }
    const [, time, name, change] = TRIGGER.exec(state.line) ?? [];
    if (time) this.noteTrigger(name, change === "on", readInstant(time) ?? 0);
    if (DELETION.test(state.line)) state.deleted++;
    if (LOSS.test(state.line)) state.diskWasFull = true;
    if (FAREWELL.test(state.line)) this.machine.stop("done");
    state.line = "";
  }

  private noteTrigger(name: string, isOn: boolean, time: Instant): void {
    const { triggers } = this.state;
    const last = triggers.findLast((trigger) => trigger.name === name);
    if (isOn) triggers.push({ name, on: time });
    else if (last) last.off = time;
  }
}
