import { expect, it } from "vitest";
import { converse, SLOW } from "../support/guests.ts";
import { mediaFile } from "../support/places.ts";

const PROGRAM = `main() { long i, s = 0; for (i = 1; i <= 1000; i++) s += i * i; printf("%ld %.6f", s, 355.0 / 113); }`;

it("2.9BSD compiles and runs a C program", SLOW, async (test) => {
  const printed = await converse(mediaFile(test, "bsd29.dsk"), [
    [":", "boot"],
    ["\\n: ", "rl(0,0)rlunix"],
    ["# ", `echo '${PROGRAM}' > sum.c`],
    ["# ", "cc sum.c"],
    ["# ", "./a.out"],
    ["# "],
  ]);
  expect(printed).toContain(`${(1000 * 1001 * 2001) / 6} ${(355 / 113).toFixed(6)}#`);
});
