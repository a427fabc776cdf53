/** Coverage as an LCOV tracefile, which genhtml and the CI services read. */
import { printable } from "../../core/text.ts";
import { type FileCoverage, totalsOf } from "./coverage.ts";

export function formatLcov(coverage: readonly FileCoverage[]): string {
  return coverage.map(formatFile).join("");
}

/** A branch's first way is "taken", and its second "not taken". */
function formatFile({ file, lines }: FileCoverage): string {
  const totals = totalsOf(lines);
  const branches = lines.flatMap(({ line, branches }) =>
    branches.flatMap((ways, block) =>
      ways.map((count, way) => `BRDA:${line},${block},${way},${ways[0] + ways[1] > 0 ? count : "-"}`),
    ),
  );
  return [
    "TN:",
    `SF:${printable(file)}`,
    ...branches,
    `BRF:${totals.branches}`,
    `BRH:${totals.branchesRun}`,
    ...lines.map(({ line, count }) => `DA:${line},${count}`),
    `LF:${totals.lines}`,
    `LH:${totals.linesRun}`,
    "end_of_record\n",
  ].join("\n");
}
