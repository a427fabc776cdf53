import { describe, expect, it } from "vitest";
import { memoryFiles } from "../../core/files.ts";
import { buildProgram, linkInputs } from "../../macro11/build.ts";
import { readImage, writeImage } from "../../macro11/images.ts";
import { loadInputs } from "../../macro11/inputs.ts";
import { formatMap } from "../../macro11/linker/map.ts";
import { statementAt, symbolValue } from "../../macro11/lookup.ts";
import { readRecords } from "../../macro11/objects/framing.ts";
import { modulesIn } from "../../macro11/objects/object-library.ts";
import { readObject } from "../../macro11/objects/read.ts";
import { writeObject } from "../../macro11/objects/write.ts";
import { objectContents } from "./object-contents.ts";
import { decFile, LANGUAGE, MODULES } from "./support.ts";

const BINARIES = ["main.obj", "main-rsx.obj", "subs.obj", "subs.olb", "main.sav", "main.lda"];
const files = memoryFiles({ ...MODULES, ...Object.fromEntries(BINARIES.map((name) => [name, decFile(name)])) });
const SOURCES = ["main.mac", "octal.mac", "zero.mac"];

const moduleOf = (source) => loadInputs(["a.mac"], { files: memoryFiles({ "a.mac": source }) }).modules[0];
const linkTexts = (texts, options) => buildProgram(Object.keys(texts), { files: memoryFiles(texts), ...options });

describe("an object", () => {
  it.for(["rt11", "rsx"])("in %s's framing holds what DEC's does, every kind of relocation included", (framing) => {
    const [ours] = readObject(writeObject([moduleOf(LANGUAGE["reloc.mac"])], framing), "ours");
    expect(objectContents(ours)).toEqual(objectContents(readObject(decFile("reloc.obj"), "DEC's")[0]));
  });

  it("is cut into records that RSX's Task Builder takes, with no field across two", () => {
    const module = moduleOf(".REPT 100\n.BYTE 1,2,X\n.EVEN\n.WORD X*Y,.\n.LIMIT\n.ENDR");
    const bytes = writeObject([module], "rsx");
    expect(Math.max(...[...readRecords(bytes, "rsx", "a")].map(({ length }) => length))).toBeLessThanOrEqual(128);
    expect(objectContents(readObject(bytes, "a")[0])).toEqual(objectContents(module));
  });

  it("may enter a section twice, as FORTRAN's do", () => {
    const module = moduleOf(".PSECT $CODE\nNOP");
    const sections = [{ ...module.sections[2], size: 0 }, ...module.sections];
    expect(readObject(writeObject([{ ...module, sections }]), "a")[0].sections).toHaveLength(3);
  });

  it("that was damaged is refused by name", () => {
    const bytes = decFile("main.obj");
    bytes[10] ^= 1;
    expect(() => readObject(bytes, "a.obj")).toThrow(
      "a.obj: the file is damaged: the block at byte 0 has a wrong checksum",
    );
  });
});

describe("the linker", () => {
  it.for([[SOURCES], [["main.obj", "subs.obj"]], [["main-rsx.obj", "subs.olb"]], [["main.mac", "subs.olb"]]])(
    "makes of %s the .sav that DEC's LINK does, with only what it needs from a library",
    ([paths]) => {
      expect(writeImage(buildProgram(paths, { files }), "sav")).toEqual(decFile("main.sav"));
    },
  );

  it.for(["subs.obj", "subs.olb"])("finds every module of the library %s", (name) => {
    const names = modulesIn(decFile(name), name).map((module) => module.name);
    expect(names.sort()).toEqual(["OCTAL", "SPARE", "ZERO"]);
  });

  it("writes an .lda that loads what DEC's does, and a raw image of the same bytes", () => {
    const program = buildProgram(SOURCES, { files });
    const theirs = buildProgram(["main.lda"], { files });
    expect(readImage(writeImage(program, "lda"), "lda", "a")).toEqual(theirs);
    expect(writeImage(program, "raw")).toEqual(theirs.segments[0].bytes);
  });

  it("leaves the bitmap out where a handler has a table there", () => {
    const image = writeImage(linkTexts({ a: ".ASECT\n. = 376\n.WORD 5\n. = 1000\nNOP" }), "sys");
    expect([image[0o360], image[0o376]]).toEqual([0, 5]);
  });

  it("maps each section, module and global", () => {
    expect(formatMap(linkInputs(loadInputs(["main.obj", "subs.obj"], { files })))).toContain(`\
TEXT     001066   000014  (RW,D,LCL,REL,CON)
         001066   000005  MAIN   main.obj
         001073   000006  OCTAL  subs.obj(OCTAL)
                            DIGITS 001073
`);
  });

  it("starts at the base that it is given, and knows the line of each byte", () => {
    const program = buildProgram(SOURCES, { files, base: 0o4000 });
    expect(program.start).toBe(0o4000);
    expect(statementAt(program, symbolValue(program, "octal") + 3).source).toMatchObject({
      file: "octal.mac",
      line: 5,
    });
  });

  it("lays common sections over each other, and lets a weak name give way or be 0", () => {
    const program = linkTexts({
      a: ".WEAK W,NONE\nW = 1\n.CSECT BOTH\nA:: .WORD W\n.PSECT\n.WORD NONE",
      b: "W == 2\n.CSECT BOTH\nB:: .BLKW",
    });
    expect(["A", "B", "W"].map((name) => symbolValue(program, name))).toEqual([0o1002, 0o1002, 2]);
    expect([...program.segments[0].bytes.subarray(0, 2)]).toEqual([0, 0]);
  });

  it.for([
    [{ a: "X:: NOP", b: "X:: NOP" }, 'b:1:1: the global "X" is already defined, at a:1'],
    [{ a: "JMP X", b: "X: NOP" }, 'a:1:5: "X" is not defined; b has it, but keeps it to itself'],
    [{ a: ".BYTE X", b: "X == 400" }, "a:1:1: 000400 does not fit in the byte at 001000"],
    [{ "a.obj": decFile("main.obj") }, 'a.obj: "OCTAL" is not defined'],
    [{ a: "NOP", "b.sav": decFile("main.sav") }, "b.sav: this is a linked program"],
  ])("refuses %#", ([texts, message]) => {
    expect(() => linkTexts(texts)).toThrow(message);
  });
});
