import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import * as library from "../index.ts";
import { ROOT, scratchFolder } from "./support/places.ts";

const { AssemblyError, assemble, disassemble, emulate, formatResult, runScenario, writeImage } = library;

const ECHO = `
1$:	TSTB	@#177560
	BPL	1$
	INC	COUNT
	MOVB	@#177562,@#177566
	BR	1$
COUNT:	.WORD	0,7`;

/** The examples of the library's page, as modules that can be imported. */
function example(containing) {
  const page = readFileSync(join(ROOT, "docs", "library.md"), "utf8");
  const code = [...page.matchAll(/```ts\n(.*?)```/gs)]
    .map((match) => match[1])
    .find((text) => text.includes(containing));
  const path = join(ROOT, "dist", `example-${containing.replace(/\W/g, "")}.ts`);
  writeFileSync(path, code.replace('from "pdp11"', 'from "../index.ts"'));
  return import(path);
}

describe("the page's own tests", async () => {
  await example("vitest");
});

it("keeps every name that it has exported", () => {
  const names = `AssemblyError Board Failure HOUR InputError MICROSECOND MILLISECOND MINUTE READY_SYSTEMS SECOND UserError
    addressSetting assemble disassemble emulate formatLcov formatResult levelSetting mergeCoverage readSeismograms
    register runScenario vectorSetting writeImage z`;
  expect(Object.keys(library)).toEqual(expect.arrayContaining(names.split(/\s+/)));
});

it("holds a dialogue, and reads, changes and restores the machine", () => {
  const pdp = emulate({ source: ECHO });
  pdp.send("AB");
  pdp.expect("AB");
  expect(pdp.words("COUNT", 2)).toEqual([2, 7]);
  const snapshot = pdp.snapshot();
  pdp.set("COUNT", 0o77);
  expect(pdp.value("@COUNT")).toBe(0o77);
  pdp.resume(snapshot);
  expect(pdp.value("@COUNT")).toBe(2);
  expect(() => pdp.expect("AB", "1s")).toThrow('had not printed "AB"');
});

it("replays traces that a program made, and gives them back", () => {
  const samples = Int32Array.from({ length: 500 }, (_, index) => index - 250);
  const trace = { id: "XX.ONE..HHZ", start: Date.UTC(1988, 4, 10) * 1000, sampleRate: 250, samples };
  const pdp = emulate({ replay: [trace] });
  expect(pdp.run()).toBe("done");
  expect(pdp.recording().map((each) => ({ ...each, samples: [...each.samples] }))).toEqual([
    { ...trace, samples: [...samples] },
  ]);
  expect(pdp.summary().samples).toEqual({ sent: 500, recorded: 500, wrong: 0 });
});

it("assembles, and says all that is wrong", () => {
  const program = assemble({ source: "MOV #VALUE,R0\nHALT", define: { VALUE: 5 } });
  expect([...writeImage(program, "raw")].slice(-6)).toEqual([0o300, 0o25, 5, 0, 0, 0]);
  expect(disassemble(program)).toMatch(/MOV\s+#5,R0/);
  expect(() => assemble({ source: "MOV #18,R0" })).toThrow(AssemblyError);
});

it("runs a scenario on a board of the user's own", async () => {
  const { EGG_TIMER } = await example("extends Board");
  const scenario = join(scratchFolder(), "egg.toml");
  writeFileSync(
    scenario,
    `source = """
	MOV	#1000,SP
	MOV	#RING,@#270
	MOV	#200,@#272
	MOV	#5,@#164002
	MOV	#101,@#164000
	MTPS	#0
	WAIT
	HALT
RING:	RTI
"""
[set]
"egg.board" = "egg-timer"
[expect]
stop = "halt"
interrupts = { "270" = 1 }
checks = "clean"
`,
  );
  const result = runScenario(scenario, { boardTypes: [EGG_TIMER] });
  expect(result.passed, formatResult(result)).toBe(true);
});

it("warns of two boards on one vector", () => {
  const { notes } = emulate({ source: "HALT", set: { "drv11.vector": 0o300 } });
  expect(notes).toContainEqual(expect.stringMatching(/share vector 300; .* drv11\.vector/));
});
