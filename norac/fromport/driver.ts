/** What a kind of digitizer must provide. A new kind is one file with a `Driver`, and a line in catalogue.ts. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import type { Instant } from "../../core/time.ts";
import { selectTraces } from "../../formats/waveforms/select.ts";
import { packed, type Trace } from "../../formats/waveforms/trace.ts";
import { checkSpan } from "../../telemetry/replay/replay-feed.ts";
import type { Surroundings } from "../surroundings.ts";
import type { Arrival, Stamping } from "./stamper.ts";

export interface Driver<Schema extends z.ZodObject = z.ZodObject> {
  /** As a port's `digitizer` names it. */
  readonly name: string;
  /** The rest of the port's table. */
  readonly settings: Schema;
  /** Checks the settings against the world, and reads what is needed to say when the input starts. */
  prepare(settings: z.output<Schema>, bench: Bench): Input;
}

export interface Bench extends Surroundings {
  readonly portName: string;
  /** A path that was written in the port's table. */
  resolve(path: string): string;
}

export interface Channel {
  readonly id: string;
  readonly sampleRate: number;
}

export interface Input {
  /** Where the data comes from, in a few words. */
  readonly description: string;
  /** If they are known ahead. */
  readonly channels?: readonly Channel[];
  /** Set if it plays a recording that has a time of its own. */
  readonly start?: Instant;
  /** It will run out. */
  readonly isFinite?: boolean;
  /** It comes over a cable, so the controller must keep real time. */
  readonly isLive?: boolean;
  /** Set if its samples are timed by when they arrive. */
  readonly stamping?: Stamping;
  /** Called again for each restart. `from` is the timer's reading. */
  open(intake: Intake, from: Instant): Connection;
}

/** Where a driver puts what it hears. */
export interface Intake {
  /** The timer's reading when the controller started. */
  readonly powerOn: Instant;
  /** The piece's array is kept. Without an arrival, the piece's own time is believed. */
  take(piece: Trace, arrival?: Arrival): void;
  /** Bytes that made no sense, and why, if that is known. */
  damaged(bytes: number, cause?: string): void;
  /** Something that the user should know. It is said once. */
  note(text: string): void;
  /** Tells the watchdog that silence is in order. */
  alive(): void;
  /** There will be no more. */
  end(): void;
  /** Does work that the host has called for, so that a fault in it stops this port alone. */
  guard(work: () => void): void;
}

export interface Connection {
  /** Lets an emulated source work until the timer reads this. */
  advance?(timer: Instant): void;
  command?(text: string): void;
  close?(): void;
}

/**
 * Takes bytes, and the timer's reading as they arrived. Without one, samples are timed by what the bytes say. No bytes
 * at all mean that the stream has ended.
 */
export type Decoder = (bytes: Uint8Array, at?: Instant) => void;
export type DecoderIntake = Pick<Intake, "powerOn" | "take" | "damaged" | "note">;

/** One text, or a list of them. */
export const texts = z.preprocess((value) => (typeof value === "string" ? [value] : value), z.array(z.string()).min(1));

export const replaySettings = z.object({ replay: texts.optional(), select: texts.optional() });

/** The seismograms that a port's `replay` and `select` name. */
export function tracesFor({ replay = [], select }: z.output<typeof replaySettings>, bench: Bench): Trace[] {
  const traces = selectTraces(bench.traces(replay.map(bench.resolve)), { patterns: select });
  if (traces.length === 0) throw new InputError("there are no samples to replay");
  checkSpan(traces.map(packed));
  return traces;
}
