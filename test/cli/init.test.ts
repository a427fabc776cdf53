import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { copyOfSystem } from "../../cli/init/copies.ts";
import { memoryFiles } from "../../core/files.ts";
import { isBundled } from "../../machine/bundled.ts";
import { describeSystem, READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { pdp11 } from "../support/command.ts";
import { scratchFolder } from "../support/places.ts";

it("writes the example, and never over a file that is there", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "shape.toml"), "mine");
  expect(await pdp11(["init", "."], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining("in the way") });
  expect(readdirSync(cwd)).toEqual(["shape.toml"]);
  expect((await pdp11(["init", "new"], { cwd })).code).toBe(0);
  expect(readdirSync(join(cwd, "new"))).toEqual(["driver.mac", "race.toml", "shape.toml", "swaps.toml"]);
});

it("knows an RSX driver however it was saved, and refuses what is not source", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "zz.mac"), Buffer.from("\ufeff$ZZTBL::.WORD 0\r\n", "utf16le"));
  writeFileSync(join(cwd, "scan.mac"), "%PDF-1.4");
  expect((await pdp11(["init", ".", "--for", "zz.mac"], { cwd })).stderr).toContain("on the rsx system");
  expect(readFileSync(join(cwd, "zz.toml"), "utf8")).toContain("# [stand-in.zz]");
  expect((await pdp11(["init", ".", "--for", "scan.mac"], { cwd })).stderr).toContain("scan.mac: this is not a text");
});

it.each(READY_SYSTEMS.filter((name) => name !== "bare"))("a copy of %s is built from its own source", (name) => {
  const files = memoryFiles(Object.fromEntries(copyOfSystem(name, ".").files));
  const { program } = startSystem({ description: describeSystem(`${name}.toml`, {}, files), files });
  const sources = new Set(program.statements.map(({ source }) => source.file));
  expect([...sources].filter(isBundled)).toEqual([]);
  expect([...sources].some((file) => file.startsWith("drivers/"))).toBe(true);
});

it("an edit to a copy changes what boot and explain do", async () => {
  const cwd = scratchFolder();
  await pdp11(["init", "mine", "--from", "anza"], { cwd });
  const handler = join(cwd, "mine", "drivers", "dti", "dtswap.mac");
  const edit = (from, to) => writeFileSync(handler, readFileSync(handler, "utf8").replace(from, to));

  edit(/\tMOV\t\(R4\),R3.*/, "$&\n\tNOP\t\t\t;;; A line of my own");
  expect((await pdp11(["explain", "mine/anza.toml", "--set", "dti.stations=1"], { cwd })).stdout).toContain(
    "A line of my own",
  );
  edit("\tNOP\t", "\tHALT\t");
  const { code, stderr } = await pdp11(["boot", "mine/anza.toml"], { cwd });
  expect([code, stderr]).toEqual([1, expect.stringContaining("halted at mine/drivers/dti/dtswap.mac:")]);
});
