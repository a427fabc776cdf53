/** The Mark IV at its full load: 32 channels and GAC for an hour, with an earthquake every five minutes. */
import assert from "node:assert/strict";
import { report, timeRun } from "./measure.ts";

const { seconds, megabytes, summary } = timeRun(["boot", "cdtsn", "--set", "cdtsn.network=full", "--for", "1h"]);
assert.equal(summary.components.length, 32 + 6);
assert.ok(summary.events.length >= 10);

const lost = summary.components.reduce((total, { missed, slipped }) => total + missed + slipped, 0);
report("an hour of 32 channels and GAC", 3600 / seconds, "x real time", { atLeast: 100 });
report("samples lost", lost, "", { atMost: 0 });
report("the guest's processor load", 100 * summary.load, "%", { atMost: 75 });
report("peak memory", megabytes, "MB", { atMost: 300 });
