/** Repairs in words. */
import { counted } from "../../core/numbers.ts";
import { printable } from "../../core/text.ts";
import { expandTabs } from "../diagnostics.ts";
import type { Change, Repairs } from "./repair.ts";

/** These are taken off nearly every line, so they are told by the run of lines. */
const MARGINS = ["line number", "listing columns"];

/** Every change with the line before and after it, then what the listing's octal says of the result. */
export function describeRepairs({ changes, checked, disagreements }: Repairs): string[] {
  const margins = changes.filter(({ reason }) => MARGINS.includes(reason));
  const others = changes.filter(({ reason }) => !MARGINS.includes(reason));
  const lines = new Set(changes.map(({ file, line }) => `${file}:${line}`)).size;
  const agreeing = checked - new Set(disagreements.map(({ file, line }) => `${file}:${line}`)).size;
  return [
    ...describeMargins(margins),
    ...others.flatMap(describeChange),
    ...disagreements.map(({ file, line, message }) => `${printable(file)}:${line}: ${message}`),
    lines === 0 ? "Nothing was mended." : `Mended ${counted(lines, "line")}.`,
    ...(checked === 0 ? [] : [`Of ${counted(checked, "line")} with octal in the listing, ${agreeing} agree with it.`]),
  ];
}

function describeMargins(changes: readonly Change[]): string[] {
  const byFile = new Map<string, Change[]>();
  for (const change of changes) {
    if (!byFile.get(change.file)?.push(change)) byFile.set(change.file, [change]);
  }
  return [...byFile].map(([file, all]) => {
    const [first, last] = [all[0], all[all.length - 1]];
    const what = first.reason === "line number" ? "line numbers" : first.reason;
    return `${printable(file)}:${first.line}-${last.line}: took the ${what} off ${counted(all.length, "line")}`;
  });
}

function describeChange({ file, line, before, after, reason }: Change): string[] {
  const shown = [`  - ${expandTabs(before)}`, ...(after === "" ? [] : [`  + ${expandTabs(after)}`])];
  return [`${printable(file)}:${line}: ${printable(reason)}`, ...shown];
}
