/** The product's main job: 30 channels through the guest's driver to tape, with every sample checked. */
import assert from "node:assert/strict";
import { report, timeRun } from "./measure.ts";

const SAMPLES_PER_HOUR = 30 * 250 * 3600;

function record(hours, ...flags) {
  const run = timeRun(["boot", "--for", `${hours}h`, "--tape", "recording.tap", ...flags]);
  const { sent, recorded, wrong } = run.summary.samples;
  assert.ok(sent > 0.999 * hours * SAMPLES_PER_HOUR);
  assert.deepEqual({ recorded, wrong }, { recorded: sent, wrong: 0 });
  return run;
}

const hour = record(1);
report("an hour of 30 channels", 3600 / hour.seconds, "x real time", { atLeast: 1000 });
report("the same on the interpreter", 3600 / record(1, "--engine", "interpreter").seconds, "x real time", {
  atLeast: 100,
});

const tenHours = record(10);
report("ten hours, against one: time", tenHours.seconds / hour.seconds, "x", { atMost: 12 });
// The live heap does not grow, but over a long run V8 widens its young generation up to a fixed size.
report("ten hours, against one: memory", tenHours.megabytes / hour.megabytes, "x", { atMost: 1.5 });
report("ten hours: peak memory", tenHours.megabytes, "MB", { atMost: 300 });
