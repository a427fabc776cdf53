/** A scenario's system with all that is to happen to it arranged, ready to be run from the beginning any number of times. */
import { type FileSource, layeredFiles } from "../../core/files.ts";
import type { SerialLine } from "../../core/serial-line.ts";
import type { KeyPath } from "../../core/settings.ts";
import type { Snapshot } from "../../core/snapshots.ts";
import { suggest } from "../../core/suggest.ts";
import { toLatin1 } from "../../core/text.ts";
import { LONGEST_RUN, MINUTE, type Nanoseconds, parseDuration, SECOND } from "../../core/time.ts";
import type { System } from "../../machine/applications/application.ts";
import { BUNDLED_FILES, isBundled } from "../../machine/bundled.ts";
import { Dialogue, type DialogueStep, unescapeText } from "../../machine/dialogue.ts";
import { type Injection, injectFault } from "../../machine/faults/inject.ts";
import type { Machine } from "../../machine/machine.ts";
import { CodeMap } from "../checks/code-map.ts";
import type { Buffer } from "../checks/dma.ts";
import { Inspector } from "../inspector.ts";
import { type BuildOptions, buildSystem } from "./build.ts";
import { beginFragment, EXIT } from "./fragment.ts";
import { forKey, type Scenario } from "./read.ts";
import { Resolver } from "./resolver.ts";
import type { Stop } from "./schema.ts";

/** How long a run may last if the scenario does not say. */
const USUAL_LIMIT = 10 * SECOND;
/** A system that knows when its input ends has this much longer to finish. */
const TIME_TO_FINISH = 2 * MINUTE;

export class Stage {
  readonly system: System;
  readonly machine: Machine;
  readonly inspector: Inspector;
  readonly resolver: Resolver;
  readonly code: CodeMap;
  readonly files: FileSource;
  readonly dialogue: Dialogue;
  readonly faults: readonly Injection[];
  /** The guest times at which the scenario begins, and by which it must end. */
  readonly began: Nanoseconds;
  readonly limit: Nanoseconds;
  /** The files of the program that are the user's own. */
  readonly usersFiles: ReadonlySet<string>;
  private readonly buffers: ReadonlyMap<string, readonly Buffer[]>;
  private readonly until: number | undefined;
  /** When `[start]` takes effect: at a guest time, or on reaching an address. */
  private readonly cue: { time: Nanoseconds; address?: number };
  private readonly state: { hasStarted: boolean };
  private readonly beginning: Snapshot;

  constructor(
    readonly scenario: Scenario,
    options: BuildOptions,
  ) {
    this.system = buildSystem(scenario, options);
    const { machine, expectedEnd } = this.system;
    this.machine = machine;
    this.inspector = new Inspector(this.system);
    this.files = layeredFiles(BUNDLED_FILES, options.files);
    this.resolver = new Resolver(scenario, this.inspector, this.files);
    this.usersFiles = new Set(this.inspector.files.filter((file) => !isBundled(file) && options.files.read(file)));
    // With no code of the user's, the system itself is what is under test.
    const isHosting = this.usersFiles.size + scenario.program.length > 0;
    this.code = new CodeMap(this.inspector.program, (file) => isHosting && !this.usersFiles.has(file));

    this.began = machine.now;
    const allowed = scenario.for ?? (expectedEnd === undefined ? USUAL_LIMIT : expectedEnd + TIME_TO_FINISH);
    this.limit = Math.min(this.began + allowed, LONGEST_RUN);
    this.until = scenario.until === undefined ? undefined : this.resolver.entry(scenario.until, ["until"]);
    this.cue = this.readCue();
    this.buffers = this.readBuffers();
    this.state = machine.world.snapshots.keepLocal({ hasStarted: scenario.start === undefined });
    this.faults = scenario.faults.map((fault, index) =>
      forKey(scenario, ["fault", index], () => injectFault(this.system, fault)),
    );
    this.dialogue = new Dialogue(machine, this.dialogueSteps(), (scenario.expect.stop ?? "dialogue") === "dialogue");
    this.arrangeInput();
    this.beginning = machine.snapshot();
  }

