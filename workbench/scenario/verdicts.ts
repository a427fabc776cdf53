/** Decides what each finding means for its scenario, by `expect.checks` and the waivers. */
import { formatPlace } from "../../core/errors.ts";
import type { CheckName, Finding } from "../checks/finding.ts";
import type { JudgedFinding, Mismatch } from "./result.ts";
import type { Stage } from "./stage.ts";

interface Waiver {
  readonly check: CheckName;
  /** The physical addresses that it covers: from its label to the next. */
  readonly from: number;
  readonly to: number;
}

export class Verdicts {
  private readonly waivers: readonly Waiver[];
  private readonly expected: readonly string[] | undefined;

  constructor(private readonly stage: Stage) {
    const { scenario, resolver, inspector } = stage;
    const labels = inspector.program.symbols.filter(({ isLabel }) => isLabel).map(({ value }) => value);
    this.expected = scenario.expect.checks?.filter((name) => name !== "clean" && name !== "off");
    this.waivers = scenario.waive.map(({ check, at }, index) => {
      const from = resolver.entry(at, ["waive", index, "at"]);
      const next = labels.reduce((first, label) => (label > from ? Math.min(first, label) : first), Infinity);
      return { check, from, to: labels.includes(from) ? next : from + 2 };
    });
  }

  /** A sweep is asked for in order to find races, so one is never a mere warning. */
  judge(finding: Finding): JudgedFinding {
    if (this.waivers.some((waiver) => covers(waiver, finding))) return { ...finding, verdict: "waived" };
    if (this.expected?.includes(finding.check)) return { ...finding, verdict: "expected" };
    return { ...finding, verdict: this.expected || finding.check === "race" ? "unexpected" : "warning" };
  }

  /** The findings that were expected, and were not made. */
  missing(findings: readonly JudgedFinding[]): Mismatch[] {
    const made = [...new Set(findings.filter(({ verdict }) => verdict !== "waived").map(({ check }) => check))];
    const place = this.stage.scenario.locate(["expect", "checks"]);
    return (this.expected ?? [])
      .filter((check) => !made.includes(check as CheckName))
      .map((check) => ({ what: "checks", expected: check, actual: made.join(", ") || "clean", place, notes: [] }));
  }

  needlessWaivers(findings: readonly Finding[]): string[] {
    const { scenario } = this.stage;
    return scenario.waive.flatMap(({ check, at }, index) => {
      if (findings.some((finding) => covers(this.waivers[index], finding))) return [];
      const place = formatPlace(scenario.locate(["waive", index]) ?? { file: scenario.file });
      return `${place}: there is no ${check} at ${at} to waive; take the waiver out`;
    });
  }
}

function covers({ check, from, to }: Waiver, finding: Finding): boolean {
  return finding.check === check && finding.address >= from && finding.address < to;
}
