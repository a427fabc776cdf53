/** How long the command takes to do next to nothing. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { quickest, report, SCRATCH, timePdp11, timeProcess } from "./measure.ts";

const TEN_LINES = `
START:  MOV     #TEXT,R0
1$:     TSTB    @#177564
        BPL     1$
        MOVB    (R0)+,@#177566
        TSTB    (R0)
        BNE     1$
        HALT
TEXT:   .ASCIZ  /HELLO/
        .EVEN
        .END    START
`;
const RUNS = 15;

writeFileSync(join(SCRATCH, "hello.mac"), TEN_LINES);
writeFileSync(join(SCRATCH, "empty.js"), "");

const empty = quickest(RUNS, () => timeProcess(process.execPath, ["empty.js"]));
const hello = quickest(RUNS, () => timePdp11(["run", "hello.mac"]));
assert.equal(hello.stdout, "HELLO");
report("a ten-line source, beyond an empty Node process", 1000 * (hello.seconds - empty.seconds), "ms", {
  atMost: 100,
});
