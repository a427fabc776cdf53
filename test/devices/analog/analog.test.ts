import { describe, expect, it } from "vitest";
import { MICROSECOND, MILLISECOND, SECOND } from "../../../core/time.ts";
import { Adc } from "../../../devices/analog/adc.ts";
import { loadSource } from "../../support/machine.ts";
import { probe, registers, words } from "../../support/probes.ts";

describe("the AAV11-C", () => {
  it("keeps twelve bits, and sends their voltage inverted", () => {
    const machine = loadSource(
      `
        MOV     #3777,@#170444
        MOV     #3777-1024.,@#170444
        MOV     #-1,@#170444
        MOV     @#170444,R0
        MOV     @#170442,R1
        HALT`,
      { set: { "dac.board": "aav11" } },
    );
    const output = probe(machine, "dac.2");
    machine.run(SECOND);
    expect(output.map(({ value }) => value)).toEqual([0, 5, -10]);
    expect(registers(machine, 2)).toEqual([0o7777, 0]);
  });
});

function digitize(source, input, set = {}) {
  const machine = loadSource(`CSR = 170400\nDATA = 170402\n${source}`, { set: { "adc.board": "adc", ...set } });
  machine.boardsOf(Adc)[0].input = input;
  machine.run(10 * MILLISECOND);
  return machine;
}

const scan = (firstChannel, count) => `
        MOV     #40000+<${firstChannel}.*400>,@#CSR
        MOV     #CODES,R1
        MOV     #${count}.,R0
1$:     INC     @#CSR
2$:     TSTB    @#CSR
        BPL     2$
        MOV     @#DATA,(R1)+
        SOB     R0,1$
        HALT
CODES:`;

describe("the A/D converter", () => {
  it.each([
    ["+-10V", [-2048, -512, 0, 512, 2047]],
    ["+-5V", [-2048, -1024, 0, 1024, 2047]],
    ["0-10V", [0, 0, 0, 1024, 4095]],
    ["0-5V", [0, 0, 0, 2048, 4095]],
  ])("converts and clips on the %s range", (range, codes) => {
    const machine = digitize(scan(0, 5), (channel) => [-12, -2.5, 0, 2.5, 12][channel], { "adc.range": range });
    expect([...Int16Array.from(words(machine, "CODES", 5))]).toEqual(codes);
  });

  it("steps through its channels, and wraps after the sixteenth", () => {
    const machine = digitize(scan(14, 4), (channel) => (channel * 20) / 4096);
    expect(words(machine, "CODES", 4)).toEqual([14, 15, 0, 1]);
  });

  it("samples at the clock's overflow, and interrupts 25 microseconds later", () => {
    const sampled = [];
    const machine = loadSource(
      `
        MOV     #DONE,@#400
        MOV     #140,@#170400
        MOV     #-10.,@#170422
        MOV     #33,@#170420
        SPL     0
1$:     WAIT
        BR      1$
DONE:   TST     @#170402
        RTI`,
      { set: { "adc.board": "adc", "adc.clock": "kwv.overflow" } },
    );
    machine.boardsOf(Adc)[0].input = (_, time) => sampled.push(time);
    const overflows = probe(machine, "kwv.overflow");
    const requests = [];
    machine.events.on("grant", ({ requestedAt }) => requests.push(requestedAt));
    machine.run(3.5 * MILLISECOND);
    expect(sampled).toHaveLength(3);
    expect(sampled).toEqual(overflows.map(({ time }) => time));
    expect(requests).toEqual(sampled.map((time) => time + 25 * MICROSECOND));
  });

  it.each([
    ["a start during a conversion", "INC @#CSR"],
    ["a result that was not read", "1$: TSTB @#CSR\nBPL 1$\nINC @#CSR"],
  ])("flags %s", (_, mistake) => {
    const source = `INC @#CSR\n${mistake}\nMOV #100,R0\nSOB R0,.\nMOV @#CSR,R0\nCLR @#CSR\nMOV @#CSR,R1\nHALT`;
    const machine = digitize(source, () => 0);
    expect(registers(machine, 2)).toEqual([0o100200, 0o200]);
  });
});
