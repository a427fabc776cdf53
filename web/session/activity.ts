/** What the bus and the processor have done, kept from the event stream for the timeline and the diagram. */
import type { EventOf } from "../../core/events.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { Machine } from "../../machine/machine.ts";
import { DMA_WORD_TIME } from "../../qbus/dma.ts";
import type { Episode, Episodes } from "../../workbench/episodes.ts";
import { priorityOf } from "../../workbench/inspector.ts";
import { Series } from "./series.ts";
import { type Lane, REQUESTING, SERVING, type TimelineView, type Window } from "./views.ts";

type Watched = "priority" | "request" | "dma" | "signal";

/** The signals that are worth a mark, other than those of faults. */
const MARKS: Readonly<Record<string, string>> = { swap: "swap", overrun: "overrun", "nonexistent-memory": "no memory" };
const MOST_MARKS = 10_000;

class SeriesByName extends Map<string, Series> {
  named(name: string): Series {
    if (!this.has(name)) this.set(name, new Series());
    return this.get(name) as Series;
  }

  activeIn(window: Window): string[] {
    return [...this].filter(([, series]) => series.isActive(window)).map(([name]) => name);
  }
}

export class Activity {
  readonly requests = new SeriesByName();
  /** From a line's grant to the RTI that ends its handler. */
  readonly service = new SeriesByName();
  readonly dma = new SeriesByName();
  /** How many events it has heard. */
  changes = 0;
  private readonly priority = new Series();
  private marks: TimelineView["marks"][number][] = [];
  private reached: Nanoseconds = 0;

  constructor(
    private readonly machine: Machine,
    episodes: Episodes,
  ) {
    this.priority.set(machine.now, priorityOf(machine.cpu.psw));
    machine.events.on(["priority", "request", "dma", "signal"], (event) => this.note(event));
    episodes.listen({
      begins: (episode) => this.noteService(episode, episode.grant?.time ?? 0, [episode]),
      ends: (episode, time) => this.noteService(episode, time, episodes.open),
    });
    machine.world.snapshots.onRestore(() => {
      if (machine.now < this.known.from) this.startAfresh();
    });
  }

  /** It reaches into the machine's future, if that has been run already. */
  get known(): Window {
    this.noteProgress();
    return { from: Math.max(...this.allSeries.map(({ beginning }) => beginning)), to: this.reached };
  }

  /** Time passes without events too. Call this before going back. */
  noteProgress(): void {
    this.reached = Math.max(this.reached, this.machine.now);
  }

  /** The user has meddled, so what was to come may not. */
  forgetFuture(): void {
    const { now } = this.machine;
    for (const series of this.allSeries) series.forgetAfter(now);
    this.marks = this.marks.filter(({ time }) => time <= now);
    this.reached = now;
  }

  /** @param columns How many pixels wide the picture is. */
  timeline({ from, to }: Window, columns: number): TimelineView {
    const { known } = this;
    const window = { from: Math.max(from, known.from), to: Math.min(to, known.to) };
    const barsOf = (series: Series | undefined, value?: number) =>
      (series?.bars(window, (to - from) / columns) ?? []).map((bar) => ({ ...bar, value: value ?? bar.value }));
    const lines = this.machine.bus.interrupts.lines
      .filter(({ name }) => this.requests.has(name))
      .sort((one, other) => other.level - one.level);
    const lanes: Lane[] = [
      { kind: "priority", name: "priority", bars: barsOf(this.priority) },
      ...lines.map(({ name }): Lane => {
        const bars = [...barsOf(this.service.get(name), SERVING), ...barsOf(this.requests.get(name), REQUESTING)];
        return { kind: "interrupt", name, bars };
      }),
      ...[...this.dma].map(([name, series]): Lane => ({ kind: "dma", name, bars: barsOf(series) })),
    ];
    return { from, to, known, lanes, marks: this.marks.filter(({ time }) => time >= from && time <= to) };
  }

  private get allSeries(): Series[] {
    return [this.priority, ...this.requests.values(), ...this.service.values(), ...this.dma.values()];
  }

  private startAfresh(): void {
    const { now, cpu } = this.machine;
    for (const series of this.allSeries) {
      series.forgetAfter(-1);
      series.beginning = now;
    }
    this.forgetFuture();
    this.priority.set(now, priorityOf(cpu.psw));
  }

  private note(event: EventOf<Watched>): void {
    const { time } = event;
    this.changes++;
    this.reached = Math.max(this.reached, time);
    if (event.kind === "dma") this.dma.named(event.board).pulse(time, Math.max(1, event.bytes / 2) * DMA_WORD_TIME);
    else if (event.kind === "priority") this.priority.set(time, event.to);
    else if (event.kind === "signal") this.noteSignal(event);
    else if (event.asserted) this.requests.named(event.line).set(time, 1);
    else this.requests.named(event.line).drop(time);
  }

  /** @param open The handlers under way from now on. */
  private noteService({ grant }: Episode, time: Nanoseconds, open: readonly Episode[]): void {
    if (grant) this.service.named(grant.line).set(time, Number(open.some((other) => other.grant?.line === grant.line)));
  }

  private noteSignal({ time, name, detail }: EventOf<"signal">): void {
    const label = name === "begins" ? String(detail.fault) : MARKS[name];
    const last = this.marks.at(-1);
    const isNew = !last || time > last.time || (time === last.time && label !== last.label);
    if (label === undefined || !isNew) return;
    this.marks.push({ time, label, isFault: name !== "swap" });
    if (this.marks.length > MOST_MARKS) this.marks.shift();
  }
}
