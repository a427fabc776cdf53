/** Runs a scenario, and says whether it passed. */
import { Failure } from "../../core/errors.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { Finding } from "../checks/finding.ts";
import { Conduct, findFloatingBits } from "../checks/floating.ts";
import { CoverageCounter } from "../coverage/coverage.ts";
import { type Sweep, sweepsOf } from "../sweep/sweep.ts";
import type { BuildOptions } from "./build.ts";
import { type Expectation, expectationsOf, preconditionsOf } from "./expectations.ts";
import { GoldenTrace } from "./golden.ts";
import { outcomeExpectations } from "./outcomes.ts";
import { examine } from "./post-mortem.ts";
import { readScenario, type Scenario } from "./read.ts";
import { derailmentIn, type JudgedFinding, type RunSummary, type ScenarioResult } from "./result.ts";
import { Stage } from "./stage.ts";
import { type Outcome, Take } from "./take.ts";
import { Verdicts } from "./verdicts.ts";

export interface ScenarioOptions extends BuildOptions {
  /** Count how often each line and branch of the user's source runs. */
  readonly coverage?: boolean;
  /** Give the golden trace as the run makes it, rather than compare it. */
  readonly update?: boolean;
}

/**
 * A scenario that cannot be understood is an `InputError`. One whose source does not assemble has failed.
 * @param scenario One that has been read, or its path in `options.files`.
 */
export function runScenario(scenario: Scenario | string, options: ScenarioOptions): ScenarioResult {
  const read = typeof scenario === "string" ? readScenario(scenario, options.files) : scenario;
  try {
    return new Judge(new Stage(read, options), options).result();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return unrunResult(read.file, read.name, error.message);
  }
}

export function unrunResult(file: string, name: string, error: string): ScenarioResult {
  return {
    file,
    name,
    passed: false,
    error,
    mismatches: [],
    findings: [],
    lastSteps: [],
    sweeps: [],
    notes: [],
    warnings: [],
  };
}

class Judge {
  private readonly expectations: readonly Expectation[];
  private readonly verdicts: Verdicts;
  private readonly sweeps: readonly Sweep[];
  private readonly checks: boolean;
  /** Whether anything watches single instructions. If nothing does, the translator runs the program. */
  private readonly follows: boolean;
  private readonly coverage: CoverageCounter | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly options: ScenarioOptions,
  ) {
    const { checks, trace } = stage.scenario.expect;
    this.expectations = [...expectationsOf(stage), ...outcomeExpectations(stage)];
    this.verdicts = new Verdicts(stage);
    this.checks = !checks?.includes("off");
    this.coverage = options.coverage ? new CoverageCounter(stage.inspector, stage.code) : undefined;
    this.follows = this.checks || options.coverage === true || trace !== undefined;
    this.sweeps = sweepsOf(stage, () => this.take());
  }

  result(): ScenarioResult {
    const { stage, verdicts } = this;
    const { file, name, expect } = stage.scenario;
    const take = this.take(preconditionsOf(stage));
    const conduct = this.checks ? new Conduct(take.watch) : undefined;
    const golden = expect.trace && new GoldenTrace(stage, expect.trace, take.watch);
    const outcome = take.finish();
    const run = this.summarise(outcome);
    const trace = golden && { path: golden.path, text: golden.text, comparison: golden.compare() };

    const observations = [...outcome.observations, ...(trace && !this.options.update ? [trace.comparison] : [])];
    const failed = observations.filter(({ holds }) => !holds);
    const made = outcome.findings.map((finding) => verdicts.judge(finding));
    // What a program does once it is off its rails is not worth running again.
    const wreck = derailmentIn(made.filter(({ check }) => check !== "hang"));
    const limit = wreck && Math.min(wreck.time + 1, stage.limit);
    const floating = conduct ? this.floatingBits(outcome, conduct, limit).map((each) => verdicts.judge(each)) : [];
    const judged = [...floating, ...made];
    const isSound = failed.length === 0 && !judged.some(isUnexpected);
    const explained = isSound
      ? { findings: judged, mismatches: [], lastSteps: [] }
      : examine(new Take(stage, [], { checks: false, follows: true }), failed, judged, limit);

    // A sweep looks for what an interrupt can spoil, so there must be a good result to spoil.
    const swept = isSound ? this.sweeps.map((sweep) => sweep.run(outcome)) : [];
    const races = swept.flatMap((sweep) => sweep.races.map((race) => ({ ...verdicts.judge(race), steps: race.steps })));
    const findings = [...explained.findings, ...races];
    const mismatches = [
      ...explained.mismatches,
      ...swept.flatMap((sweep) => sweep.mismatches),
      ...verdicts.missing(findings).filter(({ expected }) => isSound || expected !== "race"),
    ];
    const passed = mismatches.length === 0 && !findings.some(isUnexpected);
    return {
      file,
      name,
      passed,
      run,
      mismatches,
      findings,
      lastSteps: explained.lastSteps,
      sweeps: swept.map(({ summary }) => summary),
      notes: stage.system.notes,
      warnings: passed ? verdicts.needlessWaivers(findings) : [],
      coverage: this.coverage?.byFile((source) => source !== file && stage.usersFiles.has(source)),
      trace: passed && trace && !trace.comparison.holds ? { path: trace.path, text: trace.text } : undefined,
    };
  }

  /** A run that counts towards coverage. */
  private take(more: readonly Expectation[] = []): Take {
    const take = new Take(this.stage, [...this.expectations, ...more], { checks: this.checks, follows: this.follows });
    this.coverage?.count(take.watch);
    return take;
  }

  private summarise({ stop, console, results }: Outcome): RunSummary {
    const { cpu, now } = this.stage.machine;
    const { instructions, psw } = cpu;
    return {
      stop,
      time: now,
      instructions,
      registers: [...cpu.registers],
      psw,
      console,
      report: results?.report ?? [],
    };
  }

  /** @param limit How far to compare the runs, if not to their ends. */
  private floatingBits(outcome: Outcome, conduct: Conduct, limit: Nanoseconds | undefined): Finding[] {
    const resultsOf = ({ observations }: Outcome): Map<string, string> =>
      new Map(limit ? [] : observations.map(({ what, actual }) => [what, actual]));
    return findFloatingBits(this.stage.inspector, { conduct, results: resultsOf(outcome) }, (readsZeros) => {
      const take = new Take(this.stage, this.expectations, { checks: false, follows: true });
      return { conduct: new Conduct(take.watch, readsZeros), results: resultsOf(take.finish(limit)) };
    });
  }
}

function isUnexpected({ verdict }: JudgedFinding): boolean {
  return verdict === "unexpected";
}
