/** A story is a stretch of a real run, told step by step. A plot is the rule by which the stretch is chosen. */
import type { Nanoseconds } from "../../core/time.ts";
import type { SourceLine } from "../../macro11/program.ts";
import type { Debugger } from "../debugger/debugger.ts";
import type { Task } from "../debugger/history.ts";
import type { Episode } from "../episodes.ts";
import type { Inspector } from "../inspector.ts";

export type StepKind =
  | "heading"
  | "remark"
  | "edge"
  | "address"
  | "latch"
  | "signal"
  | "flags"
  | "request"
  | "wait"
  | "grant"
  | "push"
  | "vector"
  | "instruction"
  | "routine"
  | "fork"
  | "nested"
  | "return";

export interface Step {
  readonly kind: StepKind;
  readonly time: Nanoseconds;
  /** A sentence; for an instruction, its comment. */
  readonly text: string;
  /** For an instruction or a routine: "file.mac:41", or the address if there is no source. */
  readonly place?: string;
  readonly source?: SourceLine;
  readonly code?: string;
  /** What it did to boards' registers, variables and the priority. */
  readonly effects?: readonly string[];
  /** How many interrupts deep it is within the story. */
  readonly depth?: number;
}

export interface Story {
  readonly title: string;
  /** The time from which the steps are counted. */
  readonly start: Nanoseconds;
  readonly end: Nanoseconds;
  readonly steps: readonly Step[];
}

interface SceneBase {
  readonly title: string;
  /** Sentences to go before the steps, and after them. */
  readonly prologue?: readonly string[];
  readonly epilogue?: readonly string[];
}

/** One trap or interrupt, from its cause to its return. */
export interface EpisodeScene extends SceneBase {
  readonly episode: Episode;
  /** When its line was last granted before. */
  readonly previous?: Nanoseconds;
  /** Whether interrupts that break in are told line by line too. */
  readonly tellsNested?: boolean;
}

/** All that happens between two times. */
export interface StretchScene extends SceneBase {
  readonly from: Nanoseconds;
  readonly to: Nanoseconds;
  /** Whose lines are told one by one. The rest are told a routine at a time. */
  isOwnFile(file: string): boolean;
}

export type Scene = EpisodeScene | StretchScene;

export interface Search {
  readonly debug: Debugger;
  readonly after: Nanoseconds;
  readonly until: Nanoseconds;
  /** The vector that the user asked about. */
  readonly vector?: number;
  /** The user has injected faults, and will want to see what the first of them did. */
  readonly hasFaults: boolean;
}

export interface Plot {
  /** As `pdp11 explain NAME` asks for it. */
  readonly name: string;
  /** Completes "There was no ...". */
  readonly subject: string;
  /** The application that it belongs to. Such a system's first plot is told unless another is asked for. */
  readonly application?: string;
  /** Settings of that application, as `--set` gives them, that set the scene. The user's own come after them. */
  readonly settings?: readonly string[];
  /** A fault, as `--fault` gives it, that would bring the scene about if a plain run has none. */
  provocation?(inspector: Inspector): string | undefined;
  /** Runs the machine on from its beginning, and may leave it anywhere. */
  find(search: Search): Task<Scene | undefined>;
}
