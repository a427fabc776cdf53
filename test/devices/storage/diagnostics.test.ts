import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runXxdp, SLOW, supervisedPass } from "../../support/guests.ts";
import { scratchFolder } from "../../support/places.ts";

const NO_SWITCHES = ["NEW = ", ""];
const END_OF_PASS = [["END PASS #"], ["1"]];

function withBlank(unit, ...settings) {
  const path = join(scratchFolder(), "blank");
  writeFileSync(path, "");
  return { limit: "6h", args: ["--attach", `${unit}=${path}`, ...settings.flatMap((pair) => ["--set", pair])] };
}

describe("DEC's diagnostics of the RLV12", () => {
  it("ZRLG passes the controller", SLOW, async (test) => {
    const hardware = ["3", "174400", "160", "0", "N", "4"];
    const printed = await runXxdp(test, "ZRLGE0", supervisedPass(hardware, { afterwards: [["ANYWAY?", "Y"]] }));
    expect(printed).toMatch(/CZRLG EOP +1\n +0 TOTAL ERRS/);
  });

  it("ZRLH passes its reads, writes and write checks", SLOW, async (test) => {
    const hardware = ["N", "174400", "N", "160", "4", "1"];
    const printed = await runXxdp(test, "ZRLHB1", supervisedPass(hardware), withBlank("rl1"));
    expect(printed).toMatch(/CZRLH EOP +1\n +0 TOTAL ERRS/);
  });

  // It times the controller with a loop, which a KDJ11 runs too fast.
  it("VRLB passes its self-test, on a KDF11", SLOW, async (test) => {
    const hardware = ["Y", "Y", "174400", "160", "4"];
    const printed = await runXxdp(test, "VRLBC0", supervisedPass(hardware), withBlank("rl1", "cpu.model=kdf11"));
    expect(printed).toMatch(/CVRLB EOP +1\n +0 TOTAL ERRS/);
  });
});

describe("DEC's diagnostics of the RK11", () => {
  it("ZRKJ passes its registers", SLOW, async (test) => {
    const printed = await runXxdp(test, "ZRKJE0", [NO_SWITCHES, ...END_OF_PASS], withBlank("rk0"));
    expect(printed).toMatch(/NEW = \s+END PASS # +1/);
  });

  // It expects no memory at 760000, where a Unibus has its I/O page.
  it("ZRKK finds only that the bus address stays on a word which did not answer", SLOW, async (test) => {
    const dialogue = [NO_SWITCHES, ["TESTED ?", "1"], ...END_OF_PASS];
    const printed = await runXxdp(test, "ZRKKF2", dialogue, withBlank("rk1", "memory=248K"));
    expect(printed).toMatch(/DRIVE 1\s+MEX BITS INCRMNTD WRONG-RKCS\n.*\n017262 +000000 +000060\s+END PASS # +1/);
  });
});

describe("DEC's diagnostics of the TSV05", () => {
  it.for([
    ["VTSAC0", "1-11", []],
    ["VTSBE0", "1:2:7", []],
    ["VTSCD0", "1:2:4-8", []],
    ["VTSDE0", "1-4:6-9", []],
    ["VTSED0", "1-5", ["0"]],
  ])("%s passes its tests %s", SLOW, async ([program, tests, drive], test) => {
    const dialogue = supervisedPass(["172520", "224", ...drive], { start: `START/PASS:1/TESTS:${tests}` });
    const printed = await runXxdp(
      test,
      program,
      dialogue,
      withBlank("tape0", "tape.controller=ts11", "tape.length=300ft"),
    );
    expect(printed).toMatch(new RegExp(`C${program.slice(0, 4)} EOP +1\\n +0 TOTAL ERRS`));
  });
});
