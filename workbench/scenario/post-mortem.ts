/** Runs a failed scenario again, watching closely, to say how it came to fail. A run that passes pays for none of this. */
import type { Nanoseconds } from "../../core/time.ts";
import type { Observation } from "./expectations.ts";
import { followSubject } from "./origins.ts";
import type { JudgedFinding, Mismatch, ScenarioResult } from "./result.ts";
import type { Take } from "./take.ts";
import { Trail, type TrailLine } from "./trail.ts";

/** A report tells no more in full, and each slows the run. */
const MOST_FOLLOWED = 8;

/**
 * @param take It must be following instructions.
 * @param limit How far to run, if the program went off its rails before the end.
 */
export function examine(
  take: Take,
  failed: readonly Observation[],
  findings: readonly JudgedFinding[],
  limit?: Nanoseconds,
): Pick<ScenarioResult, "findings" | "mismatches" | "lastSteps"> {
  const { watch, stage } = take;
  const steps = new Map<JudgedFinding, TrailLine[]>();
  const waiting = findings.toSorted((one, other) => one.moment - other.moment);
  // A moment's steps are taken once the instruction or the trap that holds it is over.
  const reach = (now: Nanoseconds): void => {
    for (; waiting.length > 0 && waiting[0].moment < now; waiting.shift()) {
      steps.set(waiting[0], trail.linesSince(waiting[0].address));
    }
  };
  watch.on("instruction", ({ time }) => reach(time));
  const followed = limit ? [] : failed.slice(0, MOST_FOLLOWED);
  const trail = new Trail(watch);
  const origins = followed.map(({ subject }) => subject && followSubject(take, trail, subject));
  stage.run(limit);
  watch.close();
  reach(limit ?? Infinity);

  const mismatches = failed.map(({ what, expected, actual, place, notes = [] }, index): Mismatch => {
    const { note, steps } = origins.at(index)?.() ?? {};
    return { what, expected, actual, place, notes: note ? [...notes, note] : notes, steps };
  });
  return {
    mismatches,
    findings: findings.map((finding) => ({ ...finding, steps: steps.get(finding) })),
    lastSteps: failed.length > 0 && !limit ? trail.lines() : [],
  };
}
