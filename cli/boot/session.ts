/** A launched system with its outputs and servers, from power-on to the closing report. */
import { Failure, InputError } from "../../core/errors.ts";
import { suggest } from "../../core/suggest.ts";
import { formatDuration } from "../../core/time.ts";
import type { StopReason } from "../../machine/machine.ts";
import { describeStop, summarise } from "../../machine/summary.ts";
import { optionalFlag, splitPair } from "../flags.ts";
import { say, warn } from "../messages.ts";
import type { ServedRecording } from "../seedlink/recording.ts";
import type { RunFlags } from "./flags.ts";
import { type Launch, launch, type Target } from "./launch.ts";
import { LiveRun } from "./live-run.ts";
import { Outputs } from "./outputs.ts";
import { parseSpeed } from "./pace.ts";

const MOST_PATHS_SHOWN = 5;

export class Session {
  private readonly servers: { close(): void }[] = [];

  private constructor(
    readonly launched: Launch,
    private readonly outputs: Outputs,
    private readonly flags: RunFlags,
    private readonly interactive: boolean,
    /** As `--speed` gives it. */
    readonly speed: number | undefined,
  ) {}

  /** Lends a session to `work`, and lets go of its images and ports however that ends. */
  static async use(
    target: Target,
    flags: RunFlags,
    interactive: boolean,
    work: (session: Session) => Promise<void>,
  ): Promise<void> {
    const speed = optionalFlag("--speed", flags.speed, parseSpeed);
    const outputs = new Outputs(flags, [target.what, ...(target.programs ?? [])]);
    const launched = await launch(target, flags, { interactive, blankTape: () => outputs.blankTape() });
    const session = new Session(launched, outputs, flags, interactive, speed);
    try {
      await outputs.prepare(launched.system);
      for (const note of launched.notes) say(note);
      await work(session);
    } finally {
      for (const server of session.servers) server.close();
      for (const message of launched.close()) say(message);
    }
  }

  /** Whether a run would write or serve anything. */
  get leavesAnything(): boolean {
    return this.outputs.areWanted || this.flags.line !== undefined || this.flags.seedlink !== undefined;
  }

  /** Runs from where the machine is to the end, with the console on the terminal, and reports. */
  runToEnd(keysOnDemand = false): Promise<void> {
    const { launched, interactive } = this;
    return this.record((afterSlice) => {
      const isServing = this.servers.length > 0 && launched.dialogue.awaited === undefined;
      const speed = this.speed ?? (isServing ? 1 : undefined);
      return new LiveRun(launched, { interactive, speed, keysOnDemand, afterSlice }).run();
    });
  }

  /** Keeps and serves what comes of `run`, which only goes forwards, and calls `afterSlice` every so often. */
  async record(run: (afterSlice: () => void) => Promise<StopReason> | StopReason): Promise<void> {
    const { launched, outputs } = this;
    await outputs.watch(launched.system);
    await this.serveLines();
    const seedLink = await this.serveSeedLink();
    const began = performance.now();
    const stop = await run(() => {
      outputs.drain();
      seedLink?.drain();
    });
    this.conclude(stop, (performance.now() - began) / 1000);
    await seedLink?.linger();
  }

  private conclude(stop: StopReason, hostSeconds: number): void {
    const { system, dialogue, faults } = this.launched;
    const { report = describeStop(system, stop), summary: ownSummary, failure } = system.results?.(stop) ?? {};
    const summary = { ...summarise(system.machine, stop, hostSeconds), ...ownSummary };
    const written = this.outputs.finish(system, summary, stop === "halt" && failure !== undefined);
    for (const line of report) say(line);
    if (written.length > 0) say(`Wrote ${listOf(written)}.`);
    if (system.machine.cpu.engineNote) warn(system.machine.cpu.engineNote);
    for (const { fault } of faults.filter(({ hasBegun }) => !hasBegun)) {
      const moment = typeof fault.at === "number" ? formatDuration(fault.at) : `the label ${fault.at.label}`;
      warn(`the ${fault.kind.name} fault never happened: the run did not reach ${moment}`);
    }
    if (dialogue.awaited !== undefined) {
      throw new Failure(`the run ended before the console printed ${JSON.stringify(dialogue.awaited)}`);
    }
    if (failure) throw new Failure(failure);
  }

  private async serveSeedLink(): Promise<ServedRecording | undefined> {
    const { seedlink, raw = false } = this.flags;
    if (seedlink === undefined) return undefined;
    const { serveRecording } = await import("../seedlink/recording.ts");
    const server = await serveRecording(this.launched.system, seedlink, raw);
    this.servers.push(server);
    return server;
  }

  private async serveLines(): Promise<void> {
    const { serialLines } = this.launched.system.machine.world.wiring;
    const lines = new Map([...serialLines].filter(([, line]) => line.receiver !== undefined));
    for (const text of this.flags.line ?? []) {
      const [name, where] = splitPair("--line", text, "dz.0=2323");
      const line = lines.get(name);
      if (!line) {
        throw new InputError(`this system has no line "${name}"; ${suggest(name, lines.keys())}`, { file: "--line" });
      }
      const server = await (await import("../terminal/tcp-line.ts")).serveLine(line, where);
      this.servers.push(server);
      say(`${name} is listening on ${server.host}:${server.port}`);
    }
  }
}

function listOf(paths: readonly string[]): string {
  if (paths.length <= MOST_PATHS_SHOWN + 1) return paths.join(", ");
  return `${paths.slice(0, MOST_PATHS_SHOWN).join(", ")} and ${paths.length - MOST_PATHS_SHOWN} more`;
}
