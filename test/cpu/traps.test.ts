import { describe, expect, it } from "vitest";
import { MILLISECOND, SECOND } from "../../core/time.ts";
import { loadSource, runSource } from "../support/machine.ts";
import { CPU_ERROR, MAP_WITHOUT_PAGE_1, MMR0, MMR1, MMR2, runToTrap } from "./support/traps.ts";

describe("the CPU error register", () => {
  it.for([
    ["a push below 400", "MOV #400,SP\nTST -(SP)", 0o10],
    ["nothing on the I/O page", "TST @#160000", 0o20],
    ["no memory", "TST @#100000", 0o40],
    ["an odd address", "TST @#1001", 0o100],
    ["an instruction in the PSW", "JMP @#177776", 0o100],
    ["HALT in user mode", "MOV #140000,@#177776", 0o200],
  ])("tells of %s", ([, source, error]) => {
    const machine = runToTrap(source, { set: { memory: "32K" } });
    expect([machine.vector, machine.peek(CPU_ERROR)]).toEqual([4, error]);
  });
});

describe("the kernel's stack", () => {
  it("may be used below 400 by anything but a push", () => {
    expect(runToTrap("MOV #376,SP\nCLR (SP)").vector).toBeUndefined();
  });

  it("is moved to 4 when a trap cannot use it", () => {
    const machine = runToTrap("MOV #1001,SP\nEMT 0");
    expect([machine.vector, machine.cpu.registers[6], machine.peek(CPU_ERROR) & 4]).toEqual([4, 0, 4]);
  });
});

describe("a memory management abort", () => {
  it("records the page, the stepped registers and the instruction", () => {
    const machine = runToTrap(`${MAP_WITHOUT_PAGE_1}
        MOV     #2000,R1
        MOV     #20002,R2
FAULT:  MOV     (R1)+,-(R2)`);
    expect(machine.vector).toBe(0o250);
    // R2 by -2 in the high byte, and R1 by +2 in the low.
    const steps = (0b11110_010 << 8) | 0b00010_001;
    expect([MMR0, MMR1, MMR2].map(machine.peek)).toEqual([0o100003, steps, machine.symbol("FAULT")]);
  });

  it("leaves a floating-point instruction's register as it was", () => {
    const machine = runToTrap(`${MAP_WITHOUT_PAGE_1}
        SETD
        MOV     #17774,R1
        LDD     (R1)+,%0`);
    expect([machine.vector, machine.cpu.registers[1], machine.peek(MMR1)]).toEqual([0o250, 0o17774, 0]);
  });
});

describe("the T bit", () => {
  it.for([
    ["RTI", 0],
    ["RTT", 1],
  ])("traps after %s has let %i instructions run", ([instruction, count]) => {
    const machine = runToTrap(`
        MOV     #360,-(SP)
        MOV     #NEXT,-(SP)
        ${instruction}
NEXT:   INC     R0
        INC     R0`);
    expect([machine.vector, machine.cpu.registers[0]]).toEqual([0o14, count]);
  });
});

it("PIRQ interrupts once the priority is below its level", () => {
  const machine = runToTrap(`
        MOV     #10000,@#177772
        SPL     4
        INC     R0
        SPL     3
        INC     R0`);
  expect([machine.vector, machine.cpu.registers[0], machine.peek(0o177772)]).toEqual([0o240, 1, 0o10210]);
});

describe("a power failure", () => {
  const SAVES_ITSELF = `
        MOV     #DOWN,@#24
        MOV     #123,R0
        BR      .
DOWN:   MOV     R0,SAVED
        MOV     #UP,@#24
        BR      .
UP:     MOV     SAVED,R1
        HALT
SAVED:  .WORD   0`;
  const faults = ["power-fail@10ms+100ms"];

  it("traps to 24, and restarts through it with memory intact", () => {
    const machine = runSource(SAVES_ITSELF, { faults });
    expect(machine.cpu.registers[1]).toBe(0o123);
    expect(machine.now).toBeGreaterThan(110 * MILLISECOND);
  });

  it("ends in ODT if the jumpers say so", () => {
    const machine = loadSource(SAVES_ITSELF, { faults, set: { "cpu.restart": "odt" } });
    machine.run(SECOND);
    expect(machine.printed).toBe("\r\n000000\r\n@");
  });
});
