/** One machine on the bench, with the debugger that moves it and all that watches it. It knows nothing of the page. */
import { InputError, type Place } from "../../core/errors.ts";
import { formatDuration, MICROSECOND, MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import { Dti11b } from "../../devices/dti-11b/board.ts";
import { isBundled } from "../../machine/bundled.ts";
import { FAULT_KINDS } from "../../machine/faults/catalogue.ts";
import type { FaultKind } from "../../machine/faults/fault.ts";
import { injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import type { Machine } from "../../machine/machine.ts";
import { describeStop } from "../../machine/summary.ts";
import { type Arrival, Debugger } from "../../workbench/debugger/debugger.ts";
import type { Task } from "../../workbench/debugger/history.ts";
import { Activity } from "./activity.ts";
import { succeeding } from "./problems.ts";
import { Seismograms } from "./seismograms.ts";
import { MOST_CHANGES } from "./series.ts";
import type { Setup } from "./setup.ts";
import { stackOf } from "./stack.ts";
import { filesOf, type Started, sourceText, start } from "./start.ts";
import { Stories } from "./stories.ts";
import { TelemetryWatch } from "./telemetry.ts";
import { variablesOf } from "./variables.ts";
import type { Moment, Outline, Variable } from "./views.ts";

/** At rest, the machine has been run half this far ahead at least, so that the timeline shows what is to come. */
const FORESIGHT = 2400 * MILLISECOND;
const LOOK = 200 * MILLISECOND;

/** A very busy guest is not run so far ahead that its future would push its present off the timeline. */
const MOST_CHANGES_AHEAD = MOST_CHANGES / 2;

/** A board counts as using DMA for this long after a word, which bridges the time between a link's words. */
const DMA_AFTERGLOW = 100 * MICROSECOND;

/** How far to run in search of a line's next request. */
const LONGEST_SEARCH = 60 * SECOND;

export class Session {
  readonly machine: Machine;
  readonly debugger: Debugger;
  readonly activity: Activity;
  readonly telemetry: readonly TelemetryWatch[];
  readonly seismograms: Seismograms;
  readonly stories: Stories;
  private readonly started: Started;
  private readonly variables: readonly Variable[];
  private nextLook: Nanoseconds = 0;

  constructor(private readonly setup: Setup) {
    this.started = start(setup);
    const { system, limit } = this.started;
    const { machine } = system;
    this.machine = machine;
    this.telemetry = machine
      .boardsOf(Dti11b)
      .map((dti, index) => new TelemetryWatch(machine, dti, machine.links[index]));
    this.seismograms = new Seismograms(system);
    // The explainer searches as far as the debugger's limit, so it is given only one that is near.
    this.debugger = new Debugger(system, setup.kind === "scenario" ? limit : undefined);
    this.activity = new Activity(machine, this.debugger.episodes);
    this.variables = variablesOf(this.debugger.inspector.program);
    this.stories = new Stories(this.debugger, this.activity, filesOf(setup));
  }

  /** The guest time at which the run ends. */
  get limit(): Nanoseconds {
    return this.started.limit;
  }

  outline(): Outline {
    const { description, bus } = this.machine;
    const files = filesOf(this.setup);
    const sources = this.debugger.inspector.files.flatMap((file) => {
      const text = sourceText(files, file);
      return text === undefined ? [] : [[file, text]];
    });
    const boardOf = (line: string): string => line.slice(0, line.indexOf("."));
    return {
      summary: description.summary,
      notes: this.started.notes,
      memory: bus.memory.size,
      boards: description.boards.map(({ name, type }) => ({ name, type: type.name, title: type.title })),
      registers: bus.ioPage.registers.map(({ board, address, binding }) => ({
        board,
        address,
        layout: binding.layout,
      })),
      lines: bus.interrupts.lines.map(({ name, level, vector }) => ({ name, board: boardOf(name), level, vector })),
      mainLine: this.mainLine(),
      sources: Object.fromEntries(sources),
      fixedSources: this.debugger.inspector.files.filter(isBundled),
      variables: this.variables,
      faultKinds: FAULT_KINDS.filter((kind) => this.couldSuffer(kind)).map(({ name, summary }) => ({ name, summary })),
      links: this.telemetry.map((watch) => ({ board: watch.board.name, stations: watch.stationNames })),
      hasRecording: this.started.system.openRecording !== undefined,
    };
  }

  /** @param since What has been at work since then is shown as at work now, so that nothing brief goes unseen. */
  moment(since: Nanoseconds = this.machine.now): Moment {
    const { activity, machine } = this;
    const { cpu, bus, now } = machine;
    const { inspector, transcript } = this.debugger;
    const { pc, physicalPc } = inspector;
    const source = inspector.sourceAt(cpu.isResting ? cpu.physicalAddress(pc - 2, "instruction") : physicalPc);
    const standing = bus.interrupts.lines.filter((line) => line.isRequesting).map(({ name }) => name);
    const lately = { from: Math.min(since, now), to: now };
    return {
      time: now,
      activity: cpu.halted ? "halted" : cpu.isResting ? "waiting" : cpu.trapIsDue ? "interrupted" : "running",
      registers: [...cpu.registers.subarray(0, 8)],
      psw: cpu.psw,
      routine: inspector.nameOf(physicalPc),
      place: source && { file: source.file, line: source.line },
      instruction: inspector.disassemble(pc, physicalPc).text,
      stack: stackOf(this.debugger),
      values: bus.ioPage.registers.map(({ binding }) => binding.peek()),
      variables: this.variables.map(({ address }) => inspector.wordAt(address) ?? 0),
      lines: bus.interrupts.lines.map(({ vector, grants }) => ({ vector, grants, handler: this.handlerOf(vector) })),
      requesting: [...activity.requests.activeIn(lately), ...standing],
      serving: activity.service.activeIn(lately),
      transferring: activity.dma.activeIn({ from: lately.from - DMA_AFTERGLOW, to: now }),
      telemetry: this.telemetry.map((watch) => watch.view()),
      transcript,
    };
  }

  *goTo(time: Nanoseconds): Task<void> {
    yield* this.debugger.history.goTo(Math.max(0, Math.min(Math.round(time), this.limit)));
  }

  /** Runs ahead and comes back. It must not be given up half-way, which would leave the machine in its future. */
  *lookAhead(): Task<void> {
    const { activity, machine } = this;
    const { now } = machine;
    if (machine.cpu.halted || (now < this.nextLook && activity.known.to > now)) return;
    const { changes } = activity;
    for (let ahead = LOOK; ahead <= FORESIGHT && activity.changes - changes < MOST_CHANGES_AHEAD; ahead += LOOK) {
      yield* this.goTo(now + ahead);
    }
    activity.noteProgress();
    this.nextLook = (now + machine.now) / 2;
    yield* this.goTo(now);
  }

  /** As the debugger's `proceed`, for a run that is made of many short ones: none may step over a breakpoint. */
  *proceed(until: Nanoseconds): Task<Arrival> {
    if (until <= this.machine.now) return { reason: "time" };
    const arrival = yield* this.debugger.proceed(until);
    return arrival.reason === "time" && this.isAtBreakpoint ? { reason: "hit" } : arrival;
  }

  /** To the line's next or previous request. Returns whether there was one. */
  *seekRequest(line: string, direction: 1 | -1): Task<boolean> {
    const { now } = this.machine;
    // The machine stops at the end of the instruction during which a request came, and is still "at" that request.
    const from =
      direction < 0 && this.activity.requests.get(line)?.isActive({ from: now, to: now })
        ? now - 20 * MICROSECOND
        : now;
    const find = () => this.activity.requests.get(line)?.rise(from, direction);
    for (let ahead = SECOND; direction > 0 && find() === undefined && ahead <= LONGEST_SEARCH; ahead += SECOND) {
      yield* this.goTo(now + ahead);
    }
    const found = find();
    this.activity.noteProgress();
    yield* this.goTo(found ?? now);
    return found !== undefined;
  }

  /** A line with no instruction on it or after it is passed over. */
  setBreakpoints(places: readonly Place[]): void {
    const { inspector } = this.debugger;
    for (const breakpoint of this.debugger.breakpoints) this.debugger.remove(breakpoint);
    for (const { file, line = 1 } of places) {
      const physical = succeeding(() => inspector.addressOfLine(file, line));
      if (physical !== undefined)
        this.debugger.add({ title: `${file}:${line}`, trigger: { kind: "address", physical } });
    }
  }

  type(keys: readonly number[]): void {
    this.debugger.history.input(() => this.machine.console.type(keys));
    this.forgetFuture();
  }

  /** @param text As `--fault` takes it. */
  inject(text: string): void {
    const fault = parseFault(text);
    if (typeof fault.at === "number" && fault.at <= this.machine.now) {
      throw new InputError(`${formatDuration(fault.at)} has passed; give a later time, or go back first`);
    }
    injectFault(this.started.system, fault);
    this.forgetFuture();
  }

  /** What to say about where a move ended, if anything. */
  describe({ reason }: Arrival): string | undefined {
    const { system, limit } = this.started;
    if (reason === "beginning") return "This is the moment of power-on.";
    if (reason === "time") return this.machine.now >= limit ? `The run ends at ${formatDuration(limit)}.` : undefined;
    if (reason === "arrived" || reason === "hit") return undefined;
    const results = system.results?.(reason);
    return results?.failure ?? results?.report[0] ?? describeStop(system, reason)[0];
  }

  private forgetFuture(): void {
    this.nextLook = 0;
    this.activity.forgetFuture();
    this.seismograms.forget();
    this.stories.forget();
  }

  private get isAtBreakpoint(): boolean {
    const { cpu } = this.machine;
    const { breakpoints, inspector } = this.debugger;
    if (cpu.isResting || cpu.trapIsDue) return false;
    return breakpoints.some(({ trigger }) => trigger.kind === "address" && trigger.physical === inspector.physicalPc);
  }

  private handlerOf(vector: number): string {
    const { inspector } = this.debugger;
    const { cpu } = this.machine;
    const address = inspector.wordAt(cpu.physicalAddress(vector, "data", 0)) ?? 0;
    return inspector.nameOf(cpu.physicalAddress(address, "instruction", 0)) ?? address.toString(8);
  }

  /** The buffer swap if the guest uses it, or else the most urgent line that it does use, the line clock and the console last. */
  private mainLine(): string | undefined {
    const used = this.machine.bus.interrupts.lines.filter(({ name }) => this.activity.requests.has(name));
    const rank = ({ name, level }: { name: string; level: number }): number =>
      name.endsWith(".swap") ? 8 : /^(line-clock|console)\./.test(name) ? 0 : level;
    return used.sort((one, other) => rank(other) - rank(one))[0]?.name;
  }

  private couldSuffer(kind: FaultKind): boolean {
    return succeeding(() => kind.prepare(this.machine, kind.options.parse({}))) !== undefined;
  }
}
