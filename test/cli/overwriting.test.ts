import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pdp11 } from "../support/command.ts";
import { scratchFolder } from "../support/places.ts";

const TABLE = "time (s),Z\n0,1\n0.004,2\n0.008,3\n";

function folderWithTable() {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "data"));
  writeFileSync(join(cwd, "data", "z.csv"), TABLE);
  return cwd;
}

it.each([
  "waveform info data/z.csv --json data/z.csv",
  "waveform info data --export ./data/z.csv",
  "boot --replay data --export data/z.csv",
  "disk list data/z.csv --json data/z.csv",
])("%s leaves its input alone", async (command) => {
  const cwd = folderWithTable();
  const { code, stderr } = await pdp11(command.split(" "), { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining("z.csv: this is also an input")]);
  expect(readFileSync(join(cwd, "data", "z.csv"), "utf8")).toBe(TABLE);
});

it("a file is not copied out over its own volume", async () => {
  const cwd = folderWithTable();
  await pdp11(["disk", "create", "work.dsk", "data/z.csv"], { cwd });
  expect((await pdp11(["disk", "get", "work.dsk", "Z.CSV", "-o", "work.dsk"], { cwd })).code).toBe(2);
  expect((await pdp11(["disk", "get", "work.dsk", "Z.CSV", "-o", "-"], { cwd })).stdout).toBe(TABLE);
});

it("a run that records nothing leaves an earlier export as it was", async () => {
  const cwd = folderWithTable();
  const { stderr } = await pdp11(["boot", "--for", "100ms", "--export", "data/z.csv"], { cwd });
  expect(stderr).toContain("nothing was exported");
  expect(readFileSync(join(cwd, "data", "z.csv"), "utf8")).toBe(TABLE);
});
