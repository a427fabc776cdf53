/** A hundred scenarios of one guest second each, with every check on, through `pdp11 test`. */
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { quickest, ROOT, report, SCRATCH, timePdp11 } from "./measure.ts";

const COUNT = 100;
const RUNS = 3;
const source = (path) => JSON.stringify(join(ROOT, "drivers", path));

/** Each has its own fault, so no two runs are the same. Ten stations send 7,500 samples a second. */
const common = (index) => `for = "1s"
fault = { kind = "dropout", at = "${300 + index}ms", for = "10ms" }
set = { "dti.slots" = 50 }
`;

const SUITES = {
  "a stand-alone driver": (index) => `${common(index)}program = ${source("example/driver.mac")}
expect = { stop = "time", memory = { SWAPS = 4 }, checks = "clean" }
`,
  "an RSX driver and its executive": (index) => `${common(index)}system = "rsx"
program = [${source("dti/dtdrv.mac")}, ${source("dti/dttab.mac")}]
request = [
  { function = "read", bytes = 3848, wait = false, repeat = 3 },
  { function = "read", bytes = 3848, wait = false, repeat = 2, expect.status = "pending" },
]
expect = { stop = "time", checks = "clean" }
`,
};

for (const [number, [work, scenario]] of Object.entries(SUITES).entries()) {
  const folder = join(SCRATCH, `suite-${number}`);
  mkdirSync(folder);
  for (let index = 0; index < COUNT; index++) writeFileSync(join(folder, `${index}.toml`), scenario(index));
  const { seconds, stdout } = quickest(RUNS, () => timePdp11(["test", folder]));
  assert.match(stdout, /100 scenarios: 100 passed/);
  report(`100 one-second scenarios: ${work}`, seconds, "s", { atMost: 5 });
}
