import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { memoryFiles } from "../../core/files.ts";
import { readImage } from "../../macro11/images.ts";
import { loadInputs } from "../../macro11/inputs.ts";
import { MemoryImage } from "../../macro11/linker/memory-image.ts";
import { formatListing } from "../../macro11/listing/listing.ts";
import { sharedFile } from "../support/places.ts";
import { build, code, decFile, decListing, LANGUAGE, plainListing } from "./support.ts";

it.for(Object.keys(LANGUAGE))("lists %s as DEC's assembler does, code and error letters included", (name) => {
  const { assembled } = loadInputs([name], { files: memoryFiles(LANGUAGE), isListed: true });
  expect(plainListing(formatListing(assembled[0]))).toBe(decListing(name));
});

it.for(["exerciser", "integer", "float", "system"])("loads the same bytes from %s.mac as its .lda", (name, test) => {
  const read = (extension) => new Uint8Array(readFileSync(sharedFile(test, `cpu/${name}.${extension}`)));
  const [ours, theirs] = [build(read("mac")), readImage(read("lda"), "lda", name)];
  const memory = ({ segments }) => Buffer.from(MemoryImage.of(segments).bytes).toString("hex");
  expect([ours.start, memory(ours)]).toEqual([theirs.start, memory(theirs)]);
});

describe("what other assemblers have got wrong", () => {
  it.for([
    ["JMP (R0)", "110"],
    ["MOV X,R0\nX:", "16700 0"],
    [".WORD ^F1.5", "40300"],
    ["LDEXP #5,%0", "176427 5"],
    [".MACRO M A=7,B\n.WORD A,B\n.ENDM\nM ,3", "7 3"],
  ])("%j", ([source, words]) => {
    expect(code(source)).toBe(words);
  });
});

describe("other files", () => {
  const USES_SWAP = ".MCALL SWAP\nSWAP R0,R1";
  const SWAPPED = "10046 10100 12601";

  it.for(["stack.sml", "stack.mlb"])("takes macros from %s, and the macros that they call", (name) => {
    expect(code(USES_SWAP, { others: { [name]: decFile(name) }, libraries: [name] })).toBe(SWAPPED);
  });

  it("finds files that are named as RSX or RT-11 would, in any case, along the search path", () => {
    const others = { "lib/stack.mlb": decFile("stack.mlb"), "lib/Two.Mac": "TWO = 2" };
    const source = `.LIBRARY /LB:[1,1]STACK.MLB/\n.INCLUDE "SY:TWO.MAC;3"\n.INCLUDE /TWO/\n${USES_SWAP}\n.WORD TWO`;
    expect(code(source, { others, includePaths: ["lib"] })).toBe(`${SWAPPED} 2`);
  });

  it("searches SYSMAC.SML unasked, and with .ENABL MCL needs no .MCALL", () => {
    expect(code(".ENABL MCL\nSWAP R0,R1", { others: { "SYSMAC.SML": decFile("stack.sml") } })).toBe(SWAPPED);
  });

  it("passes over a control character in a library, as RSX-11M's EXEMC.MLB needs", () => {
    const library = Buffer.from(decFile("stack.mlb"));
    library[library.indexOf("\tMOV\tB,A")] = 0x1e;
    expect(code(USES_SWAP, { others: { "a.mlb": new Uint8Array(library) }, libraries: ["a.mlb"] })).toBe(SWAPPED);
  });

  it("assembles prefixes and definitions in front of the source", () => {
    expect(code(".WORD A,B", { others: { "pre.mac": "A = B+1" }, prefixes: ["pre.mac"], defines: { b: 4 } })).toBe(
      "5 4",
    );
  });
});
