/** Breakpoints and watchpoints, and the watch that is kept for them during a run. */
import type { DmaEvent, MemoryWriteEvent, RegisterEvent, TrapEvent } from "../../core/events.ts";
import type { Nanoseconds } from "../../core/time.ts";
import { IO_PAGE } from "../../qbus/memory.ts";
import type { Inspector } from "../inspector.ts";

export type Trigger =
  | { readonly kind: "address"; readonly physical: number }
  | { readonly kind: "vector"; readonly vector: number }
  | { readonly kind: "write"; readonly physical: number; readonly bytes: number }
  /** Stops when its condition becomes true. */
  | { readonly kind: "condition" };

export interface Breakpoint {
  readonly number: number;
  /** As the user would put it. */
  readonly title: string;
  readonly trigger: Trigger;
  readonly condition?: () => boolean;
}

export interface Write {
  readonly time: Nanoseconds;
  readonly physical: number;
  /** The board whose DMA it was, or else the physical address of the instruction, if it was one. */
  readonly by: string | number | undefined;
  /** The whole word, before and after. */
  readonly before: number;
  readonly after: number;
}

export interface Hit {
  readonly breakpoint: Breakpoint;
  readonly write?: Write;
}

/** Looks for hits during one stretch of a run. It only listens, so the run is the same with it or without. */
export class Lookout {
  private pending: { breakpoint: Breakpoint; write?: Omit<Write, "after"> }[] = [];
  private readonly wereTrue: Set<Breakpoint>;
  private readonly stopListening: (() => void)[] = [];
  private instruction: number | undefined;

  constructor(
    private readonly inspector: Inspector,
    private readonly breakpoints: readonly Breakpoint[],
  ) {
    const { events } = inspector.machine;
    this.wereTrue = new Set(
      breakpoints.filter(({ trigger, condition }) => trigger.kind === "condition" && condition?.()),
    );
    this.stopListening.push(events.on("trap", (event) => this.noteTrap(event)));
    if (breakpoints.some(({ trigger }) => trigger.kind === "write")) {
      this.stopListening.push(
        events.on(["memory-write", "dma", "register"], (event) => this.noteAccess(event)),
        events.on("grant", () => {
          this.instruction = undefined;
        }),
      );
    }
  }

  close(): void {
    for (const stop of this.stopListening) stop();
  }

  /** With an instruction about to run: the hit, if there is one here or since the last look. */
  look(): Hit | undefined {
    this.instruction = this.inspector.physicalPc;
    let hit = this.takePending();
    for (const breakpoint of this.breakpoints) {
      if (this.isMet(breakpoint)) hit ??= { breakpoint };
    }
    return hit;
  }

  /** What events have brought since the last look. */
  takePending(): Hit | undefined {
    if (this.pending.length === 0) return undefined;
    const found = this.pending.findLast(({ breakpoint }) => breakpoint.condition?.() ?? true);
    this.pending = [];
    if (!found?.write) return found && { breakpoint: found.breakpoint };
    return {
      breakpoint: found.breakpoint,
      write: { ...found.write, after: this.inspector.wordAt(found.write.physical) ?? 0 },
    };
  }

  private isMet(breakpoint: Breakpoint): boolean {
    const { trigger, condition } = breakpoint;
    if (trigger.kind === "address") return trigger.physical === this.instruction && (condition?.() ?? true);
    if (trigger.kind !== "condition") return false;
    const wasTrue = this.wereTrue.delete(breakpoint);
    if (condition?.()) this.wereTrue.add(breakpoint);
    return !wasTrue && this.wereTrue.has(breakpoint);
  }

  private noteTrap({ vector }: TrapEvent): void {
    for (const breakpoint of this.breakpoints) {
      if (breakpoint.trigger.kind === "vector" && breakpoint.trigger.vector === vector)
        this.pending.push({ breakpoint });
    }
  }

  private noteAccess(event: MemoryWriteEvent | DmaEvent | RegisterEvent): void {
    if (event.kind !== "memory-write" && event.access !== "write") return;
    const [from, bytes] = event.kind === "register" ? [IO_PAGE | event.address, 2] : [event.physical, event.bytes];
    for (const breakpoint of this.breakpoints) {
      const { trigger } = breakpoint;
      if (trigger.kind !== "write" || from >= trigger.physical + trigger.bytes || from + bytes <= trigger.physical)
        continue;
      const physical = Math.max(from, trigger.physical) & ~1;
      const before = event.kind === "register" ? event.before : (this.inspector.wordAt(physical) ?? 0);
      const by = event.kind === "dma" ? event.board : this.instruction;
      this.pending.push({ breakpoint, write: { time: event.time, physical, by, before } });
      // The processor may be waiting, with no instruction to stop at for a long time.
      if (event.kind === "dma") this.inspector.machine.stop("pause");
    }
  }
}
