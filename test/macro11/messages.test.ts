import { describe, expect, it } from "vitest";
import { build, code, errors, failure } from "./support.ts";

it("shows the place, the source and a caret, and the same for each macro on the way", () => {
  const source = "\t.MACRO\tINNER N\n\t.WORD\tN\n\t.ENDM\n\t.MACRO\tOUTER\n\tINNER\t18\n\t.ENDM\nA:\tOUTER\n";
  expect(failure(source).message).toBe(`\
test.mac:7:4: "18" is not an octal number; write "18." for decimal
    7 | A:      OUTER
      |         ^
  test.mac:5:2: in the macro OUTER
      5 |         INNER   18
        |         ^
  test.mac:2:8: in the macro INNER
      2 |         .WORD   18
        |                 ^`);
});

it("tells of every error in one run, the linker's among them, in the order of the lines", () => {
  const found = errors("LOOP: JMP LOPP\nMOVE R0,R1\n.BYTE 400\n.EVEN\nHLAT");
  expect(found).toEqual([
    '1:11: "LOPP" is not defined; did you mean "LOOP"?',
    '2:1: "MOVE" is not an instruction, a directive or a macro; did you mean "MOV"?',
    "3:7: 400 does not fit in a byte; mask it with &377, or use .WORD",
    '5:1: "HLAT" is not an instruction, a macro or a symbol; did you mean "HALT"?',
  ]);
});

it.for([
  ["MOV #‘A,R0", /^1:6: ‘ is a smart quote; .*--repair/],
  ["10 MOV R0,R1", /^1:1: this looks like a printed line number.*--repair/],
  ["CLR RO", /^1:5: "RO" is not defined; did you mean "R0"/],
  ["START MOV R0,R1", /if it is a label, put ":" after it/],
  ["MY_NAME: NOP", /a name cannot hold "_"/],
  [".WORD 0x1F", /write "\^X01F" for hexadecimal/],
  [
    "BUFFER1: NOP\nBUFFER2: NOP",
    /^2:1: "BUFFER2" is already defined as "BUFFER1" \(six characters count\), at test.mac:1/,
  ],
  ["BR FAR\n.BLKW 200\nFAR:", /128 words on, and a branch reaches 127/],
  [".BYTE 1\nNOP", /^2:1: this falls at an odd address; put .EVEN/],
  ["A: BR 1$\nB:\n1$:", /"1\$" is not defined in this block/],
  [".IF DF LATE\nNOP\n.ENDC\nA: NOP\nLATE = 1", /^4:1: "A" was at 000000 in the first pass/],
  [".IF EQ 0\nNOP", /^1:1: this conditional is never closed/],
  ['.INCLUDE "GONE"', /cannot find "GONE"; .* -I/],
  [".MCALL .PRINT", /add --system rt11/],
  [". = 1000", /put .ASECT before this line/],
  [".FLT2 1E39", /outside the floating-point range/],
])("names the cause and the cure for %j", ([source, message]) => {
  expect(errors(source)[0]).toMatch(message);
});

it("warns of what assembles but may not do what was meant", () => {
  const warnings = [];
  build("MOV R0,(R0)+\nJMP R1\nCOUNTER1 = 1\n.WORD COUNTER2", { onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([
    expect.stringContaining("different results on different PDP-11 models"),
    expect.stringContaining("JMP to a register traps"),
    expect.stringContaining("only six characters count"),
  ]);
});

it("warns that .END in an included file ends the module, as it does for DEC's assembler", () => {
  const warnings = [];
  const options = { others: { "a.mac": "NOP\n.END" }, onWarning: ({ message }) => warnings.push(message) };
  expect(code(".INCLUDE /A/\nHALT", options)).toBe("240");
  expect(warnings).toEqual([expect.stringContaining("the rest of test.mac is not assembled")]);
});

it("spells out the control characters of a source that it quotes", () => {
  const { message } = failure(`${"NOP\n".repeat(30)}.ERROR ; \x1b[2J\u202e`);
  expect(message).toContain(".ERROR \\x1b[2J\\u202e");
  expect(message).toMatch(/^[\n -~]*$/);
});

describe("runaway source ends at the line that began it", () => {
  it.for([
    [".MACRO M\nM\n.ENDM\nM", /^4:1: .*nested over 200 deep/],
    [".MACRO M\nM\nM\n.ENDM\nM", /^5:1: .*nested over 200 deep/],
    [".MACRO M A\nM <A,A>\n.ENDM\nM X", /^4:1: .*a line of over 2000 characters/],
    ["NOP\n.REPT 1000000000.\nX = 1\n.ENDR", /^2:7: "1000000000." does not fit in 16 bits/],
    ["NOP\n.REPT 77777\n.REPT 77777\n.REPT 77777\nX = 1\n.ENDR\n.ENDR\n.ENDR", /^2:1: this expands past the limit/],
    ['NOP\n.INCLUDE "test.mac"', /^2:1: .*does a file include itself\?/],
    ["NOP\n.MACRO M\nNOP\n.END", /^2:1: this is never closed; add .ENDM/],
    [".REPT 77777\n.WORD 1,2\n.ENDR", /^2:1: the code runs past the 64 KB/],
    [".BLKW 77700\nNOP", /^2:1: the program runs 386 bytes past the 64 KB/],
    [`.WORD ${"<".repeat(900)}`, /^1:\d+: brackets and signs are nested over 100 deep/],
    [`NOP\n.WORD ${"1,".repeat(1000)}`, /^2:1: this line is over the limit of 2000/],
  ])("%#", ([source, message]) => {
    expect(errors(source)).toEqual([expect.stringMatching(message)]);
  });

  it("stops after 500 messages", () => {
    const found = errors(".WORD 9\n".repeat(600));
    expect([found.length, found.at(-1)]).toEqual([501, "501:1: stopped after 500 messages; mend those first"]);
  });
});
