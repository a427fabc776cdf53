/** What the worker tells the page about a machine. It is all plain data, so that it can cross between them. */
import type { Place } from "../../core/errors.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { RegisterLayout } from "../../qbus/registers.ts";

export interface LineView {
  /** "dti.swap". */
  readonly name: string;
  readonly board: string;
  readonly level: number;
  readonly vector: number;
}

export interface RegisterView {
  readonly board: string;
  readonly address: number;
  readonly layout: RegisterLayout;
}

export interface BoardView {
  readonly name: string;
  /** As a description names it: "dti-11b". */
  readonly type: string;
  readonly title: string;
}

export interface Variable {
  readonly name: string;
  readonly address: number;
  readonly file: string;
}

/** What stays the same for as long as one machine is open. */
export interface Outline {
  readonly summary: string;
  readonly notes: readonly string[];
  readonly memory: number;
  /** In the order of their slots. */
  readonly boards: readonly BoardView[];
  readonly registers: readonly RegisterView[];
  readonly lines: readonly LineView[];
  /** The interrupt that this system is about. */
  readonly mainLine: string | undefined;
  /** The text of each source file. */
  readonly sources: Readonly<Record<string, string>>;
  /** Those that the system takes straight from the package, where no edit can reach. */
  readonly fixedSources: readonly string[];
  readonly variables: readonly Variable[];
  /** The faults that could happen to this machine. */
  readonly faultKinds: readonly { readonly name: string; readonly summary: string }[];
  /** For each DTI-11B, the names of its stations. A station with nothing to send has an empty one. */
  readonly links: readonly { readonly board: string; readonly stations: readonly string[] }[];
  readonly hasRecording: boolean;
}

export interface StackWord {
  readonly address: number;
  readonly value: number | undefined;
  /** What the word is, where that is known: "PC before interrupt 170". */
  readonly meaning: string;
  readonly isTrapFrame: boolean;
}

export interface StationView {
  readonly isHeard: boolean;
  readonly parityErrors: number;
  readonly uplinkErrors: number;
  readonly lowBattery: number;
}

export interface TelemetryView {
  /** Physical addresses of buffers. */
  readonly filling: number | undefined;
  readonly next: number;
  /** How much of the buffer has been filled, from 0 to 1. */
  readonly progress: number;
  readonly stations: readonly StationView[];
}

/** The machine at one moment. */
export interface Moment {
  readonly time: Nanoseconds;
  readonly activity: "running" | "waiting" | "interrupted" | "halted";
  /** R0 to R5, SP and PC. */
  readonly registers: readonly number[];
  readonly psw: number;
  /** "DTSWAP+12". */
  readonly routine: string | undefined;
  /** The line that is about to run, or the WAIT or HALT that the processor is in. */
  readonly place: Place | undefined;
  readonly instruction: string;
  readonly stack: readonly StackWord[];
  /** In the order of the outline's registers. */
  readonly values: readonly number[];
  /** In the order of the outline's variables. */
  readonly variables: readonly number[];
  /** In the order of the outline's lines. */
  readonly lines: readonly { readonly vector: number; readonly grants: number; readonly handler: string }[];
  /** The lines that have been at work since the last moment shown, and the boards that have used DMA. */
  readonly requesting: readonly string[];
  readonly serving: readonly string[];
  readonly transferring: readonly string[];
  /** In the order of the outline's links. */
  readonly telemetry: readonly TelemetryView[];
  readonly transcript: { readonly text: string; readonly length: number };
}

/** Something wrong with the user's source or files, or with what their driver did. */
export interface Problem {
  readonly message: string;
  readonly place?: Place;
  /** When it happened, if it happened during a run. */
  readonly time?: Nanoseconds;
}

export interface Window {
  readonly from: Nanoseconds;
  readonly to: Nanoseconds;
}

export interface Bar extends Window {
  readonly value: number;
}

/** The values of an interrupt line's bars. */
export const REQUESTING = 1;
export const SERVING = 2;

export interface Lane {
  readonly kind: "priority" | "interrupt" | "dma";
  /** The interrupt line, or the board. */
  readonly name: string;
  readonly bars: readonly Bar[];
}

export interface TimelineView extends Window {
  /** The stretch of the run that has been recorded. */
  readonly known: Window;
  readonly lanes: readonly Lane[];
  readonly marks: readonly { readonly time: Nanoseconds; readonly label: string; readonly isFault: boolean }[];
}

export interface BufferView {
  readonly role: "finished" | "filling" | "next";
  readonly address: number | undefined;
  /** A row for each channel, of a sample for each time slot. */
  readonly rows: readonly Int16Array[];
}

export interface SeismogramView {
  /** The date and time at power-on, and the seconds since then. */
  readonly origin: string;
  readonly times: readonly number[];
  /** Each is scaled to lie between -1 and 1, and is null in a gap. */
  readonly channels: readonly { readonly id: string; readonly values: readonly (number | null)[] }[];
}

export interface Verdict {
  readonly passed: boolean;
  readonly problems: readonly Problem[];
}
