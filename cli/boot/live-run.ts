/** Runs a machine in slices, between which the host shows the console, takes keys and keeps the pace. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { LONGEST_RUN, MINUTE, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { StopReason } from "../../machine/machine.ts";
import { say } from "../messages.ts";
import { type AttachedConsole, attachConsole } from "../terminal/console.ts";
import type { Launch } from "./launch.ts";
import { Pace } from "./pace.ts";
import { Progress } from "./progress.ts";

/** A guest that has not wound down in this much of its own time is not going to. */
const WIND_DOWN_TIME = MINUTE;

/** A paste waits between its lines for the guest to be still. Pauses up to this long are hurried through too. */
const PAUSE_IN_PASTE = SECOND;

const LINE_FEED = 0o12;
const RETURN = 0o15;

/** "pause" means that the user cut the run short. */
export interface LiveOptions {
  /** A person could take the console. */
  readonly interactive: boolean;
  /** Without one, the run is at full speed until a person is at the console. */
  readonly speed?: number;
  /** A user's program shows that it wants the keyboard by looking at it. */
  readonly keysOnDemand: boolean;
  readonly afterSlice: () => void;
}

export class LiveRun {
  private readonly pace: Pace;
  private readonly progress: Progress | undefined;
  private terminal: AttachedConsole | undefined;
  private hasKeyboard = false;
  private lastKeyTaken: Nanoseconds = -Infinity;
  private giveUpAt: Nanoseconds = Infinity;
  private printed = { anything: false, wholeLines: true };

  constructor(
    private readonly launch: Launch,
    private readonly options: LiveOptions,
  ) {
    const { system, limit } = launch;
    const end = Math.min(limit, system.expectedEnd ?? Infinity);
    this.pace = new Pace(options.speed ?? Infinity);
    this.progress = end < LONGEST_RUN ? new Progress(system.machine.now, end) : undefined;
  }

  async run(): Promise<StopReason> {
    const { system } = this.launch;
    const interrupt = (): void => this.interrupt();
    const stopWatching = system.machine.console.onOutput((character) => this.notePrinted(character));
    process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
    this.attach(this.options.interactive && system.hasOperator === true);
    try {
      // Lets input that is already waiting in a pipe be typed at the start, whatever the host's speed.
      await nextTurn();
      await nextTurn();
      return await this.runSlices();
    } finally {
      this.progress?.hide();
      this.terminal?.detach();
      stopWatching();
      process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    }
  }

  private async runSlices(): Promise<StopReason> {
    const { system, limit } = this.launch;
    const { machine } = system;
    for (;;) {
      const began = machine.now;
      const backlog = machine.console.backlog;
      const stop = machine.run(Math.min(limit, began + this.pace.slice));
      this.options.afterSlice();
      await this.showConsole();
      if (stop !== "time" || machine.now >= limit) return stop;
      if (machine.now >= this.giveUpAt) return "pause";

      const { interactive, keysOnDemand } = this.options;
      if (interactive && keysOnDemand && !this.hasKeyboard && machine.console.wasPolled) this.attach(true);
      if (machine.console.backlog < backlog) this.lastKeyTaken = machine.now;
      const isTakingPaste = machine.console.backlog > 0 && machine.now - this.lastKeyTaken < PAUSE_IN_PASTE;
      await this.pace.after(machine.now - began, isTakingPaste || this.giveUpAt !== Infinity);
    }
  }

  private attach(withKeyboard: boolean): void {
    const { machine } = this.launch.system;
    this.progress?.hide();
    this.terminal?.detach();
    this.hasKeyboard = withKeyboard;
    if (withKeyboard) this.pace.speed = this.options.speed ?? 1;
    this.terminal = attachConsole(machine.console, {
      interactive: withKeyboard,
      onEscape: (action) => (action === "halt" ? machine.cpu.haltIntoOdt() : this.interrupt()),
    });
  }

  private notePrinted(character: number): void {
    this.printed.anything = true;
    if (character !== RETURN) this.printed.wholeLines = character === LINE_FEED;
  }

  private async showConsole(): Promise<void> {
    if (this.printed.anything) this.progress?.hide();
    this.printed.anything = false;
    this.terminal?.flush();
    if (this.printed.wholeLines && !this.hasKeyboard) await this.progress?.show(this.launch.system.machine.now);
  }

  /** The first time, the guest is asked to finish. The second time, or if it has no way to, it is stopped. */
  private interrupt(): void {
    const { system } = this.launch;
    if (!system.windDown || this.giveUpAt !== Infinity) {
      system.machine.stop("pause");
      return;
    }
    this.progress?.hide();
    say("\nAsking the guest to finish; Ctrl-C again stops it at once.");
    this.giveUpAt = system.machine.now + WIND_DOWN_TIME;
    system.windDown();
  }
}
