/** Tells a program that is stuck from one that is idle or busy, when its time has run out. */
import type { GrantEvent, RegisterEvent } from "../../core/events.ts";
import { formatDuration, formatGuestTime, MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import { describeFields, priorityOf } from "../inspector.ts";
import type { InterruptChecks } from "./interrupts.ts";
import type { Watch } from "./watch.ts";

const WAIT = 0o000001;
const BRANCH_TO_SELF = 0o000777;
const HIGHEST_PRIORITY = 7;

/** Longer than the slowest board keeps a program waiting: the DTI-11B swaps at least once a second. */
const PATIENCE = 1.5 * SECOND;

/** The line clock ticks whatever becomes of the program. */
const CLOCK_VECTOR = 0o100;

/** To wait for a key is no fault. */
const SERIAL_FLAGS = ["DONE", "RDONE"];

/** What the scenario says of the end: that one must come, that time is to run out, or nothing. */
export type Hope = "ends" | "runs on" | "silent";

export class HangCheck {
  /** When the program last did something new: ran a fresh instruction, took a board's interrupt, or printed. */
  private advanced: Nanoseconds;
  private movedData: Nanoseconds;
  private readonly began: Nanoseconds;
  private readonly seen: Uint8Array;
  private readonly requestedAt = new Map<string, Nanoseconds>();
  /** The latest access to a register, if it was a read that only repeated the one before. */
  private poll: RegisterEvent | undefined;
  /** The latest grant of a request that had been granted before. */
  private repeat: GrantEvent | undefined;

  constructor(
    private readonly watch: Watch,
    private readonly interrupts: InterruptChecks,
  ) {
    const { machine, code } = watch;
    this.began = this.advanced = this.movedData = machine.now;
    this.seen = new Uint8Array(code.words || machine.bus.memory.size >> 1);
    watch.on("instruction", ({ physical, time }) => {
      if (this.seen[physical >> 1] !== 0) return;
      this.seen[physical >> 1] = 1;
      // The system's first timeout or tick is no sign of life in a driver.
      if (!code.isSystem(physical)) this.advanced = time;
    });
    watch.on("request", ({ line, time }) => this.requestedAt.set(line, time));
    watch.on("grant", (grant) => {
      const isFresh = this.requestedAt.get(grant.line) === grant.requestedAt;
      if (!isFresh) this.repeat = grant;
      else if (grant.vector !== CLOCK_VECTOR) this.advanced = grant.time;
      // One that still stands has been waiting only since now.
      this.requestedAt.set(grant.line, grant.time + 1);
    });
    watch.on("dma", ({ time }) => {
      this.movedData = time;
    });
    let previous: RegisterEvent | undefined;
    watch.on("register", (event) => {
      const isSame = event.access === "read" && previous?.access === "read" && event.address === previous.address;
      this.poll = isSame ? event : undefined;
      previous = event;
    });
    watch.untilClosed(
      machine.console.onOutput(() => {
        this.advanced = machine.now;
      }),
    );
  }

  /** Call this if the run ends because its time is up. */
  judge(hope: Hope): void {
    const { watch } = this;
    const { now } = watch.machine;
    const patience = Math.min(PATIENCE, (now - this.began) / 2);
    const stillFor = now - this.advanced;
    if (stillFor < patience) return;

    const idleFor = Math.min(stillFor, now - this.movedData);
    const isOverdue = hope === "ends" && idleFor >= patience;
    const cause =
      this.storm() ??
      this.stuckInHandler(patience) ??
      this.blockedRequest(patience) ??
      (isOverdue || stillFor >= PATIENCE ? this.polling(isOverdue) : undefined) ??
      (hope === "runs on" ? undefined : this.deadEnd()) ??
      (isOverdue ? this.idleness() : undefined);
    if (cause === undefined) return;
    const message = `${cause}, and nothing new has happened for ${formatDuration(stillFor)}`;
    watch.report("hang", watch.usersStep ?? watch.step, () => message, { time: this.advanced });
  }

  private get priority(): number {
    return priorityOf(this.watch.machine.cpu.psw);
  }

  private storm(): string | undefined {
    const { repeat, watch } = this;
    if (!repeat || watch.machine.now - repeat.time > MILLISECOND) return undefined;
    return `the processor does nothing but take ${watch.nameInterrupt(repeat.vector)}`;
  }

  private stuckInHandler(patience: Nanoseconds): string | undefined {
    const trap = this.interrupts.open.at(-1)?.trap;
    if (!trap || this.priority === 0 || this.watch.machine.now - trap.time < patience) return undefined;
    return `the handler of ${this.watch.nameInterrupt(trap.vector)}, entered at ${formatGuestTime(trap.time)}, never returns`;
  }

  private blockedRequest(patience: Nanoseconds): string | undefined {
    const { machine } = this.watch;
    const blocked = machine.bus.interrupts.lines.filter(
      ({ name, isRequesting, level }) =>
        isRequesting && level <= this.priority && machine.now - (this.requestedAt.get(name) ?? this.began) >= patience,
    );
    const line = blocked.find(({ vector }) => vector !== CLOCK_VECTOR) ?? blocked.at(0);
    return (
      line && `the priority stays at ${this.priority}, which keeps ${this.watch.nameInterrupt(line.vector)} waiting`
    );
  }

  private polling(evenForKeys: boolean): string | undefined {
    const { machine } = this.watch;
    const read = this.poll;
    const board = machine.description.boards.find(({ name }) => name === read?.board);
    const layout = read && machine.bus.ioPage.at(read.address)?.binding.layout;
    if (!read || !board || !layout || machine.now - read.time > MILLISECOND) return undefined;
    if (this.watch.code.isSystem(this.watch.step?.physical ?? 0) || machine.cpu.isResting) return undefined;
    const isSerial = SERIAL_FLAGS.some((flag) => flag in layout.masks) && /^(console|d[lz])/.test(board.type.name);
    if (isSerial && !evenForKeys) return undefined;
    const fields = describeFields(layout, read.value).join(" ") || "no bit set";
    return `this loop polls ${read.board}.${read.register}, which has ${fields}`;
  }

  private deadEnd(): string | undefined {
    const opcode = this.watch.step?.opcode;
    if (this.priority < HIGHEST_PRIORITY || (opcode !== WAIT && opcode !== BRANCH_TO_SELF)) return undefined;
    return `this ${opcode === WAIT ? "WAIT" : "loop"} is at priority 7, so no interrupt can end it`;
  }

  private idleness(): string {
    const { step, usersStep } = this.watch;
    if (step !== usersStep) return "the system has been waiting since this line ran";
    return step?.opcode === WAIT ? "no interrupt that matters ends this WAIT" : "the program goes round this loop";
  }
}
