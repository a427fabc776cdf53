import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { HOST_FILES } from "../../../cli/host-files.ts";
import { layeredFiles, memoryFiles } from "../../../core/files.ts";
import { formatResult } from "../../../workbench/scenario/report.ts";
import { runScenario } from "../../../workbench/scenario/run.ts";
import { ROOT } from "../../support/places.ts";

export const SCENARIOS = join(ROOT, "test", "scenarios");
export const EXAMPLE = readFileSync(join(ROOT, "drivers", "example", "driver.mac"), "utf8");

/** Runs this text as "s.toml", beside the example's "driver.mac" and any other `files`. */
export function runText(text, { files = {}, ...options } = {}) {
  const own = memoryFiles({ "s.toml": text, "driver.mac": EXAMPLE, ...files });
  return runScenario("s.toml", { files: layeredFiles(own, HOST_FILES), ...options });
}

/** Runs a file of test/scenarios/. `edits` changes files first: { path from the root: [what, into what] }. */
export function runFile(name, { edits = {}, ...options } = {}) {
  const edited = Object.entries(edits).map(([path, [from, to]]) => {
    const text = readFileSync(join(ROOT, path), "utf8");
    expect(text.replace(from, to)).not.toBe(text);
    return [join(ROOT, path), text.replace(from, to)];
  });
  const files = layeredFiles(memoryFiles(Object.fromEntries(edited)), HOST_FILES);
  return runScenario(join(SCENARIOS, name), { files, ...options });
}

export function expectPass(result) {
  expect(result.passed, formatResult(result)).toBe(true);
  return result;
}
