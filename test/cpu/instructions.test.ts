import { describe, expect, it } from "vitest";
import { MICROSECOND } from "../../core/time.ts";
import { runSource } from "../support/machine.ts";
import { registers } from "../support/probes.ts";
import { CPU_ERROR, MAP_WITHOUT_PAGE_1, runToTrap } from "./support/traps.ts";

const KDF11 = { set: { "cpu.model": "kdf11" } };

describe("the KDJ11", () => {
  it("sets V in ASHC if the sign changes at any step", () => {
    const machine = runSource(`
        MOV     #40000,R0
        CLR     R1
        ASHC    #2,R0
        HALT`);
    expect(machine.cpu.psw & 0o17).toBe(0b0111);
  });

  it("reads a source register after the destination has stepped it", () => {
    const machine = runSource(`
        MOV     #4000,R0
        XOR     R0,(R0)+
        HALT`);
    expect(machine.word(0o4000)).toBe(0o4002);
  });

  it("takes a lock with TSTSET, and gives it back with WRTLCK", () => {
    const machine = runSource(`
        TSTSET  LOCK
        MOV     R0,R1
        ADC     R2
        TSTSET  LOCK
        MOV     R0,R3
        ADC     R4
        MOV     #500,R0
        WRTLCK  LOCK
        HALT
LOCK:   .WORD   10`);
    expect(registers(machine, 5).slice(1)).toEqual([0o10, 0, 0o11, 1]);
    expect(machine.word("LOCK")).toBe(0o500);
  });

  it("enters supervisor mode with CSM, and stacks the operand, the PC and the PSW", () => {
    const machine = runToTrap(`
        MOV     #SUPER,@#10
        MOV     #10,@#172516
        MOV     #140000,@#177776
        MOV     #600,SP
        CSM     #123
AFTER:  HALT
SUPER:  MOV     (SP)+,R0
        MOV     (SP)+,R1
        MOV     (SP)+,R2
        EMT     0`);
    expect(registers(machine, 3)).toEqual([0o123, machine.symbol("AFTER"), 0o140000]);
    expect(machine.stacked.psw & 0o170000).toBe(0o070000);
  });

  it("has a second set of registers", () => {
    const machine = runSource(`
        MOV     #1,R0
        BIS     #4000,@#177776
        MOV     #2,R0
        BIC     #4000,@#177776
        HALT`);
    expect(machine.cpu.registers[0]).toBe(1);
  });

  it("reaches beyond 256 KB with 22-bit mapping", () => {
    const machine = runSource(`${MAP_WITHOUT_PAGE_1}
        MOV     #177600,@#172356
        MOV     #20,@#172516
        MOV     #70000,@#172344
        MOV     #123,@#40002
        HALT`);
    expect(machine.word(0o7000002)).toBe(0o123);
  });
});

describe("the two models", () => {
  it.for([
    ["JMP to a register", ".WORD 101", 0o10, 0o4],
    ["HALT in user mode", "MOV #140000,@#177776", 0o4, 0o10],
    ["a word at an odd address", "TST @#1001", 0o4, undefined],
    ["SPL", "SPL 7", undefined, 0o10],
    ["the CPU error register", `TST @#${CPU_ERROR.toString(8)}`, undefined, 0o4],
  ])("differ over %s", ([, source, kdj11, kdf11]) => {
    expect([runToTrap(source).vector, runToTrap(source, KDF11).vector]).toEqual([kdj11, kdf11]);
  });

  it("give their types to MFPT", () => {
    const typeOf = (options) => runSource("MFPT\nHALT", options).cpu.registers[0];
    expect([typeOf(), typeOf(KDF11)]).toEqual([5, 3]);
  });

  it("take one microcycle, and 1.7 µs, to move between registers", () => {
    const timeOf = (options) => runSource("MOV R0,R1\nHALT", options).now - runSource("HALT", options).now;
    expect([timeOf(), timeOf(KDF11)]).toEqual([Math.round((4 / 15) * MICROSECOND), 1_700]);
  });
});
