/** `--manual`. The guide's text is not ours to keep, so most of these need the shared files. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { UserError } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { decodeText } from "../../../core/text.ts";
import { BUNDLED_FILES, BUNDLED_ROOT } from "../../../machine/bundled.ts";
import { statementAt } from "../../../macro11/lookup.ts";
import { sharedFile } from "../../support/places.ts";
import { rampReplay } from "../../support/ramps.ts";
import { finish, loadSystem, runSystem } from "../../support/systems.ts";
import { rampSpans, recordRamps } from "./support.ts";

const guide = (test) => readFileSync(sharedFile(test, "sources/dti-11b-users-guide.txt"), "utf8");
const manual = (text) => ({ manual: "guide.txt", texts: { "guide.txt": text } });
const WHOLE = [[0, 4000]];

/** The listing that lies between the two fences before a caption. */
function figure(text, caption) {
  return text.slice(0, text.lastIndexOf(caption)).split("```").at(-2);
}

/** Our own handler with its four passages cut to colons and its lines numbered, as the guide prints one. */
function ourHandlerAsPrinted() {
  const source = decodeText(BUNDLED_FILES.read(`${BUNDLED_ROOT}/drivers/dti/dtswap.mac`));
  const lines = source.replace(/^;\[.*?^;\]/gms, "\t:").split("\n");
  return lines.map((line, index) => `${index + 1} ${line.replaceAll("R0", "RO")}`).join("\n");
}

describe("with the guide's text", () => {
  it("each instruction of Figure 5-4 runs, and is traced to its line in the text", (test) => {
    const text = guide(test);
    const system = loadSystem("anza", { ...manual(text), replay: rampReplay(1), faults: ["bus-hog@2.1s"] });
    const [lines, ran] = [text.split("\n"), new Set()];
    system.machine.events.on("instruction", ({ physical }) => {
      const source = statementAt(system.program, physical)?.source;
      if (source?.file === "guide.txt") ran.add(lines[source.line - 1]);
    });
    finish(system);
    const instructions = figure(text, "Figure 5-4. PDP-11")
      .split("\n")
      .filter((line) => /^\d+ +(\d+\$: +)?[A-Z]/.test(line));
    expect(instructions).toHaveLength(22);
    expect([...ran]).toEqual(expect.arrayContaining(instructions));
  });

  it.for([50, 125, 250])("the recording is exact at %i slots, and each repair is told", (slots, test) => {
    const run = recordRamps({ ...manual(guide(test)), set: { "dti.slots": slots } });
    expect(rampSpans(run.tape)).toEqual(WHOLE);
    expect(run.report).not.toContain("Trouble");
    expect(run.notes.join("\n")).toMatch(/RO for R0.*its own 12.*its own 41.*now MOV @\(R0\),R1.*gaps, filled/s);
  });

  it("changing one line of the text changes the run", (test) => {
    const run = recordRamps(manual(guide(test).replace("#IRQSTB!TOYEN!TOYTRG!GO", "#IRQSTB!TOYEN!GO")));
    expect(run.printed).toContain("no time was latched");
    expect(run.failure).toBeDefined();
  });

  it.for(["Figure 5-2. PDP-11", "Figure 5-4. PDP-11"])("%s can be pasted alone, from Windows", (caption, test) => {
    const pasted = `\ufeff${figure(guide(test), caption).replaceAll("\n", "\r\n")}`;
    const run = recordRamps(manual(Buffer.from(pasted, "utf16le")));
    expect(run.notes.filter((note) => note.startsWith("Figure"))).toEqual([
      expect.stringContaining(caption.slice(0, 10)),
    ]);
    expect(rampSpans(run.tape)).toEqual(WHOLE);
  });

  it.for([
    [[12], /have 7,688 bytes, where 15,368 are needed, so DMA runs past each/],
    [[41], /have 2\d,\d{3} bytes, where 15,368 are needed$/m],
    [[12, 41], /counts 122 slots in a row, where the board fills 250/],
  ])("the defects of lines %j can be left in", ([asPrinted, trouble], test) => {
    const run = recordRamps({ ...manual(guide(test)), asPrinted, set: { "dti.slots": 250 } });
    expect(run.report).toMatch(trouble);
  });

  it("the figures run on rsx too", (test) => {
    const requests = [{ function: "read", unit: 0, block: 0, bytes: 7688, wait: true }];
    const run = runSystem("rsx", { ...manual(guide(test)), requests });
    expect(run.outcomes()[0].statusName).toBe("IS.SUC");
    expect(run.program.statements.some(({ source }) => source.file === "guide.txt")).toBe(true);
  });
});

describe("with a listing of our own in the guide's manner", () => {
  it("its print damage is mended and its gaps are filled", () => {
    const run = recordRamps(manual(`A page heading\n\n${ourHandlerAsPrinted()}\nFigure 5-4. A caption\n`));
    expect(run.program.statements.some(({ source }) => source.file === "guide.txt")).toBe(true);
    expect(rampSpans(run.tape)).toEqual(WHOLE);
  });

  it.each([
    ["Some other report", {}, /neither Figure 5-2 nor Figure 5-4/],
    ["%PDF-1.4", {}, /this is a PDF/],
    ["", {}, /the file is empty/],
    [ourHandlerAsPrinted().replace("\t:", ""), {}, /has 3 gaps here, and dtswap.mac fills 4/],
    [ourHandlerAsPrinted().replace("DTSIO", "START9"), {}, /guide\.txt:\d+:\d+: "START9" is not defined/],
    [ourHandlerAsPrinted(), { asPrinted: [12] }, /--as-printed is about Figure 5-2/],
  ])("what will not do is refused, case %#", (text, options, message) => {
    expect(() => loadSystem("anza", { ...manual(text), ...options })).toThrow(message);
  });

  it("a damaged one gives a system or a clear error", () => {
    const random = new Random(54);
    let built = 0;
    for (let mutant = 0; mutant < Number(process.env.PDP11_MUTANTS ?? 8); mutant++) {
      const characters = [...ourHandlerAsPrinted()];
      for (let edits = 0; edits < 2; edits++) {
        characters.splice(random.below(characters.length), random.below(4), "\n\t :;$1@`"[random.below(9)]);
      }
      try {
        loadSystem("rsx", manual(characters.join("")));
        built++;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
    expect(built).toBeGreaterThan(0);
  });
});
