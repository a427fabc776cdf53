/** A scenario's result, as text for a person. */
import { formatPlace } from "../../core/errors.ts";
import { counted, grouped, octal } from "../../core/numbers.ts";
import { printable } from "../../core/text.ts";
import { formatDuration, formatGuestTime } from "../../core/time.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import { expandTabs } from "../../macro11/diagnostics.ts";
import { CURES } from "../checks/finding.ts";
import type { SweepSummary } from "../sweep/sweep.ts";
import { type Palette, PLAIN } from "./palette.ts";
import {
  derailmentIn,
  isNews,
  type JudgedFinding,
  type Mismatch,
  type RunSummary,
  type ScenarioResult,
} from "./result.ts";
import type { Stop } from "./schema.ts";
import { formatSteps } from "./steps-table.ts";

export interface ReportOptions {
  readonly palette?: Palette;
  /** Show the notes and the console of a scenario that passed, too. */
  readonly verbose?: boolean;
}

const WIDTH = 108;
/** How many are told in full. The first few are the causes, and the rest mostly their effects. */
const IN_FULL = { findings: 6, trails: 2, mismatches: 4 };
/** How many more get a line each. */
const IN_BRIEF = 10;
const CONSOLE_LINES = 8;

const ENDINGS: Readonly<Record<Stop, string>> = {
  halt: "The processor halted",
  time: "Time ran out",
  dialogue: "The dialogue ended",
  done: "The system finished",
  return: "The fragment returned",
  until: 'The run reached "until"',
};

/** A heading, and then all that went wrong. A scenario that passes cleanly takes one line. */
export function formatResult(result: ScenarioResult, options: ReportOptions = {}): string {
  const { good, bad, faint } = options.palette ?? PLAIN;
  const heading = `${result.passed ? good("pass") : bad("FAIL")}  ${printable(result.name)}  ${faint(printable(result.file))}`;
  const details = formatDetails(result, options).map((line) => (line === "" ? "" : `      ${line}`));
  return [heading, ...(result.passed ? details : ["", ...details, ""])].join("\n");
}

export function formatDetails(
  result: ScenarioResult,
  { palette = PLAIN, verbose = false }: ReportOptions = {},
): string[] {
  return new Report(result, palette).lines(verbose);
}

/** The first thing that went wrong, in one line. */
export function headline({ error, findings, mismatches }: ScenarioResult): string {
  const finding = findings.find(({ verdict }) => verdict === "unexpected");
  if (finding) return `${finding.check} at ${placeOfFinding(finding)}: ${finding.message}`;
  const [mismatch] = mismatches;
  if (mismatch) return briefMismatch(mismatch);
  return error?.split("\n").find((line) => !/^[\d,]+ errors in/.test(line)) ?? "";
}

function placeOfFinding({ source, address }: JudgedFinding): string {
  return source ? formatPlace(source) : octal(address);
}

function briefFinding(finding: JudgedFinding): string {
  return `${finding.check} at ${placeOfFinding(finding)}, ${formatGuestTime(finding.time)}`;
}

function briefMismatch({ what, expected, actual }: Mismatch): string {
  return `${what}: expected ${expected}; actual ${actual}`;
}

class Report {
  constructor(
    private readonly result: ScenarioResult,
    private readonly palette: Palette,
  ) {}

  lines(verbose: boolean): string[] {
    const { passed, error, run, findings, notes, warnings, sweeps } = this.result;
    const { faint, doubtful } = this.palette;
    const allowed = findings.filter((finding) => !isNews(finding));
    const paragraphs = [
      error?.split("\n").map((line) => printable(expandTabs(line))) ?? [],
      ...this.troubles(),
      allowed.map((finding) => faint(printable(`${finding.verdict}: ${briefFinding(finding)}`))),
      sweeps.flatMap((sweep) => wrap(describeSweep(sweep))),
      warnings.map((warning) => `${doubtful("warning:")} ${printable(warning)}`),
      run && (verbose || !passed) ? this.console(run) : [],
      run && verbose ? run.report.map(printable) : [],
      verbose || !passed ? notes.map((note) => faint(printable(note))) : [],
    ].filter((paragraph) => paragraph.length > 0);
    return paragraphs.flatMap((paragraph, index) => (index > 0 && !passed ? ["", ...paragraph] : paragraph));
  }

