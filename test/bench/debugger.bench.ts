/** Going backwards, an hour into a run. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { FileStore } from "../../cli/file-store.ts";
import { memoryFiles } from "../../core/files.ts";
import { Medium } from "../../core/media.ts";
import { HOUR, SECOND } from "../../core/time.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { Debugger } from "../../workbench/debugger/debugger.ts";
import { complete } from "../../workbench/debugger/history.ts";
import { report, SCRATCH } from "./measure.ts";

const media = { tape0: new Medium(new FileStore(join(SCRATCH, "hour.tap"), "w+")) };
const debug = new Debugger(
  startSystem({ description: describeSystem("anza"), files: memoryFiles({}), duration: 2 * HOUR, media }),
);
const { cpu } = debug.machine;

// Just short of the next checkpoint, which is the worst place.
complete(debug.proceed(HOUR + 1.99 * SECOND));
for (const work of ["the first step back, an hour into anza", "the next step back"]) {
  const { instructions } = cpu;
  const began = performance.now();
  complete(debug.backward("step"));
  const milliseconds = performance.now() - began;
  assert.equal(cpu.instructions, instructions - 1);
  report(work, milliseconds, "ms", { atMost: 100 });
}
report("the debugger's peak memory", process.resourceUsage().maxRSS / 1024, "MB", { atMost: 400 });
