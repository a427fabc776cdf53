/** Runs one scenario file of the host's, on whichever thread has taken it. */
import { InputError } from "../../core/errors.ts";
import { baseName } from "../../core/files.ts";
import type { TimedResult } from "../../workbench/scenario/junit.ts";
import { runScenario, type ScenarioOptions, unrunResult } from "../../workbench/scenario/run.ts";
import { HOST_FILES } from "../host-files.ts";
import { type OpenImage, openImage } from "../media/open-image.ts";

export type JobOptions = Pick<ScenarioOptions, "coverage" | "update" | "manual" | "asPrinted">;

export function runJob(file: string, options: JobOptions): TimedResult {
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  const images: OpenImage[] = [];
  const open = (path: string, unit?: string): OpenImage => images[images.push(openImage(path, { unit })) - 1];
  try {
    return { ...runScenario(file, { ...options, files: HOST_FILES, openImage: open }), seconds: seconds() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...unrunResult(file, baseName(file), error.message), seconds: seconds(), isBad: true };
  } finally {
    for (const image of images) image.close();
  }
}
