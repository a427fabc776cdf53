/** Bare programs, beside SIMH. Both must halt with the same checksum. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { quickest, ROOT, report, SCRATCH, skip, timePdp11, timeRun } from "./measure.ts";
import { SIMH, timeSimhProgram } from "./simh.ts";

const PROGRAMS = [
  { name: "integer", checksum: 0o117301, targets: { translator: 5, interpreter: 0.8 } },
  { name: "float", checksum: 0o144762, targets: { translator: 3 } },
  { name: "system", checksum: 0o022151, targets: { translator: 3 } },
  { name: "patching", checksum: 0o114155, targets: { translator: 2 } },
];

for (const { name, checksum, targets } of PROGRAMS) {
  const lda = join(SCRATCH, `${name}.lda`);
  timePdp11(["asm", join(ROOT, "test", "cpu", "programs", `${name}.mac`), "-o", lda]);
  const simh = SIMH && quickest(2, () => timeSimhProgram(lda));
  if (simh) assert.equal(simh.r0, checksum);

  for (const [engine, atLeast] of Object.entries(targets)) {
    const { seconds, summary } = quickest(3, () => timeRun(["run", lda, "--for", "1h", "--engine", engine]));
    assert.equal(summary.registers[0], checksum);
    const work = `${name}, on the ${engine}`;
    report(work, summary.instructions / seconds / 1e6, "M instructions/s");
    if (simh) report("", simh.seconds / seconds, "x SIMH", { atLeast });
    else skip("", "no SIMH; install Debian's simh, or set SIMH");
  }
}
