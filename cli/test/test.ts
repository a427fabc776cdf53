/** The `test` command. */
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { isMainThread } from "node:worker_threads";
import chalk from "chalk";
import { InputError } from "../../core/errors.ts";
import { counted, grouped } from "../../core/numbers.ts";
import { type FileCoverage, mergeCoverage, totalsOf } from "../../workbench/coverage/coverage.ts";
import { formatLcov } from "../../workbench/coverage/lcov.ts";
import { formatJunit, type TimedResult } from "../../workbench/scenario/junit.ts";
import type { Palette } from "../../workbench/scenario/palette.ts";
import { formatResult } from "../../workbench/scenario/report.ts";
import { printedDefects } from "../as-printed.ts";
import { complain, print, say } from "../messages.ts";
import { makeFolder, OutputFile, writeOutput } from "../output-file.ts";
import { refuseOverwriting } from "../overwriting.ts";
import { findScenarios, shareOf } from "./find.ts";
import { runAll, serve } from "./pool.ts";

export interface TestFlags {
  readonly junit?: string;
  readonly coverage?: string;
  readonly json?: string;
  readonly update?: boolean;
  readonly shard?: string;
  readonly jobs?: string;
  readonly verbose?: boolean;
  readonly manual?: string;
  readonly asPrinted?: string | true;
}

const COLOURS: Palette = {
  good: chalk.green,
  bad: chalk.red,
  doubtful: chalk.yellow,
  strong: chalk.bold,
  faint: chalk.dim,
};
const MOST_JOBS = 256;
const MOST_RANGES_SHOWN = 12;

export async function test(paths: readonly string[], flags: TestFlags): Promise<void> {
  if (!isMainThread) return serve();
  const began = performance.now();
  const options = {
    coverage: flags.coverage !== undefined,
    update: flags.update,
    manual: flags.manual,
    asPrinted: printedDefects(flags),
  };
  const jobs = parseJobs(flags.jobs);
  const all = findScenarios(paths.length > 0 ? paths : ["."]);
  const files = flags.shard === undefined ? all : shareOf(all, flags.shard);
  const reports = [flags.junit, flags.coverage, flags.json];
  refuseOverwriting([...all, flags.manual], reports);
  const [junit, lcov, json] = reports.map(openOutput);
  // A run that is cut short, as by a closed pipe, has not passed.
  process.exitCode = 1;

  const results: TimedResult[] = [];
  await runAll(files, options, jobs, (result) => {
    results.push(result);
    show(result, flags.verbose);
  });

  const coverage = mergeCoverage(results.flatMap((result) => result.coverage ?? []));
  finish(junit, () => formatJunit(results));
  finish(lcov, () => formatLcov(coverage));
  finish(
    json,
    () =>
      `${JSON.stringify({ scenarios: results.map(({ coverage: _coverage, trace: _trace, ...rest }) => rest) }, null, 2)}\n`,
  );
  if (lcov) showCoverage(coverage);
  if (files.length === 0)
    say(`There are only ${counted(all.length, "scenario")}, so the share ${flags.shard} has none.`);
  showTotals(results, (performance.now() - began) / 1000);
  if (results.every(({ passed }) => passed)) process.exitCode = 0;
  else if (results.some(({ isBad }) => isBad)) process.exitCode = 2;
}

function parseJobs(text: string | undefined): number {
  if (text === undefined) return availableParallelism();
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_JOBS) return Number(text);
  throw new InputError(`"${text}" will not do; give a number from 1 to ${MOST_JOBS}`, { file: "--jobs" });
}

/** A CI job names a folder for its reports that does not exist yet. */
function openOutput(path: string | undefined): OutputFile | undefined {
  if (path === undefined) return undefined;
  if (/\.(toml|mac)$/i.test(path))
    throw new InputError("a report would be written over this; give it a name of its own", { file: path });
  makeFolder(dirname(path));
  return new OutputFile(path);
}

function finish(file: OutputFile | undefined, text: () => string): void {
  file?.append(text());
  file?.commit();
}

function show(result: TimedResult, verbose: boolean | undefined): void {
  if (result.isBad) {
    complain(result.error ?? "");
    return;
  }
  process.stdout.write(`${formatResult(result, { palette: COLOURS, verbose })}\n`);
  if (!result.trace) return;
  makeFolder(dirname(result.trace.path));
  writeOutput(result.trace.path, result.trace.text);
  print(`      wrote ${result.trace.path}`);
}

function showCoverage(coverage: readonly FileCoverage[]): void {
  print();
  if (coverage.length === 0) print('No scenario names a source file under "program", so there is no coverage.');
  const width = Math.max(...coverage.map(({ file }) => file.length));
  for (const { file, lines } of coverage) {
    const totals = totalsOf(lines);
    const counts = `${totals.linesRun}/${totals.lines} lines, ${totals.branchesRun}/${totals.branches} branches`;
    const missed = missedRanges(lines);
    const listed = [...missed.slice(0, MOST_RANGES_SHOWN), ...(missed.length > MOST_RANGES_SHOWN ? ["..."] : [])];
    print(`${file.padEnd(width)}  ${counts}${missed.length > 0 ? `; never run: ${listed.join(", ")}` : ""}`);
  }
}

/** "12-15": lines that never ran, with no line that did between them. */
function missedRanges(lines: FileCoverage["lines"]): string[] {
  const ranges: [number, number][] = [];
  for (const [index, { line, count }] of lines.entries()) {
    if (count > 0) continue;
    if (lines[index - 1]?.count === 0) ranges[ranges.length - 1][1] = line;
    else ranges.push([line, line]);
  }
  return ranges.map(([from, to]) => (from === to ? `${from}` : `${from}-${to}`));
}

function showTotals(results: readonly TimedResult[], seconds: number): void {
  const failed = results.filter(({ passed, isBad }) => !passed && !isBad);
  const count = (chosen: (result: TimedResult) => unknown, words: string): string[] => {
    const { length } = results.filter(chosen);
    return length > 0 ? [`${grouped(length)} ${words}`] : [];
  };
  const parts = [
    ...count((result) => failed.includes(result), "failed"),
    ...count(({ isBad }) => isBad, "could not be read"),
    `${grouped(results.filter(({ passed }) => passed).length)} passed`,
    ...count(
      ({ passed, findings }) => passed && findings.some(({ verdict }) => verdict === "warning"),
      "of them with warnings",
    ),
  ];
  if (results.at(-1)?.passed) print();
  if (results.length > 1) for (const { file } of failed) print(`FAIL  ${file}`);
  const steppable = failed.find(({ run }) => run);
  if (steppable) print(`To step through a run, forwards or back: pdp11 debug ${steppable.file}`);
  print(`${counted(results.length, "scenario")}: ${parts.join(", ")}, in ${seconds.toFixed(1)} s`);
}