  /** Findings come first, since they say why. All that follows a derailment is its doing, and gets only a line. */
  private troubles(): string[][] {
    const { passed, mismatches, run, lastSteps } = this.result;
    const news = this.result.findings.filter(isNews);
    const wreck = passed ? undefined : derailmentIn(news);
    const findings = Math.min(IN_FULL.findings, wreck ? news.indexOf(wreck) + 1 : Infinity);
    const inFull = wreck ? 0 : IN_FULL.mismatches;
    const rest = [
      ...news.slice(findings).map(briefFinding),
      ...mismatches.slice(inFull).map((mismatch) => `${this.placeOf(mismatch)}: ${briefMismatch(mismatch)}`),
    ];
    const listed =
      rest.length > IN_BRIEF ? [...rest.slice(0, IN_BRIEF), `and ${grouped(rest.length - IN_BRIEF)} more`] : rest;
    return [
      ...news
        .slice(0, findings)
        .map((finding, index) => this.finding(finding, index < IN_FULL.trails || finding === wreck)),
      ...mismatches.slice(0, inFull).map((mismatch, index) => this.mismatch(mismatch, index === 0)),
      rest.length > 0 ? [wreck ? "After that:" : "Also:", ...indented(listed.map(printable))] : [],
      run && lastSteps.length > 0 && !wreck && !mismatches[0].steps ? this.ending(run) : [],
    ];
  }

  private finding(finding: JudgedFinding, withSteps: boolean): string[] {
    const { check, verdict, time, count, source, message, steps = [], address } = finding;
    const { bad, doubtful, strong, faint } = this.palette;
    const name = verdict === "warning" ? doubtful(`warning: ${check}`) : bad(check);
    const when = `at ${formatGuestTime(time)}${count > 1 ? `, and ${counted(count - 1, "more time")}` : ""}`;
    const margin = faint(`${String(source?.line).padStart(5)} |`);
    const body = [
      ...(source ? [`${margin} ${printable(expandTabs(source.text))}`] : []),
      ...wrap(`${message[0].toUpperCase()}${message.slice(1)}.`),
      CURES[check],
      ...(withSteps && steps.length > 0 ? ["", ...formatSteps(steps, this.palette, address)] : []),
    ];
    return [`${strong(printable(placeOfFinding(finding)))}: ${name} ${when}`, ...indented(body)];
  }

  private placeOf({ place }: Mismatch): string {
    return formatPlace(place ?? { file: this.result.file });
  }

  private mismatch(mismatch: Mismatch, isFirst: boolean): string[] {
    const { what, expected, actual, notes, steps = [] } = mismatch;
    const { strong, good, bad } = this.palette;
    const rows = [
      `expected  ${good(printable(expected))}`,
      `actual    ${bad(printable(actual))}`,
      ...notes.map(printable),
      ...(isFirst ? formatSteps(steps, this.palette) : []),
    ];
    return [`${strong(printable(this.placeOf(mismatch)))}: ${printable(what)}`, ...indented(rows)];
  }

  private ending({ stop, time, instructions, registers, psw }: RunSummary): string[] {
    const state = REGISTER_NAMES.map((name, number) => `${name} ${octal(registers[number])}`);
    return [
      `${ENDINGS[stop]} at ${formatGuestTime(time)}, after ${counted(instructions, "instruction")}. The last steps:`,
      ...indented([...formatSteps(this.result.lastSteps, this.palette), [...state, `PSW ${octal(psw)}`].join("  ")]),
    ];
  }

  private console({ console }: RunSummary): string[] {
    const printed = console.split(/[\r\n]+/).filter((line) => line.trim() !== "");
    const isQuoted = this.result.mismatches.some(({ what }) => what === "console") && printed.length === 1;
    if (printed.length === 0 || isQuoted) return [];
    const lines = printed.slice(-CONSOLE_LINES).map((line) => printable(expandTabs(line.slice(0, WIDTH))));
    return [printed.length > CONSOLE_LINES ? "The console ends with:" : "The console shows:", ...indented(lines)];
  }
}

function describeSweep(sweep: SweepSummary): string {
  const { tried, differing, worstAt, deadline, margin = 0 } = sweep;
  const extent = `${grouped(tried)} of ${counted(sweep.boundaries, "boundary", "boundaries")}`;
  const verdict = differing === 0 ? "never differs" : `differs at ${grouped(differing)}`;
  const passes = counted(sweep.passes, "pass", "passes");
  const outcome = `Sweep of ${sweep.routine}: ${sweep.interrupt} came at ${extent} in ${passes}, and the result ${verdict}.`;
  if (tried === 0) return outcome;

  const latency = `Worst latency ${formatDuration(sweep.worstLatency)}${worstAt ? `, for a request at ${worstAt}` : ""}`;
  const slack = margin < 0 ? `${formatDuration(-margin)} past` : `a margin of ${formatDuration(margin)} to`;
  const against = deadline === undefined ? "" : `, ${slack} the deadline of ${formatDuration(deadline)}`;
  return `${outcome} ${latency}; served within ${formatDuration(sweep.worstResponse)}${against}.`;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => (line === "" ? "" : `  ${line}`));
}

function wrap(text: string): string[] {
  const lines = [""];
  for (const word of printable(text).split(" ")) {
    const last = lines.length - 1;
    if (lines[last] !== "" && lines[last].length + word.length >= WIDTH) lines.push(word);
    else lines[last] += lines[last] === "" ? word : ` ${word}`;
  }
  return lines;
}
