import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Medium } from "../../core/media.ts";
import { MemoryStore, readBytes } from "../../core/storage.ts";
import { openVolume } from "../../formats/volumes/open.ts";
import { pdp11 } from "../support/command.ts";
import { converse, RT11_READY, rt11Dialogue, SLOW } from "../support/guests.ts";
import { mediaFile, ROOT, scratchFolder } from "../support/places.ts";
import { commandFile, digitize, NOON } from "./fasdig-support.ts";

const underRt11 = (test, image, set) => ({
  media: { rk0: new Medium(new MemoryStore(readFileSync(mediaFile(test, image)))) },
  set: { rk: {}, ...set },
});

describe("FASDIG under real RT-11", () => {
  const printable = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index)).join("");
  const descriptions = printable
    .replace(/[!@^]/g, "")
    .match(/.{1,8}/g)
    .map((text) => `${text} x`);

  it.for([
    ["rt11-v5.dsk", "direct"],
    ["rt11-v5.dsk", "request"],
    ["rt11-v4.dsk", "direct"],
  ])("from %s, by %s, adds to a tape that our monitor began", SLOW, ([image, write], test) => {
    const options = underRt11(test, image, { "fasdig.write": write });
    const commands = commandFile("13,20,2,1", ["131,12,0,1,1,P", "131,9,0,0,1", "131,12,0,8,2"], descriptions);
    const ours = digitize(commands, { set: { "fasdig.write": write } });
    const before = readBytes(ours.tape);
    const run = digitize(commands, { ...options, tape: ours.tape });
    expect([run.printed.includes("RT-11SJ"), ...run.outcomes]).toEqual([true, "digitized", "never came", "digitized"]);
    expect(readBytes(run.tape, 0, before.length - 4)).toEqual(before.subarray(0, -4));
    expect([run.files[1].header, run.files[1].events]).toEqual([run.files[0].header, run.files[0].events]);
    expect([run.files[1].header.descriptions, run.files[1].events[1].start]).toEqual([descriptions, NOON + 8e6]);
    expect([run.reader.isClosed, run.reader.unreadable]).toEqual([true, 0]);
  });

  it("also runs when DEC's assembler, library and linker have built it", SLOW, async (test) => {
    const folder = scratchFolder();
    const [system, work] = ["system.dsk", "work.dsk"].map((name) => join(folder, name));
    writeFileSync(system, readFileSync(mediaFile(test, "rt11-v5.dsk")));
    writeFileSync(join(folder, "picks.com"), commandFile("13,10,2,1", ["131,12,0,1,1"]));
    const sources = readdirSync(join(ROOT, "drivers/fasdig")).map((name) => join(ROOT, "drivers/fasdig", name));
    await pdp11(["disk", "create", work, ...sources]);
    const commands = ["ASSIGN RK1 DK", "MACRO FASDIG", "LINK FASDIG"];
    const printed = await converse(system, [[RT11_READY["rt11-v5.dsk"]], ...rt11Dialogue(commands)], {
      args: ["--attach", `rk1=${work}`, "--write"],
    });
    expect(printed).not.toMatch(/\?(MACRO|LINK)/);

    const built = openVolume(new MemoryStore(readFileSync(work)), work).files.find(({ name }) => name === "FASDIG.SAV");
    writeFileSync(join(folder, "fasdig.sav"), built.read());
    const args = ["--set", `fasdig.program=${join(folder, "fasdig.sav")}`, "--picks", join(folder, "picks.com")];
    for (const monitor of [[], ["--attach", `rk0=${system}`]]) {
      const { code, stderr } = await pdp11(["boot", "fasdig", ...args, ...monitor]);
      expect([code, stderr]).toEqual([0, expect.stringContaining("131:12:00:01: 2 s in 7 records")]);
    }
  });
});

describe("the sweep", () => {
  const sweep = async (...args) => {
    const json = join(scratchFolder(), "sweep.json");
    const { stdout } = await pdp11(["fasdig", "sweep", "--seconds", "1", "--json", json, ...args]);
    return { stdout, ...JSON.parse(readFileSync(json, "utf8")) };
  };

  it(
    "finds, under RT-11 SJ, that each setup works if its interval covers the time that it was measured to need",
    SLOW,
    async (test) => {
      const { results, ticks, stdout } = await sweep(mediaFile(test, "rt11-v5.dsk"), "--ticks", "9-16");
      for (const { keptUpAt, microseconds } of results) {
        expect(keptUpAt.filter((count) => 100 * count < microseconds.total)).toEqual([]);
        expect(keptUpAt).toEqual(
          expect.arrayContaining(ticks.filter((count) => 100 * count > microseconds.total + 200)),
        );
      }
      // As in the paper, and as one would expect of a processor three times as fast.
      expect(stdout).toMatch(/10 ticks\W+too slow\W+works\W+works\W+works/);
    },
  );

  it.each([
    [["--ticks", "9-3"], /--ticks: "9-3" is not a range/],
    [["--channels", "17"], /--channels: "17" will not do/],
  ])("refuses %s", async (args, message) => {
    expect(await pdp11(["fasdig", "sweep", ...args])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
