/** Runs every scenario under test/scenarios/. */
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { CHECK_NAMES } from "../../../workbench/checks/finding.ts";
import { mergeCoverage } from "../../../workbench/coverage/coverage.ts";
import { sharedFile } from "../../support/places.ts";
import { expectPass, runFile, SCENARIOS } from "./support.ts";

const scenariosIn = (folder) =>
  readdirSync(join(SCENARIOS, folder))
    .filter((name) => name.endsWith(".toml"))
    .map((name) => `${folder}/${name}`);

const OTHERS = readdirSync(SCENARIOS).filter((folder) => folder !== "dti" && folder !== "checks");

it.each(OTHERS.flatMap(scenariosIn))("%s passes", (name) => {
  expectPass(runFile(name));
});

it("each check has a faulty driver, and blames the line that is marked as the fault", () => {
  const findings = scenariosIn("checks").flatMap((name) => expectPass(runFile(name)).findings);
  const expected = findings.filter(({ verdict }) => verdict === "expected");
  expect(expected.filter(({ source }) => !source.text.includes("FAULT"))).toEqual([]);
  expect(new Set(expected.map(({ check }) => check))).toEqual(new Set(CHECK_NAMES));
});

describe("the DTI-11B driver", () => {
  it("runs clean, has no race, and has every line covered", () => {
    const results = scenariosIn("dti").map((name) => expectPass(runFile(name, { coverage: true })));
    expect(results.flatMap(({ findings }) => findings)).toEqual([]);
    const sweeps = results.flatMap((result) => result.sweeps);
    expect(sweeps.map(({ routine, tried }) => [routine, tried > 50])).toEqual([
      ["DTDONE", true],
      ["DTINI", true],
    ]);

    const driver = mergeCoverage(results.flatMap(({ coverage }) => coverage)).filter(({ file }) =>
      /dt\w+\.mac$/.test(file),
    );
    const missed = driver.map(({ file, lines }) => [basename(file), lines.filter(({ count }) => count === 0)]);
    expect(missed).toEqual([
      ["dtdrv.mac", []],
      ["dtsize.mac", []],
      ["dtswap.mac", []],
    ]);
  });

  it("has a race once it stops raising the priority to join its queue", () => {
    const edits = { "drivers/dti/dtdrv.mac": [/\tMTPS\tS\.PRI\(R4\).*(?=\n\tCALL\t\$QINSF)/, ""] };
    const { passed, findings } = runFile("dti/sweep-queueing.toml", { edits });
    expect(passed).toBe(false);
    expect(findings.map(({ check, source }) => [check, source.text.trim()])).toEqual([["race", "CALL\t$QINSF"]]);
    // $QINSF has read the tail, which the handler then takes off the queue.
    expect(findings[0].steps.map(({ code }) => code?.trim())).toContain("MOV R1,@U.DONQ+2(R5)");
  });
});

describe("the guide's listings", () => {
  const guide = (test) => sharedFile(test, "sources/dti-11b-users-guide.txt");

  it("run clean once Figure 5-2 is corrected", (test) => {
    const manual = guide(test);
    const names = scenariosIn("dti").filter((name) => !name.includes("sweep"));
    const results = names.map((name) => expectPass(runFile(name, { manual, coverage: true })));
    expect(results.flatMap(({ findings }) => findings)).toEqual([]);
    const figures = mergeCoverage(results.flatMap(({ coverage }) => coverage)).find(({ file }) =>
      file.endsWith(".txt"),
    );
    // The figure's own comment says of this one that it should never be reached.
    expect(figures.lines.filter(({ count }) => count === 0)).toHaveLength(1);
  });

  it("with line 12 as printed, let the board write past the end of a buffer", (test) => {
    const { passed, findings } = runFile("dti/long-rows.toml", { manual: guide(test), asPrinted: [12] });
    expect(passed).toBe(false);
    expect(findings.map(({ check }) => check)).toEqual(["dma-outside-buffer"]);
    expect(findings[0].message).toContain("just past the end of the buffer of 7,688 bytes");
  });

  it("with line 41 as printed, refuse a buffer of the right size", (test) => {
    const { mismatches } = runFile("dti/exact-size.toml", { manual: guide(test), asPrinted: [41] });
    expect(mismatches).toMatchObject([{ what: "request 1's status", expected: "IS.SUC", actual: "IE.SPC" }]);
  });
});
