import fc from "fast-check";
import { expect, it } from "vitest";
import { memoryFiles } from "../../core/files.ts";
import { bytesOf } from "../../formats/words.ts";
import { disassembleAt } from "../../macro11/disassembler/decode.ts";
import { disassembleModule, disassembleProgram } from "../../macro11/disassembler/disassemble.ts";
import { readImage, writeImage } from "../../macro11/images.ts";
import { loadInputs } from "../../macro11/inputs.ts";
import { readObject } from "../../macro11/objects/read.ts";
import { MUTANTS } from "../support/mutate.ts";
import { objectContents } from "./object-contents.ts";
import { build, decFile } from "./support.ts";

const textOf = (words, nameOf) => disassembleAt((address) => words[(address - 0o1000) / 2], 0o1000, nameOf).text;

it.for([
  [[0o072102], "ASH R2,R1"],
  [[0o172011], "ADDF (R1),AC0"],
  [[0o172427, 0o40300], "LDF #1.5,AC0"],
  [[0o176427, 5], "LDEXP #5,AC0"],
  [[0o016737, 4, 0o177566], "MOV 1010,@#177566"],
  [[0o077102], "SOB R1,776"],
  [[0o000243], "<CLC!CLV>"],
  [[0o007700], ".WORD 7700"],
])("reads %j as %s", ([words, text]) => {
  expect(textOf(words)).toBe(text);
});

it("names addresses, but not numbers that only look like them", () => {
  expect(textOf([0o012737, 0o100, 0o100], () => "CLOCK")).toBe("MOV #100,@#CLOCK");
});

it("follows branches and vectors, names devices, and leaves text as text", () => {
  const program = build(`
START:  MOV     #TICK,@#100
        BR      GO
        .ASCII  /NOT CODE/
GO:     TSTB    @#177564
        EMT     350
        .ASCII  /NOR THIS/
TICK:   RTI
        .END    START`);
  const registers = new Map([[0o177564, { name: "XCSR", title: "status" }]]);
  const source = disassembleProgram(readImage(writeImage(program, "lda"), "lda", "a"), { registers });
  expect(
    source
      .replace(/\s*;.*/g, "")
      .trim()
      .split(/\s+/)
      .join(" "),
  ).toBe(
    "XCSR = 177564 .ASECT . = 1000 L01000: MOV #L01036,@#100 BR L01020 .ASCII /NOT CODE/ " +
      "L01020: TSTB @#XCSR EMT 350 .ASCII /NOR THIS/ L01036: RTI .END L01000",
  );
});

it("turns DEC's object into source with the same sections, globals and relocations", () => {
  const [module] = readObject(decFile("reloc.obj"), "reloc.obj");
  const { modules } = loadInputs(["a.mac"], { files: memoryFiles({ "a.mac": disassembleModule(module) }) });
  expect(objectContents(modules[0])).toEqual(objectContents(module));
});

it("gives back any words at any address, whichever of them are taken for code", () => {
  const evenAddress = fc.nat(0o77777).map((word) => 2 * word);
  const word = fc.oneof(fc.nat(0o177777), fc.constantFrom(0, 0o207, 0o777, 0o4767, 0o12737, 0o40502, 0o172427));
  const words = fc.array(word, { minLength: 1, maxLength: 200, size: "max" });
  fc.assert(
    fc.property(words, evenAddress, fc.array(fc.nat(200)), fc.boolean(), (all, wanted, offsets, isOdd) => {
      const bytes = bytesOf(all).subarray(0, 2 * all.length - Number(isOdd));
      const origin = Math.min(wanted, 0o200000 - 2 * all.length);
      const program = readImage(bytes, "raw", "a", origin);
      const entries = offsets.map((offset) => origin + 2 * offset).filter((address) => address < 0o200000);
      expect(build(disassembleProgram(program, { entries })).segments).toEqual(program.segments);
    }),
    { seed: 11, numRuns: MUTANTS },
  );
});

it("gives back every instruction word, whatever its modes", () => {
  // One in 13 reaches every opcode's range, and every mode with every register.
  const step = MUTANTS > 1000 ? 1 : 13;
  for (let first = 0; first < 0o200000; first += 0o10000 * step) {
    const opcodes = Array.from({ length: 0o10000 }, (_, index) => first + index * step).filter(
      (word) => word < 0o200000,
    );
    const program = readImage(bytesOf(opcodes.flatMap((word) => [word, word ^ 0o52525, 0o240])), "raw", "a");
    const entries = opcodes.map((_, index) => 6 * index).reverse();
    const rebuilt = build(disassembleProgram(program, { entries }));
    expect(Buffer.from(writeImage(rebuilt, "raw")).equals(program.segments[0].bytes)).toBe(true);
  }
});
