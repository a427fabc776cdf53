/** Counts how often each instruction runs, and which way each branch goes. */
import type { Statement } from "../../macro11/program.ts";
import type { CodeMap } from "../checks/code-map.ts";
import type { Step, Watch } from "../checks/watch.ts";
import type { Inspector } from "../inspector.ts";

export interface LineCoverage {
  readonly line: number;
  readonly count: number;
  /** For each conditional branch on the line, which is several if it calls a macro: taken, and not taken. */
  readonly branches: readonly (readonly [number, number])[];
}

export interface FileCoverage {
  readonly file: string;
  /** The lines that hold instructions, in order. */
  readonly lines: readonly LineCoverage[];
}

const BRANCH_ALWAYS = 0o000400;

/** The branches, but for BR, and SOB. */
export function isConditional(opcode: number): boolean {
  const code = opcode & 0o177400;
  const isBranch = (opcode & 0o074000) === 0 && code !== 0 && code !== BRANCH_ALWAYS;
  return isBranch || (opcode & 0o177000) === 0o077000;
}

export class CoverageCounter {
  /** By word of memory. */
  private readonly runs: Float64Array;
  private readonly taken: Float64Array;
  private readonly notTaken: Float64Array;
  private readonly instructions: readonly (Statement & { readonly isConditional: boolean })[];

  /** The program must be in memory as it was loaded. */
  constructor(inspector: Inspector, { words }: CodeMap) {
    [this.runs, this.taken, this.notTaken] = [
      new Float64Array(words),
      new Float64Array(words),
      new Float64Array(words),
    ];
    this.instructions = inspector.program.statements
      .filter(({ kind }) => kind === "instruction")
      .map((statement) => ({ ...statement, isConditional: isConditional(inspector.wordAt(statement.address) ?? 0) }));
  }

  /** Adds one run to the counts. */
  count(watch: Watch): void {
    let branch: Step | undefined;
    const arriveAt = (pc: number): void => {
      if (branch) (pc === branch.pc + 2 ? this.notTaken : this.taken)[branch.physical >> 1]++;
      branch = undefined;
    };
    watch.on("instruction", (step) => {
      arriveAt(step.pc);
      if (step.physical >> 1 >= this.runs.length) return;
      this.runs[step.physical >> 1]++;
      if (isConditional(step.opcode)) branch = step;
    });
    watch.on("trap", ({ oldPc }) => arriveAt(oldPc));
    watch.untilClosed(() => arriveAt(watch.inspector.pc));
  }

  byFile(isWanted: (file: string) => boolean): FileCoverage[] {
    const files = new Map<string, Map<number, LineCoverage>>();
    for (const { address, source, isConditional } of this.instructions.filter(({ source }) => isWanted(source.file))) {
      const lines = files.get(source.file) ?? new Map<number, LineCoverage>();
      const { count = 0, branches = [] } = lines.get(source.line) ?? {};
      const word = address >> 1;
      const branch = isConditional ? [[this.taken[word], this.notTaken[word]] as const] : [];
      lines.set(source.line, {
        line: source.line,
        count: Math.max(count, this.runs[word]),
        branches: [...branches, ...branch],
      });
      files.set(source.file, lines);
    }
    return [...files].map(([file, lines]) => ({ file, lines: inOrder(lines) }));
  }
}

function inOrder(lines: ReadonlyMap<number, LineCoverage>): LineCoverage[] {
  return [...lines.values()].sort((one, other) => one.line - other.line);
}

/** Adds up the runs of several scenarios. Conditional assembly may give one file other lines in each. */
export function mergeCoverage(coverage: Iterable<FileCoverage>): FileCoverage[] {
  const files = new Map<string, Map<number, LineCoverage>>();
  for (const { file, lines } of coverage) {
    const merged = files.get(file) ?? new Map<number, LineCoverage>();
    for (const line of lines) merged.set(line.line, sum(line, merged.get(line.line)));
    files.set(file, merged);
  }
  return [...files.keys()].sort().map((file) => ({ file, lines: inOrder(files.get(file) ?? new Map()) }));
}

function sum(one: LineCoverage, other: LineCoverage | undefined): LineCoverage {
  if (!other) return one;
  const branches = Array.from({ length: Math.max(one.branches.length, other.branches.length) }, (_, index) => {
    const [first, second] = [one.branches[index] ?? [0, 0], other.branches[index] ?? [0, 0]];
    return [first[0] + second[0], first[1] + second[1]] as const;
  });
  return { line: one.line, count: one.count + other.count, branches };
}

export interface CoverageTotals {
  readonly lines: number;
  readonly linesRun: number;
  /** Each conditional branch has two ways to go. */
  readonly branches: number;
  readonly branchesRun: number;
}

export function totalsOf(lines: readonly LineCoverage[]): CoverageTotals {
  const ways = lines.flatMap(({ branches }) => branches.flat());
  return {
    lines: lines.length,
    linesRun: lines.filter(({ count }) => count > 0).length,
    branches: ways.length,
    branchesRun: ways.filter((count) => count > 0).length,
  };
}
