/** What the two forms of trace have in common. */
import type { EventKind } from "../../core/events.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { Inspector } from "../inspector.ts";

export interface TraceChoice {
  readonly kinds: readonly EventKind[];
  readonly from: Nanoseconds;
  readonly to: Nanoseconds;
}

export interface TraceWriter {
  /** Begins to listen. Listening to instructions slows a run, so it is put off until the window is near. */
  start(): void;
  /** Stops listening, and completes the text. */
  finish(): void;
}

export interface TraceFormat {
  /** The kinds of event that it holds, unless others are asked for. */
  readonly usualKinds: readonly EventKind[];
  open(inspector: Inspector, choice: TraceChoice, write: (text: string) => void): TraceWriter;
}
