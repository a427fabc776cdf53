/** A scenario's result, as text for a person. */
import { formatPlace } from "../../core/errors.ts";
import { counted, grouped, octal } from "../../core/numbers.ts";
import { printable } from "../../core/text.ts";
import { formatDuration, formatGuestTime } from "../../core/time.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import { expandTabs } from "../../macro11/diagnostics.ts";
import { CURES } from "../checks/finding.ts";
import type { SweepSummary } from "../sweep/sweep.ts";
import type { JudgedFinding, Mismatch, RunSummary, ScenarioResult } from "./result.ts";
import type { Stop } from "./schema.ts";
import type { TrailLine } from "./trail.ts";

/** How a face marks text. What it is given is already free of control characters. */
export type Palette = Readonly<Record<"good" | "bad" | "doubtful" | "strong" | "faint", (text: string) => string>>;

const same = (text: string): string => text;
const PLAIN: Palette = { good: same, bad: same, doubtful: same, strong: same, faint: same };

export interface ReportOptions {
  readonly palette?: Palette;
  /** Show the notes and the console of a scenario that passed, too. */
  readonly verbose?: boolean;
}

const WIDTH = 116;
const MOST_MISMATCHES = 8;
const MOST_FINDINGS = 8;
/** The first few findings are the causes, and the rest mostly their effects. */
const MOST_TRAILS = 2;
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
  if (mismatch) return `${mismatch.what}: expected ${mismatch.expected}; actual ${mismatch.actual}`;
  return error?.split("\n").find((line) => !/^[\d,]+ errors in/.test(line)) ?? "";
}

function placeOfFinding({ source, address }: JudgedFinding): string {
  return source ? formatPlace(source) : octal(address);
}

class Report {
  constructor(
    private readonly result: ScenarioResult,
    private readonly palette: Palette,
  ) {}

  lines(verbose: boolean): string[] {
    const { passed, error, run, notes, warnings, sweeps } = this.result;
    const paragraphs = [
      error?.split("\n").map((line) => printable(expandTabs(line))) ?? [],
      ...this.findings(),
      ...this.mismatches(),
      sweeps.flatMap((sweep) => wrap(describeSweep(sweep))),
      warnings.map((warning) => `${this.palette.doubtful("warning:")} ${printable(warning)}`),
      run && this.result.lastSteps.length > 0 ? this.ending(run) : [],
      run && (verbose || !passed) ? this.account(run) : [],
      verbose || !passed ? notes.map((note) => this.palette.faint(printable(note))) : [],
    ].filter((paragraph) => paragraph.length > 0);
    return paragraphs.flatMap((paragraph, index) => (index > 0 && !passed ? ["", ...paragraph] : paragraph));
  }

  /** In the order in which they happened, since the first is most often the cause of the rest. */
  private findings(): string[][] {
    const { findings } = this.result;
    const inOrder = findings.toSorted((one, other) => Number(one.check === "hang") - Number(other.check === "hang"));
    const loud = inOrder.filter(({ verdict }) => verdict === "unexpected" || verdict === "warning");
    const shown = loud.slice(0, MOST_FINDINGS).map((finding, index) => this.finding(finding, index < MOST_TRAILS));
    const rest = loud
      .slice(MOST_FINDINGS)
      .map((finding) => `${finding.check} at ${printable(placeOfFinding(finding))}`);
    const quiet = inOrder
      .filter((finding) => !loud.includes(finding))
      .map((finding) =>
        this.palette.faint(
          `${finding.verdict}: ${finding.check} at ${printable(placeOfFinding(finding))}, ${formatGuestTime(finding.time)}`,
        ),
      );
    return [...shown, rest.length > 0 ? wrap(`Also: ${rest.join(", ")}.`) : [], quiet];
  }

  private finding(finding: JudgedFinding, withSteps: boolean): string[] {
    const { check, verdict, time, count, source, message, steps, address } = finding;
    const { bad, doubtful, strong, faint } = this.palette;
    const name = verdict === "warning" ? doubtful(`warning: ${check}`) : bad(check);
    const when = `at ${formatGuestTime(time)}${count > 1 ? `, and ${counted(count - 1, "more time")}` : ""}`;
    const quotation = source
      ? [`${faint(`${String(source.line).padStart(5)} |`)} ${printable(expandTabs(source.text))}`]
      : [];
    const explanation = wrap(`${message[0].toUpperCase()}${message.slice(1)}. ${CURES[check]}`);
    // A hang's last steps are the run's.
    const isShownLater = check === "hang" && this.result.lastSteps.length > 0;
    const trail = withSteps && steps?.length && !isShownLater ? ["", ...this.steps(steps, address)] : [];
    return [
      `${strong(printable(placeOfFinding(finding)))}: ${name} ${when}`,
      ...indented([...quotation, ...explanation, ...trail]),
    ];
  }

