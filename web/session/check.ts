/** A lesson's check is an ordinary scenario, run as `pdp11 test` would run it. */
import type { Mismatch } from "../../workbench/scenario/result.ts";
import { runScenario } from "../../workbench/scenario/run.ts";
import type { Setup } from "./setup.ts";
import { filesOf } from "./start.ts";
import type { Problem, Verdict } from "./views.ts";

export function checkLesson(lesson: Setup): Verdict {
  const { passed, error, findings, mismatches } = runScenario(lesson.path, { files: filesOf(lesson) });
  const problems: Problem[] = [
    ...(error === undefined ? [] : [{ message: error }]),
    ...findings
      .filter(({ verdict }) => verdict === "unexpected")
      .map(({ message, source, time }) => ({
        message,
        time,
        place: source && { file: source.file, line: source.line },
      })),
    ...mismatches.map((mismatch) => ({ message: describeMismatch(mismatch) })),
  ];
  return { passed, problems };
}

function describeMismatch({ what, expected, actual }: Mismatch): string {
  if (what === "stop") return expected === "halt" ? "the program never reached its HALT" : "the processor halted";
  return `${what.replace(/^(latency|interrupts) /, "$1 through vector ")}: ${actual}, where ${expected} is wanted`;
}
