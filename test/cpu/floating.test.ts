import { describe, expect, it } from "vitest";
import { Random } from "../../core/random.ts";
import { SECOND } from "../../core/time.ts";
import { loadSource, runSource } from "../support/machine.ts";
import { words } from "../support/probes.ts";
import { runToTrap } from "./support/traps.ts";

/** A positive number's exact value, as a numerator over 2 ** 200. */
function exactValue(number) {
  const bits = number.reduce((all, word) => (all << 16n) | BigInt(word), 0n) << BigInt(64 - 16 * number.length);
  return (BigInt.asUintN(55, bits) | (1n << 55n)) << ((bits >> 55n) - 128n - 56n + 200n);
}

/** The nearest number of so many words to a ratio, with a half rounded up. */
function nearest(numerator, denominator, length) {
  const precision = BigInt(16 * length - 8);
  const scaled = (numerator << 200n) / denominator;
  const width = BigInt(scaled.toString(2).length);
  const fraction = ((scaled >> (width - precision - 1n)) + 1n) >> 1n;
  // The hidden bit adds one to the exponent, and a carry out of the fraction one more.
  const bits = ((width - 200n + 127n) << (precision - 1n)) + fraction;
  return Array.from({ length }, (_, index) => Number(BigInt.asUintN(16, bits >> BigInt(16 * (length - 1 - index)))));
}

const ONE = 1n << 200n;
const RATIOS = {
  ADD: (a, b) => [a + b, ONE],
  MUL: (a, b) => [a * b, ONE * ONE],
  DIV: (a, b) => [a, b],
};

describe.for([
  ["F", 2],
  ["D", 4],
])("%s format", ([format, length]) => {
  it.for(Object.keys(RATIOS))("%s gives the exact result, rounded to the last bit", (operation) => {
    const machine = loadSource(`
START:  SET${format}
        LDF     A,%0
        ${operation}F B,%0
        STF     %0,RESULT
        HALT
A:      .BLKW   4
B:      .BLKW   4
RESULT: .BLKW   4`);
    const random = new Random(length);
    const operand = (symbol) => {
      const number = Array.from({ length }, (_, index) =>
        index ? random.below(0x10000) : 0o35000 + random.below(0o6000),
      );
      machine.bus.memory.write(machine.symbol(symbol), new Uint8Array(Uint16Array.from(number).buffer));
      return exactValue(number);
    };
    for (let trial = 0; trial < 500; trial++) {
      const expected = nearest(...RATIOS[operation](operand("A"), operand("B")), length);
      machine.cpu.startAt(machine.symbol("START"), 0o340);
      machine.run(machine.now + SECOND);
      expect(words(machine, "RESULT", length)).toEqual(expected);
    }
  });
});

it.for([
  ["rounds", 0o200, 0o125253],
  ["truncates", 0o240, 0o125252],
])("%s a third in the 56th bit", ([, status, lastWord]) => {
  const machine = runSource(`
        LDFPS   #${status.toString(8)}
        LDD     #^F1,%0
        DIVD    #^F3,%0
        STD     %0,THIRD
        HALT
THIRD:  .BLKW   4`);
  expect(words(machine, "THIRD", 4)).toEqual([0o037652, 0o125252, 0o125252, lastWord]);
});

describe("an exception", () => {
  const EXCEPTIONS = [
    ["an illegal opcode", 0o2, "0", ".WORD 170003"],
    ["division by zero", 0o4, "1", "DIVF #0,%0"],
    ["a conversion that does not fit", 0o6, "40000", "STCFI %0,R0"],
    ["overflow", 0o10, "1E30", "MULF %0,%0"],
    ["underflow", 0o12, "1E-30", "MULF %0,%0"],
    ["an undefined variable", 0o14, "0", "ADDF MINUS0,%0"],
  ];
  const provoke = (status, first, instruction) => `
        MOV     #TAKE,@#244
        LDF     #^F${first},%0
        LDFPS   #${status}
FAULT:  ${instruction}
        BR      LOOK
TAKE:   INC     R5
LOOK:   STST    WHY
        HALT
WHY:    .BLKW   2
MINUS0: .WORD   100000,0`;

  it.for(EXCEPTIONS)("traps for %s, with its code and address", ([, code, first, instruction]) => {
    const machine = runToTrap(provoke("7400", first, instruction));
    expect([machine.cpu.registers[5], ...words(machine, "WHY", 2)]).toEqual([1, code, machine.symbol("FAULT")]);
  });

  it.for(EXCEPTIONS)("only records %s while traps are disabled", ([, code, first, instruction]) => {
    const machine = runToTrap(provoke("47400", first, instruction));
    expect([machine.cpu.registers[5], machine.word("WHY")]).toEqual([0, code]);
  });
});
