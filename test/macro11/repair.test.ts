import { describe, expect, it } from "vitest";
import { describeRepairs } from "../../macro11/repair/describe.ts";
import { repairText } from "../../macro11/repair/repair.ts";
import { code, decListing, LANGUAGE, MODULES } from "./support.ts";

const CLEAN = "COUNT = 10\nLOOP:\tMOV\t#'A,@(R0)+\n10$:\tADD\t#COUNT-1,R1\n\tBNE\t10$\n\t.WORD\t100,LOOP\n";

describe("a misreading", () => {
  it.for([
    ["(R0)", "(RO)", "RO for R0"],
    [",R1", ",Rl", "Rl for R1"],
    ["100,", "1OO,", "1OO for 100"],
    ["#COUNT", "#C0UNT", "C0UNT for COUNT"],
    ["MOV", "M0V", "M0V for MOV"],
    ["10$:", "l0$:", "l0$ for 10$"],
    ["'A", "’A", "smart quote"],
    ["T-1", "T–1", "typesetter's sign"],
    [",R1", ",R 1", "stray space"],
    [".WORD", ". WORD", "stray space"],
  ])("of %s as %s is mended, and no other line is touched", ([right, wrong, reason]) => {
    const { text, changes } = repairText(CLEAN.replace(right, () => wrong));
    expect(text).toBe(CLEAN);
    expect(changes).toMatchObject([{ reason }]);
  });

  it("is left if two names are as near, or if another module has the name", () => {
    expect(repairText("A0 = 1\nAD = 2\n.WORD AO\n").changes).toEqual([]);
    expect(repairText("A0 = 1\n.WORD AO\n", "source", ["AO"]).changes).toEqual([]);
  });
});

it("never changes a source that assembles, even one of rising bare numbers, or with a symbol named RO", () => {
  const clean = [
    ...Object.values({ ...LANGUAGE, ...MODULES, "errors.mac": CLEAN }),
    "1\n2\n3\n4\n",
    "RO = 5\nCLR RO\n",
  ];
  for (const source of clean) expect(repairText(source)).toMatchObject({ text: source, changes: [] });
});

it("takes off line numbers and page headers, a number on an empty line too", () => {
  const numbered = `${CLEAN}\n\t7\n`.split("\n").map((line, index) => `${index + 1} ${line}`);
  numbered.splice(3, 0, "          Page 5-3");
  expect(code(numbered.join("\n"), { repair: true })).toBe(code(`${CLEAN}\t7`));
});

describe("DEC's own listing", () => {
  const withSpaces = (listing) => listing.replace(/[ \t]+/g, " ");

  it.for(["forms.mac", "values.mac", "macros.mac", "ifs.mac"])("of %s gives the code of its source", (name) => {
    expect(code(decListing(name), { repair: true })).toBe(code(LANGUAGE[name]));
    const { checked, disagreements } = repairText(decListing(name));
    expect([checked > 20, disagreements]).toEqual([true, []]);
  });

  it("does so with its columns lost, as a scanner leaves it", () => {
    expect(code(withSpaces(decListing("forms.mac")), { repair: true })).toBe(code(LANGUAGE["forms.mac"]));
  });

  it("keeps a statement that is only a number, and looks like one more column", () => {
    const listing = "  1 000000 000240  NOP\n  2 000002 000436  000436 ; ONE DEGREE\n  3 000004 000100  100\n";
    expect(code(listing, { repair: true })).toBe("240 436 100");
  });

  it("shows by its octal a misreading that still assembles", () => {
    const repairs = repairText(
      decListing("forms.mac").replace("MOV\t6(R4)", "MOV\t6(R1)").replace("R0,R1", "RO,R1"),
      "scan",
    );
    expect(describeRepairs(repairs)[0]).toMatch(/^scan:4-\d+: took the listing columns off \d+ lines$/);
    expect(describeRepairs(repairs).join("\n")).toContain(
      "scan:12: RO for R0\n  - START:  MOV     RO,R1\n  + START:  MOV     R0,R1",
    );
    expect(repairs.disagreements).toEqual([
      { file: "scan", line: 16, message: "the listing has 016475, but the source gives 016175" },
    ]);
  });
});
