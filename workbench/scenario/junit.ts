/** Results as JUnit XML, which every CI service can show. */
import { folderOf } from "../../core/files.ts";
import { printable } from "../../core/text.ts";
import { formatDetails, headline } from "./report.ts";
import type { ScenarioResult } from "./result.ts";

export interface TimedResult extends ScenarioResult {
  /** Of the host's. */
  readonly seconds: number;
  /** The scenario could not be understood, which is an error rather than a failure. */
  readonly isBad?: boolean;
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML can hold neither control characters nor halves of surrogate pairs, even as references. */
function escaped(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escaped(String(value))}"`)
    .join("");
}

function totals(results: readonly TimedResult[]): Record<string, string | number> {
  return {
    tests: results.length,
    failures: results.filter(({ passed, isBad }) => !passed && !isBad).length,
    errors: results.filter(({ isBad }) => isBad).length,
    time: results.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  };
}

/** Each folder is a suite, and each scenario a case. */
export function formatJunit(results: readonly TimedResult[]): string {
  const suites = [...new Set(results.map(({ file }) => folderOf(file)))].flatMap((name) => {
    const cases = results.filter(({ file }) => folderOf(file) === name);
    return [`  <testsuite${attributes({ name, ...totals(cases) })}>`, ...cases.flatMap(formatCase), "  </testsuite>"];
  });
  const root = `<testsuites${attributes({ name: "pdp11", ...totals(results) })}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', root, ...suites, "</testsuites>", ""].join("\n");
}

function formatCase(result: TimedResult): string[] {
  const { name, file, seconds, passed, isBad } = result;
  const opening = `    <testcase${attributes({ name, classname: file, file, time: seconds.toFixed(3) })}`;
  const details = formatDetails(result).map(escaped).join("\n");
  if (passed && details === "") return [`${opening}/>`];
  const tag = passed ? "system-out" : isBad ? "error" : "failure";
  const summary = passed ? "" : attributes({ message: headline(result) });
  return [`${opening}>`, `      <${tag}${summary}>${details}</${tag}>`, "    </testcase>"];
}
