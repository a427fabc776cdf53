/** The host's side of a ready system: what it loads into the machine, and what it makes of the results. */
import type { FileSource } from "../../core/files.ts";
import type { Medium } from "../../core/media.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { Engine } from "../../cpu/settings.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import type { Program } from "../../macro11/program.ts";
import type { Description } from "../description.ts";
import type { Machine, StopReason } from "../machine.ts";
import type { IoOutcome, IoRequest } from "./io-requests.ts";

export interface Replay {
  readonly traces: readonly Trace[];
  /** As given to `--map`: "ID=STATION.COMPONENT". */
  readonly map?: readonly string[];
}

/** Everything that a command, a scenario or the lab can ask of a system. */
export interface SystemRequest {
  readonly description: Description;
  /** The user's files. An application sees the bundled ones here as well. */
  readonly files: FileSource;
  /** The user's own modules: a program, a driver, a handler. */
  readonly programs?: readonly string[];
  readonly includePaths?: readonly string[];
  readonly libraries?: readonly string[];
  readonly defines?: Readonly<Record<string, number>>;
  /** Without one, the synthetic earthquake is sent. */
  readonly replay?: Replay;
  /** How long the run will be allowed. Whoever runs the machine enforces it. */
  readonly duration?: Nanoseconds;
  readonly engine?: Engine;
  readonly media?: Readonly<Record<string, Medium>>;
  /** I/O to queue to the user's driver, in order. */
  readonly requests?: readonly IoRequest[];
  /** The path of the DTI-11B guide's text, whose listings are to run. */
  readonly manual?: string;
  /** The lines of the guide's Figure 5-2 whose defects are to be left in. */
  readonly asPrinted?: readonly number[];
  /** The path of FASDIG's command file. */
  readonly picks?: string;
  /** A person is at the console, so prompts are theirs to answer. */
  readonly interactive?: boolean;
}

/** The parts of a request that only some applications understand. */
export type Extra = "programs" | "replay" | "requests" | "manual" | "picks";

export interface Results {
  /** A short account for a newcomer, a line at a time. */
  readonly report: readonly string[];
  /** Fields to add to the JSON summary. */
  readonly summary?: Readonly<Record<string, unknown>>;
  /** Set if the system failed at its job, which makes the exit code 1. */
  readonly failure?: string;
}

export interface Product {
  /** A plain file name, or a path with "/" below the output folder. */
  readonly name: string;
  readonly content: Uint8Array | string;
}

export interface System {
  /** Loaded, and at power-on. An application that knows its work to be over calls `machine.stop("done")`. */
  readonly machine: Machine;
  /** All the guest's software, with addresses as they lie in physical memory. */
  readonly program?: Program;
  /** What to tell the user before the run: what was assumed, repaired or conditioned. */
  readonly notes: readonly string[];
  /** The guest time at which it should end by itself, for showing progress. */
  readonly expectedEnd?: Nanoseconds;
  /** Whether a person at a terminal would want to type at it. If so, it gets their keys, and runs at real-time pace. */
  readonly hasOperator?: boolean;
  /** Asks the guest to finish tidily, as Ctrl-C does. The machine must go on running until it stops. */
  windDown?(): void;
  results?(stop: StopReason): Results;
  /**
   * Decodes what the guest has recorded since the reader's last call, in pieces that are in order of time. A piece's
   * array may be reused for the next. `raw` keeps the converter's counts.
   */
  openRecording?(options: { readonly raw: boolean }): () => Iterable<Trace>;
  /** As `openRecording`, for the live picture of a system that records only now and then: what it has just heard. */
  openMonitor?(): () => Iterable<Trace>;
  /** What `--out` keeps, besides the tape, the export, the console's log and the summary. */
  products?(): Iterable<Product>;
  /** What has become of each of the request's `requests`. */
  outcomes?(): readonly IoOutcome[];
  /** The physical memory that the board's DMA is meant to use just now, if the guest's tables say. */
  buffersOf?(board: string): readonly { readonly address: number; readonly bytes: number }[] | undefined;
}

export interface Application {
  /** As a description's `application` names it. Its own settings are the table of that name. */
  readonly name: string;
  readonly accepts: readonly Extra[];
  start(request: SystemRequest): System;
}
