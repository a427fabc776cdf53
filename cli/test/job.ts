/** Runs one scenario file of the host's, on whichever thread has taken it. */
import { InputError } from "../../core/errors.ts";
import { baseName } from "../../core/files.ts";
import type { TimedResult } from "../../workbench/scenario/junit.ts";
import { runScenario, type ScenarioOptions, unrunResult } from "../../workbench/scenario/run.ts";
import { HOST_FILES } from "../host-files.ts";
import { withImages } from "../media/open-image.ts";

export type JobOptions = Pick<ScenarioOptions, "coverage" | "update" | "manual" | "asPrinted">;

export function runJob(file: string, options: JobOptions): TimedResult {
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  try {
    const result = withImages((openImage) => runScenario(file, { ...options, files: HOST_FILES, openImage }));
    return { ...result, seconds: seconds() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...unrunResult(file, baseName(file), error.message), seconds: seconds(), isBad: true };
  }
}