  rewind(): void {
    this.machine.restore(this.beginning);
  }

  /** Runs on from wherever the machine is. */
  run(limit = this.limit): Stop {
    return this.runToStart(limit) ?? this.advance(limit, this.until);
  }

  /** Runs until `[start]` is due, and applies it. Gives the reason if the run ends first. */
  runToStart(limit = this.limit): Stop | undefined {
    const { start } = this.scenario;
    if (!start || this.state.hasStarted) return undefined;
    const { time, address } = this.cue;
    const stop = this.advance(Math.min(limit, time), address);
    // A system that has nothing left to do halts, and is then as ready as it will ever be.
    const isDue = address === undefined ? stop === "halt" || this.machine.now >= time : stop === "until";
    if (!isDue) return stop;
    this.state.hasStarted = true;
    beginFragment(start, this.resolver);
    return undefined;
  }

  /** False at the end of a run means that what `start.after` waits for never came. */
  get hasStarted(): boolean {
    return this.state.hasStarted;
  }

  /** Whether the run goes into a routine or a handler, and ends when that returns. */
  get isCall(): boolean {
    return (this.scenario.start?.call ?? this.scenario.start?.handler) !== undefined;
  }

  buffersOf(board: string): readonly Buffer[] | undefined {
    return this.buffers.get(board) ?? this.system.buffersOf?.(board);
  }

  serialLine(name: string, path: KeyPath): SerialLine {
    const lines = this.machine.world.wiring.serialLines;
    const line = lines.get(name);
    if (line?.receiver) return line;
    const known = [...lines.values()].filter(({ receiver }) => receiver).map((each) => each.name);
    throw this.resolver.refusal(`this system has no line "${name}"; ${suggest(name, known)}`, path);
  }

  private advance(limit: Nanoseconds, goal: number | undefined): Stop {
    const { machine, inspector } = this;
    const mayReturn = this.isCall && this.state.hasStarted;
    if (goal === undefined && !mayReturn) return asStop(machine.run(limit));
    for (;;) {
      if (mayReturn && inspector.pc === EXIT) return "return";
      const stop = machine.untilProcessorIsDue(limit);
      if (stop) return asStop(stop);
      if (goal !== undefined && inspector.physicalPc === goal && !machine.cpu.trapIsDue) return "until";
      machine.cpu.step();
    }
  }

  private readCue(): { time: Nanoseconds; address?: number } {
    const after = this.scenario.start?.after;
    const path = ["start", "after"];
    if (after === undefined) return { time: this.began };
    if (!/^\s*\.?\d/.test(after)) return { time: Infinity, address: this.resolver.entry(after, path) };
    return { time: this.began + forKey(this.scenario, path, () => parseDuration(after)) };
  }

  private readBuffers(): Map<string, Buffer[]> {
    const boards = this.machine.boards.map(({ name }) => name);
    return new Map(
      Object.entries(this.scenario.buffers).map(([board, buffers]) => {
        const path = ["buffers", board];
        if (!boards.includes(board))
          throw this.resolver.refusal(`there is no board "${board}"; ${suggest(board, boards)}`, path);
        const number = (value: string | number): number => this.resolver.number(value, path);
        return [board, buffers.map(({ address, bytes }) => ({ address: number(address), bytes: number(bytes) }))];
      }),
    );
  }

  private dialogueSteps(): DialogueStep[] {
    return this.scenario.dialogue.flatMap(({ expect, send }) => [
      ...(expect === undefined ? [] : [{ expect: unescapeText(expect) }]),
      ...(send === undefined ? [] : [{ send: unescapeText(send) }]),
    ]);
  }

  private arrangeInput(): void {
    for (const [index, { line: name, at, text }] of this.scenario.input.entries()) {
      const line = this.serialLine(name, ["input", index, "line"]);
      const typing = this.machine.world.scheduler.timer(`input${index}`, () => line.type(toLatin1(unescapeText(text))));
      typing.at(at);
    }
  }
}

/** Nothing here pauses a machine, but a board of the user's own might. */
function asStop(stop: ReturnType<Machine["run"]>): Stop {
  return stop === "pause" ? "time" : stop;
}
