/** The event stream as a timeline draws it: stretches of time, on named tracks. */
import type { DmaEvent, MachineEvent, RequestEvent, SignalDetail } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { MICROSECOND, type Nanoseconds } from "../../core/time.ts";
import type { Machine } from "../../machine/machine.ts";
import { DMA_WORD_TIME } from "../../qbus/dma.ts";
import type { Episode, Episodes } from "../episodes.ts";
import { priorityOf } from "../inspector.ts";

export interface Span {
  readonly kind: "priority" | "request" | "handler" | "dma" | "signal";
  /** The request's line, or the board or part. For the processor's kinds, the kind again. */
  readonly track: string;
  readonly name: string;
  readonly start: Nanoseconds;
  /** A signal ends as it starts. */
  readonly end: Nanoseconds;
  readonly detail: SignalDetail;
}

export type SpanKind = Span["kind"];

export const SPAN_KINDS: readonly SpanKind[] = ["priority", "request", "handler", "dma", "signal"];

/** Transfers that are closer than this make one burst. */
const BURST_GAP = 100 * MICROSECOND;

interface Burst {
  access: DmaEvent["access"];
  start: Nanoseconds;
  end: Nanoseconds;
  physical: number;
  bytes: number;
}

/** Reports each span as it ends. It goes back in time with the machine, so a stretch that is run again is reported again. */
export class SpanWatcher {
  private readonly state: {
    priority: number;
    prioritySince: Nanoseconds;
    requests: Record<string, RequestEvent | undefined>;
    bursts: Record<string, Burst | undefined>;
  };
  private stopListening: (() => void)[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly episodes: Episodes,
    private readonly report: (span: Span) => void,
  ) {
    this.state = machine.world.snapshots.keepLocal({ priority: 0, prioritySince: 0, requests: {}, bursts: {} });
  }

  start(kinds: readonly SpanKind[] = SPAN_KINDS): void {
    const { machine } = this;
    Object.assign(this.state, { priority: priorityOf(machine.cpu.psw), prioritySince: machine.now });
    const events = kinds.filter((kind) => kind !== "handler");
    this.stopListening = [machine.events.on(events, (event) => this.note(event))];
    if (kinds.includes("handler")) {
      this.stopListening.push(this.episodes.listen({ ends: (episode, time) => this.endHandler(episode, time) }));
    }
  }

  stop(): void {
    for (const stop of this.stopListening.splice(0)) stop();
  }

  /** Reports what is still going on as if it ended now, and leaves it open. */
  reportOpen(): void {
    const { now } = this.machine;
    this.endPriority(now);
    for (const line of Object.keys(this.state.requests)) this.endRequest(line, now);
    for (const board of Object.keys(this.state.bursts)) this.endBurst(board);
    for (const episode of this.episodes.open.toReversed()) this.endHandler(episode, now);
  }

  private note(event: MachineEvent): void {
    const { state } = this;
    const { time } = event;
    if (event.kind === "priority") {
      this.endPriority(time);
      state.priority = event.to;
      state.prioritySince = time;
    } else if (event.kind === "request") {
      this.endRequest(event.line, time);
      state.requests[event.line] = event.asserted ? event : undefined;
    } else if (event.kind === "dma") {
      this.noteTransfer(event);
    } else if (event.kind === "signal") {
      this.report({
        kind: "signal",
        track: event.part,
        name: event.name,
        start: time,
        end: time,
        detail: event.detail,
      });
    }
  }

  private noteTransfer({ board, access, time, physical, bytes }: DmaEvent): void {
    const { bursts } = this.state;
    const burst = bursts[board];
    const end = time + Math.ceil(bytes / 2) * DMA_WORD_TIME;
    if (burst?.access === access && time - burst.end < BURST_GAP) {
      burst.end = Math.max(burst.end, end);
      burst.bytes += bytes;
      return;
    }
    this.endBurst(board);
    bursts[board] = { access, start: time, end, physical, bytes };
  }

  private endPriority(end: Nanoseconds): void {
    const { priority: level, prioritySince: start } = this.state;
    if (end > start)
      this.report({ kind: "priority", track: "priority", name: String(level), start, end, detail: { level } });
  }

  private endRequest(line: string, end: Nanoseconds): void {
    const request = this.state.requests[line];
    if (!request) return;
    const { level, vector, time: start } = request;
    this.report({ kind: "request", track: line, name: `BR${level}`, start, end, detail: { level, vector } });
  }

  private endBurst(board: string): void {
    const burst = this.state.bursts[board];
    if (!burst) return;
    const { access, start, end, physical, bytes } = burst;
    this.report({ kind: "dma", track: board, name: access, start, end, detail: { physical, bytes } });
  }

  private endHandler({ trap, grant }: Episode, end: Nanoseconds): void {
    const { vector, cause, time: start } = trap;
    const name = `${grant?.line ?? cause} (${octal(vector, 1)})`;
    const detail = { vector, level: grant?.level ?? 0, waited: grant ? grant.time - grant.requestedAt : 0 };
    this.report({ kind: "handler", track: "handler", name, start, end, detail });
  }
}
