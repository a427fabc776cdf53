import { describe, expect, it } from "vitest";
import { DAY, MILLISECOND, SECOND } from "../../../core/time.ts";
import { cycleAt, timeOfCycle } from "../../../devices/clocks/mains.ts";
import { loadSource, runSource } from "../../support/machine.ts";
import { registers } from "../../support/probes.ts";

const TICKING = `
        MOV     #TICK,@#100
        MOV     #100,@#177546
        SPL     5
1$:     WAIT
        BR      1$
TICK:   RTI`;

describe("the line clock", () => {
  it.each([50, 60])("interrupts %i times a second", (hertz) => {
    const machine = loadSource(TICKING, { set: { "line-clock.hertz": hertz } });
    machine.run(10 * SECOND + MILLISECOND);
    expect(machine.interrupts).toEqual({ 100: 10 * hertz });
  });

  it("sets no timer until it is enabled, and then is in step with the mains", () => {
    const machine = loadSource(`
        MOV     #20000.,R0
        SOB     R0,.
        ${TICKING}`);
    const requests = [];
    machine.events.on("grant", ({ requestedAt }) => requests.push(requestedAt));
    machine.run(MILLISECOND);
    expect(machine.snapshot().scheduler.pending.map(({ name }) => name)).not.toContain("line-clock.tick");
    machine.run(SECOND + MILLISECOND);
    expect(requests.at(-1)).toBe(SECOND);
  });

  it("masks a waiting tick while it is disabled, and forgets it at INIT", () => {
    const ticksAround = (instruction) =>
      registers(
        runSource(`
        MOV     #TICK,@#100
        MOV     #100,@#177546
        MOV     #20000.,R0
        SOB     R0,.
        ${instruction}
        SPL     0
        NOP
        MOV     R1,R0
        MOV     #100,@#177546
        NOP
        HALT
TICK:   INC     R1
        RTI`),
        2,
      );
    expect(ticksAround("CLR @#177546")).toEqual([0, 1]);
    expect(ticksAround("RESET")).toEqual([0, 0]);
  });

  it("has the KDJ11-A's one bit, unless it is given a monitor bit", () => {
    expect(runSource("MOV #-1,@#177546\nMOV @#177546,R0\nHALT").cpu.registers[0]).toBe(0o100);
    const polled = runSource("CLR @#177546\n1$: TSTB @#177546\nBPL 1$\nHALT", { set: { "line-clock.monitor": true } });
    expect(polled.now / SECOND).toBeCloseTo(1 / 60, 4);
  });

  it("has not slipped a nanosecond after 99 days", () => {
    const cycle = 99 * 86_400 * 60 + 1;
    expect(timeOfCycle(cycle, 60)).toBe(99 * DAY + 16_666_667);
    expect(cycleAt(99 * DAY + 16_666_667, 60)).toBe(cycle);
    expect(cycleAt(99 * DAY + 16_666_666, 60)).toBe(cycle - 1);
  });
});
