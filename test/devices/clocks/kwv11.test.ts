import { describe, expect, it } from "vitest";
import { MICROSECOND, MILLISECOND, SECOND } from "../../../core/time.ts";
import { loadSource, runSource } from "../../support/machine.ts";
import { probe, registers, sendAt, words } from "../../support/probes.ts";

const REGISTERS = `
CSR     = 170420
BPR     = 170422`;

/** Starts the clock and waits. Overflows are served, and each ST2 adds BPR to TIMES. */
function clock(csr, preset = 0, options = {}) {
  return loadSource(
    `${REGISTERS}
        MOV     #OVER,@#440
        MOV     #EVENT,@#444
        MOV     #TIMES,R1
        MOV     #${preset}.,@#BPR
        MOV     #${csr.toString(8)},@#CSR
        SPL     0
1$:     WAIT
        BR      1$
OVER:   BIC     #200,@#CSR
        RTI
EVENT:  MOV     @#BPR,(R1)+
        BIC     #100000,@#CSR
        RTI
TIMES:`,
    options,
  );
}

const status = (machine) => machine.bus.ioPage.peek(0o170420);
const intervals = (seen) => seen.slice(1).map(({ time }, index) => time - seen[index].time);

describe("the KWV11", () => {
  it("times a single interval from GO, and stops", () => {
    const machine = clock(0o111, -500);
    const overflows = probe(machine, "kwv.overflow");
    let started = 0;
    machine.events.on("register", ({ time }) => {
      started ||= status(machine) & 1 ? time : 0;
    });
    machine.run(SECOND);
    expect(overflows.map(({ time }) => time - started)).toEqual([500 * MICROSECOND]);
    expect(machine.interrupts).toEqual({ 440: 1 });
    expect(status(machine)).toBe(0o110);
  });

  it.each([
    [1, 100 * MICROSECOND],
    [2, MILLISECOND],
    [3, 10 * MILLISECOND],
    [4, 100 * MILLISECOND],
    [5, SECOND],
  ])("repeats 100 counts at rate %i without slipping", (rate, period) => {
    const machine = clock(0o103 | (rate << 3), -100);
    const overflows = probe(machine, "kwv.overflow");
    machine.run(10.9 * period);
    expect(intervals(overflows)).toEqual(Array(9).fill(period));
    expect(machine.interrupts).toEqual({ 440: 10 });
  });

  it("counts cycles of the mains", () => {
    const machine = clock(0o173, -30);
    const overflows = probe(machine, "kwv.overflow");
    machine.run(1.2 * SECOND);
    expect(overflows.map(({ time }) => time)).toEqual([SECOND / 2, SECOND]);
  });

  it("counts the rising edges of the wire that ST1 is joined to", () => {
    const machine = clock(0o163, -3, { set: { "kwv.st1": "pulses" } });
    const overflows = probe(machine, "kwv.overflow");
    for (let edge = 1; edge <= 14; edge++) sendAt(machine, edge * MILLISECOND, "pulses", edge % 2);
    expect(overflows.map(({ time }) => time / MILLISECOND)).toEqual([5, 11]);
  });

  it.each([
    ["from the start in mode 2", 0o40045, [10, 25, 70_000 - 65_536]],
    ["from the last one in mode 3", 0o40047, [10, 15, 69_975 - 65_536]],
    ["not at all in mode 1", 0o40043, [7, 7, 7]],
  ])("times events %s", (_, csr, counts) => {
    const machine = clock(csr, 7);
    for (const time of [10.5, 25.5, 70_000.5]) sendAt(machine, time * MILLISECOND, "kwv.st2");
    machine.run(71 * SECOND);
    expect(words(machine, "TIMES", 3)).toEqual(counts);
  });

  it("waits for a minute mark to start, as the CDTSN has it do", () => {
    const machine = clock(0o20142, -250);
    const overflows = probe(machine, "kwv.overflow");
    sendAt(machine, 3 * SECOND + 17, "kwv.st2");
    machine.run(3.6 * SECOND);
    expect(overflows.map(({ time }) => time - 17)).toEqual([3.25 * SECOND, 3.5 * SECOND]);
    expect(status(machine)).toBe(0o100143);
  });

  it("ignores ST2 while it is stopped", () => {
    expect(runSource("MOV #1004,@#170420\nMOV @#170420,R0\nHALT").cpu.registers[0]).toBe(0o4);
  });

  it("flags an overflow that was not served in time, until GO is set afresh", () => {
    const machine = runSource(`${REGISTERS}
        MOV     #-1,@#BPR
        MOV     #63,@#CSR
        BIS     #400,@#CSR
        MOV     @#CSR,R0
        BIS     #400,@#CSR
        MOV     @#CSR,R1
        BIC     #1,@#CSR
        BIS     #1,@#CSR
        MOV     @#CSR,R2
        HALT`);
    expect(registers(machine, 3)).toEqual([0o263, 0o10263, 0o63]);
  });

  it("takes ten maintenance cycles for a count at 1 MHz, as VKWA expects", () => {
    const machine = runSource(`${REGISTERS}
        MOV     #4015,@#CSR
        MOV     #29.,R0
1$:     BIS     #2000,@#CSR
        SOB     R0,1$
        BIS     #1000,@#CSR
        MOV     @#BPR,R0
        HALT`);
    expect(machine.cpu.registers[0]).toBe(2);
  });

  it("is stopped and cleared by INIT", () => {
    const machine = runSource(`${REGISTERS}
        MOV     #-5,@#BPR
        MOV     #113,@#CSR
        RESET
        MOV     @#CSR,R0
        MOV     @#BPR,R1
        HALT`);
    expect(registers(machine, 2)).toEqual([0, 0]);
  });

  it("keeps its count through a snapshot", () => {
    const [first, second] = [clock(0o40045), clock(0o40045)];
    first.run(123.7 * MILLISECOND);
    second.restore(first.snapshot(true));
    sendAt(second, 200.5 * MILLISECOND, "kwv.st2");
    second.run(SECOND);
    expect(second.word("TIMES")).toBe(200);
  });
});
