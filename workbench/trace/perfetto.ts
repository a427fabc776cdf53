/** A trace as a timeline, in the Trace Event JSON that Perfetto opens. Its times are microseconds. */
import type { EventKind, EventOf } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { MICROSECOND, type Nanoseconds } from "../../core/time.ts";
import { Episodes } from "../episodes.ts";
import type { Inspector } from "../inspector.ts";
import type { TraceChoice, TraceFormat, TraceWriter } from "./format.ts";
import { namesFor } from "./json-lines.ts";
import { SPAN_KINDS, type Span, type SpanKind, SpanWatcher } from "./spans.ts";

/** Perfetto shows each as a process, in this order. */
const GROUPS = ["Processor", "Requests", "DMA", "Signals", "Registers"] as const;

type Group = (typeof GROUPS)[number];

const GROUP_OF: Readonly<Record<SpanKind, Group>> = {
  priority: "Processor",
  handler: "Processor",
  request: "Requests",
  dma: "DMA",
  signal: "Signals",
};

/** These are drawn as moments. */
const SINGLE_KINDS = ["instruction", "register", "memory-write"] as const;

const HANDLER_KINDS: readonly EventKind[] = ["grant", "trap", "return"];

export const PERFETTO: TraceFormat = {
  usualKinds: ["priority", "dma", "request", "grant", "trap", "return", "signal"],
  open: (inspector, choice, write) => new Timeline(inspector, choice, write),
};

class Timeline implements TraceWriter {
  private readonly spans: SpanWatcher;
  private readonly spanKinds: readonly SpanKind[];
  private readonly tracks = new Map<string, number>();
  private stopListening: (() => void) | undefined;
  private separator = "";

  constructor(
    private readonly inspector: Inspector,
    private readonly choice: TraceChoice,
    private readonly write: (text: string) => void,
  ) {
    const { machine } = inspector;
    const wantsHandlers = choice.kinds.some((kind) => HANDLER_KINDS.includes(kind));
    this.spanKinds = SPAN_KINDS.filter((kind) => (kind === "handler" ? wantsHandlers : choice.kinds.includes(kind)));
    this.spans = new SpanWatcher(machine, new Episodes(machine), (span) => this.drawSpan(span));
    write('{"displayTimeUnit":"ns","traceEvents":[');
    for (const [index, name] of GROUPS.entries()) {
      this.add({ ph: "M", pid: index + 1, name: "process_name", args: { name } });
    }
  }

  start(): void {
    const kinds = SINGLE_KINDS.filter((kind) => this.choice.kinds.includes(kind));
    this.stopListening = this.inspector.machine.events.on(kinds, (event) => this.drawEvent(event));
    this.spans.start(this.spanKinds);
  }

  finish(): void {
    if (this.stopListening) this.spans.reportOpen();
    this.stopListening?.();
    this.spans.stop();
    this.write("\n]}\n");
  }

  private drawSpan({ kind, track, name, start, end, detail }: Span): void {
    const { from, to } = this.choice;
    if (end < from || start > to || !this.spanKinds.includes(kind)) return;
    const begins = Math.max(start, from);
    const shape = kind === "signal" ? { ph: "i" } : { ph: "X", dur: (Math.min(end, to) - begins) / MICROSECOND };
    const args = typeof detail.vector === "number" ? { ...detail, vector: octal(detail.vector, 1) } : detail;
    this.add({ ...shape, ...this.at(GROUP_OF[kind], track, begins), name, args });
  }

  private drawEvent(event: EventOf<(typeof SINGLE_KINDS)[number]>): void {
    if (event.time < this.choice.from || event.time > this.choice.to) return;
    const args = { ...event, ...namesFor(event, this.inspector) };
    const place =
      event.kind === "register"
        ? { ...this.at("Registers", event.board, event.time), name: `${event.access} ${event.register}` }
        : { ...this.at("Processor", event.kind, event.time), name: args.text ?? args.name ?? octal(event.physical) };
    this.add({ ph: "i", ...place, args });
  }

  /** Names the track, the first time that it is used. */
  private at(group: Group, name: string, time: Nanoseconds): { pid: number; tid: number; ts: number } {
    const pid = GROUPS.indexOf(group) + 1;
    const key = `${group} ${name}`;
    let tid = this.tracks.get(key);
    if (tid === undefined) {
      tid = GROUPS.length + this.tracks.size + 1;
      this.tracks.set(key, tid);
      this.add({ ph: "M", pid, tid, name: "thread_name", args: { name } });
    }
    return { pid, tid, ts: time / MICROSECOND };
  }

  private add(record: object): void {
    this.write(`${this.separator}\n${JSON.stringify(record)}`);
    this.separator = ",";
  }
}