  private mismatches(): string[][] {
    const { mismatches } = this.result;
    const rest = mismatches.slice(MOST_MISMATCHES).map(({ what }) => what);
    const more = rest.length > MOST_MISMATCHES ? `, and ${grouped(rest.length - MOST_MISMATCHES)} more` : "";
    return [
      ...mismatches.slice(0, MOST_MISMATCHES).map((mismatch) => this.mismatch(mismatch)),
      rest.length > 0 ? wrap(`Also wrong: ${rest.slice(0, MOST_MISMATCHES).join(", ")}${more}.`) : [],
    ];
  }

  private mismatch({ place, what, expected, actual, notes }: Mismatch): string[] {
    const { strong, good, bad } = this.palette;
    const rows = [
      `expected  ${good(printable(expected))}`,
      `actual    ${bad(printable(actual))}`,
      ...notes.map(printable),
    ];
    return [
      `${strong(printable(formatPlace(place ?? { file: this.result.file })))}: ${printable(what)}`,
      ...indented(rows),
    ];
  }

  private ending({ stop, time, instructions, registers, psw }: RunSummary): string[] {
    const state = [...REGISTER_NAMES.map((name, number) => `${name} ${octal(registers[number])}`), `PSW ${octal(psw)}`];
    return [
      `${ENDINGS[stop]} at ${formatGuestTime(time)}, after ${counted(instructions, "instruction")}. The last steps:`,
      ...indented([...this.steps(this.result.lastSteps), state.join("  ")]),
    ];
  }

  private account({ console, report }: RunSummary): string[] {
    const printed = console
      .replaceAll("\r", "")
      .split("\n")
      .filter((line) => line.trim() !== "");
    const heading = printed.length > CONSOLE_LINES ? "The console ends with:" : "The console shows:";
    const lines = printed.slice(-CONSOLE_LINES).map((line) => printable(expandTabs(line.slice(0, WIDTH))));
    const isCovered = this.result.mismatches.some(({ what }) => what === "console") && printed.length <= 1;
    return [
      ...(lines.length > 0 && !isCovered ? [heading, ...indented(lines)] : []),
      ...(this.result.passed ? report.map(printable) : []),
    ];
  }

  /** @param culprit The address of an instruction to point at. */
  private steps(lines: readonly TrailLine[], culprit?: number): string[] {
    const { faint, strong } = this.palette;
    const widthOf = (texts: readonly (string | undefined)[]): number =>
      Math.max(...texts.map((text) => printable(text ?? "").length));
    const times = lines.map(({ time }) => (time === undefined ? "" : formatGuestTime(time)));
    const widths = [times, lines.map(({ place }) => place), lines.map(({ code }) => code)].map(widthOf);
    return lines.map(({ place, code, remark, address }, index) => {
      const isCulprit = address !== undefined && address === culprit;
      const lead = `${isCulprit ? ">" : " "} ${times[index].padStart(widths[0])}  `;
      if (place === undefined || code === undefined) return faint(`${lead}-- ${printable(remark)}`);
      const line =
        `${lead}${printable(place).padEnd(widths[1])}  ${printable(code).padEnd(widths[2])}  ${printable(remark)}`.trimEnd();
      return isCulprit ? strong(line) : line;
    });
  }
}

function describeSweep(sweep: SweepSummary): string {
  const {
    routine,
    interrupt,
    passes,
    boundaries,
    tried,
    differing,
    worstLatency,
    worstAt,
    worstResponse,
    deadline,
    margin = 0,
  } = sweep;
  const verdict = differing === 0 ? "the result never differs" : `the result differs at ${grouped(differing)}`;
  const extent = `${grouped(tried)} of ${counted(boundaries, "boundary", "boundaries")} in ${counted(passes, "pass", "passes")}`;
  const latency = `Worst latency ${formatDuration(worstLatency)}${worstAt ? `, for a request at ${worstAt}` : ""}`;
  const slack = margin < 0 ? `${formatDuration(-margin)} past` : `a margin of ${formatDuration(margin)} to`;
  const against = deadline === undefined ? "" : `, ${slack} the deadline of ${formatDuration(deadline)}`;
  const timing = tried > 0 ? ` ${latency}; served within ${formatDuration(worstResponse)}${against}.` : "";
  return `Sweep of ${routine}: ${interrupt} came at ${extent}, and ${verdict}.${timing}`;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => (line === "" ? "" : `  ${line}`));
}

function wrap(text: string): string[] {
  const lines = [""];
  for (const word of printable(text).split(" ")) {
    const last = lines.length - 1;
    if (lines[last] !== "" && lines[last].length + word.length >= WIDTH - 8) lines.push(word);
    else lines[last] += lines[last] === "" ? word : ` ${word}`;
  }
  return lines;
}
