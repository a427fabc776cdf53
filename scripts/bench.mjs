/** Runs every benchmark in test/bench/, or those whose names are given: npm run bench -- telemetry */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { ROOT } from "./bundled-files.mjs";

const SUFFIX = ".bench.ts";
const folder = join(ROOT, "test", "bench");
const known = readdirSync(folder)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;

const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}"; choose from ${known.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of chosen) {
  console.log(`\n${name}`);
  const { status } = spawnSync(process.execPath, [join(ROOT, "scripts", "run.mjs"), join(folder, name + SUFFIX)], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
