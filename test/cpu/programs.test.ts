/** Whole programs, whose results were taken from Open SIMH 4.1. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pdp11 } from "../support/command.ts";
import { ROOT } from "../support/places.ts";

const cwd = join(ROOT, "test", "cpu", "programs");
const linesOf = (text) => text.trim().split(/ *\r?\n/);

it.for(["interpreter", "translator"])("the exerciser gives all 106 hashes on the %s", async (engine) => {
  const expected = linesOf(readFileSync(join(cwd, "exerciser.expected"), "utf8"));
  expect(expected).toHaveLength(106);
  const { stdout } = await pdp11(["run", "exerciser.mac", "--for", "1h", "--engine", engine], { cwd });
  expect(linesOf(stdout)).toEqual(expected);
});

it.for([
  ["integer", "117301"],
  ["float", "144762"],
  ["system", "022151"],
])("%s.mac halts with its checksum", async ([name, checksum]) => {
  const { stderr } = await pdp11(["run", `${name}.mac`, "--for", "1h"], { cwd });
  expect(stderr).toMatch(new RegExp(`^Halted .*\nR0 ${checksum} `));
});
