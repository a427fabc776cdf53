/** What became of a scenario. It is all plain data, which can cross to another thread or become JSON. */
import type { Place } from "../../core/errors.ts";
import type { Nanoseconds } from "../../core/time.ts";
import { derails, type Finding } from "../checks/finding.ts";
import type { FileCoverage } from "../coverage/coverage.ts";
import type { SweepSummary } from "../sweep/sweep.ts";
import type { Stop } from "./schema.ts";
import type { TrailLine } from "./trail.ts";

/** An expectation that was not met. */
export interface Mismatch {
  readonly what: string;
  readonly expected: string;
  readonly actual: string;
  /** Where it was written. */
  readonly place?: Place;
  readonly notes: readonly string[];
  /** What led to it, if that is not the run's last steps. */
  readonly steps?: readonly TrailLine[];
}

export interface JudgedFinding extends Finding {
  /** Only an "unexpected" one fails the scenario. */
  readonly verdict: "unexpected" | "expected" | "waived" | "warning";
  /** What led to it, if the scenario failed. */
  readonly steps?: readonly TrailLine[];
}

/** Whether the scenario has made no allowance for it. */
export function isNews({ verdict }: JudgedFinding): boolean {
  return verdict === "unexpected" || verdict === "warning";
}

/** The first finding that the program did not get over. */
export function derailmentIn(findings: readonly JudgedFinding[]): JudgedFinding | undefined {
  return findings.find((finding) => isNews(finding) && derails(finding));
}

export interface RunSummary {
  readonly stop: Stop;
  /** The guest time at the end. */
  readonly time: Nanoseconds;
  readonly instructions: number;
  readonly registers: readonly number[];
  readonly psw: number;
  readonly console: string;
  /** The system's own account, a line at a time. */
  readonly report: readonly string[];
}

export interface ScenarioResult {
  readonly file: string;
  readonly name: string;
  readonly passed: boolean;
  /** Why there was no run: the assembler's messages. */
  readonly error?: string;
  readonly run?: RunSummary;
  readonly mismatches: readonly Mismatch[];
  readonly findings: readonly JudgedFinding[];
  /** Empty unless an expectation failed, and no finding's own steps say why. */
  readonly lastSteps: readonly TrailLine[];
  readonly sweeps: readonly SweepSummary[];
  /** What was assumed, repaired or conditioned. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** Of the user's own source files, if it was asked for. */
  readonly coverage?: readonly FileCoverage[];
  /** With `update`: the golden trace that is to be written, if it has changed. */
  readonly trace?: { readonly path: string; readonly text: string };
}
