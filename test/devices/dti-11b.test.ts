import { describe, expect, it } from "vitest";
import { parseInstant } from "../../core/calendar.ts";
import { MICROSECOND, MILLISECOND, SECOND } from "../../core/time.ts";
import { loadSource, runSource } from "../support/machine.ts";
import { rampReplay, rampValue, START } from "../support/ramps.ts";

const REGISTERS = `
BAR     = 172410
BHR     = 172412
CSR     = 172414
BSR     = 172416
TOY0    = 172422
TOY1    = 172424
TOY2    = 172430
TOY3    = 172432
GO      = 1
TOYENS  = 20
TOYTRG  = 40
INTENB  = 100
IRQSTB  = 200
INTENA  = 40000
        .MACRO  SWAP ?AGAIN
AGAIN:  TSTB    @#CSR
        BPL     AGAIN
        .ENDM
`;

const [GO, RUNNING, BUFFUL, TOYTRG, IRQSTB] = [0o1, 0o2, 0o4, 0o40, 0o200];
const [OVRRUN, NEXMEM, IRQSTA] = [0o10000, 0o20000, 0o100000];

const run = (source, options) => runSource(REGISTERS + source, options);
const registersOf = (machine, count) => Array.from(machine.cpu.registers).slice(0, count);

/** Fills one buffer at 200000, from the first swap to the second. */
const ONE_BUFFER = `
        MOVB    #1,@#BHR
        MOV     #GO,@#CSR
        SWAP
        BIC     #IRQSTB!GO,@#CSR
1$:     BIT     #100200,@#CSR
        BEQ     1$
        MOV     @#CSR,R0
        HALT`;
const BUFFER = 0o200000;

function fillOneBuffer({ stations = 2, set = {}, ...options } = {}) {
  return run(ONE_BUFFER, { replay: rampReplay(stations), set: { "clock.start": START, ...set }, ...options });
}

const rowOf = (machine, channel, spacing = 256) =>
  Array.from(
    new Int16Array(machine.bus.memory.bytes.slice(BUFFER + channel * spacing, BUFFER + (channel + 1) * spacing).buffer),
  );

describe("the DTI-11B's registers", () => {
  it("forces the buffer address even", () => {
    const machine = run(`
        MOV     #12345,@#BAR
        MOV     @#BAR,R0
        MOVB    #377,@#BAR+1
        MOV     @#BAR,R1
        HALT`);
    expect(registersOf(machine, 2)).toEqual([0o12344, 0o177744]);
  });

  it("gives 250 bytes and station 9 for the guide's example, under floating ones", () => {
    const machine = run(`
        MOV     #177777,@#BHR
        MOV     #0,@#BSR
        MOV     @#BSR,R0
        MOV     @#BHR,R1
        HALT`);
    expect(registersOf(machine, 2)).toEqual([0o170000 | 250, 0o170000 | (9 << 8) | 0o77]);
  });

  it("needs more than 8 bits of the BSR at 250 slots", () => {
    const machine = run("MOV @#BSR,R0\nHALT", { set: { "dti.slots": 250 } });
    expect(machine.cpu.registers[0] & 0o7777).toBe(500);
  });

  it("lets a program set neither the status bits nor the error request", () => {
    const machine = run(`
        MOV     #177777,@#CSR
        MOV     @#CSR,R0
        CLRB    @#CSR+1
        MOV     @#CSR,R1
        RESET
        MOV     @#CSR,R2
        HALT`);
    expect(registersOf(machine, 3)).toEqual([0o40361, 0o361, 0]);
  });

  it("is reset by a word of zeros, even in mid-buffer", () => {
    const machine = run(`
        MOVB    #1,@#BHR
        MOV     #GO,@#CSR
        SWAP
        CLR     @#CSR
        MOV     @#CSR,R0
        HALT`);
    expect(machine.cpu.registers[0]).toBe(0);
  });
});

describe("buffer swaps", () => {
  it("tell the first, a middle and the last interrupt apart", () => {
    const machine = run(`
        MOVB    #1,@#BHR
        MOV     #GO,@#CSR
        SWAP
        MOV     @#CSR,R0
        BIC     #IRQSTB,@#CSR
        SWAP
        MOV     @#CSR,R1
        BIC     #IRQSTB!GO,@#CSR
        SWAP
        MOV     @#CSR,R2
        HALT`);
    const always = IRQSTB | TOYTRG;
    expect(registersOf(machine, 3)).toEqual([always | GO | RUNNING, always | GO | RUNNING | BUFFUL, always | BUFFUL]);
  });

  it.each([
    [50, [100, 300, 500]],
    [125, [200, 700, 1200]],
    [250, [700, 1700, 2700]],
  ])("keep to the second at %i slots, with or without data", (slots, milliseconds) => {
    const set = { "dti.slots": slots, "clock.start": "1988-05-10T12:00:00.3Z" };
    const machine = loadSource(`${REGISTERS}MOVB #1,@#BHR\nMOV #GO,@#CSR\nWAIT`, { set, faults: ["dropout@0s+10s"] });
    const times = [];
    machine.events.on("signal", ({ name, time }) => name === "swap" && times.push(time / MILLISECOND));
    machine.run(3 * SECOND);
    expect(times.slice(0, 3)).toEqual(milliseconds);
  });

  it("do nothing until GO is set", () => {
    const machine = loadSource("WAIT");
    machine.run(2 * SECOND);
    expect(machine.bus.ioPage.peek(0o172414)).toBe(0);
  });

  it("go on into the same buffer while the next address is loaded", () => {
    const machine = run(
      `
        MOVB    #1,@#BHR
        MOV     #GO,@#CSR
        SWAP
        MOVB    #2,@#BHR
        BIC     #IRQSTB,@#CSR
        SWAP
        BIC     #IRQSTB!GO,@#CSR
        SWAP
        HALT`,
      { replay: rampReplay(1), set: { "clock.start": START } },
    );
    expect([machine.word(0o200000, 248), machine.word(0o400000)]).toEqual([rampValue(0, 249), rampValue(0, 250)]);
  });

  it("interrupt again at once until IRQSTB is reset", () => {
    const machine = run(`
        MOV     #ISR,@#170
        MOV     #240,@#172
        MTPS    #200
        MOV     #INTENB!IRQSTB,@#CSR
        NOP
        HALT
ISR:    INC     R0
        CMP     R0,#3
        BLO     1$
        BIC     #IRQSTB,@#CSR
1$:     RTI`);
    expect(machine.interrupts).toEqual({ 170: 3 });
  });

  it("wait while the processor is at priority 5", () => {
    const machine = run("MTPS #240\nMOV #INTENB!IRQSTB,@#CSR\nNOP\nHALT");
    expect(machine.interrupts).toEqual({});
  });

  it("stop with the receiver's pulses, and fall back into step on the next second", () => {
    const machine = loadSource(`${REGISTERS}MOVB #1,@#BHR\nMOV #GO,@#CSR\nWAIT`, { faults: ["clock-loss@0.6s+1.2s"] });
    const times = [];
    machine.events.on("signal", ({ name, time }) => name === "swap" && times.push(time / MILLISECOND));
    machine.run(2600 * MILLISECOND);
    expect(times).toEqual([500, 2000, 2500]);
  });
});

describe("the buffer matrix", () => {
  it.each([
    [50, 128, 50],
    [125, 256, 125],
    [250, 512, 250],
  ])("has rows of %i samples, %i bytes apart, with the padding untouched", (slots, spacing, first) => {
    const machine = fillOneBuffer({ set: { "dti.slots": slots } });
    for (const channel of [0, 1, 5]) {
      const expected = Array.from({ length: spacing / 2 }, (_, slot) =>
        slot < slots ? rampValue(channel, first + slot) : 0,
      );
      expect(rowOf(machine, channel, spacing)).toEqual(expected);
    }
  });

  it("stores each word as it arrives: the fifth of a frame 4.5 word times in", () => {
    const machine = loadSource(REGISTERS + ONE_BUFFER, { replay: rampReplay(2), set: { "clock.start": START } });
    machine.run(500 * MILLISECOND + 370 * MICROSECOND);
    expect([rowOf(machine, 3)[0], rowOf(machine, 4)[0]]).toEqual([rampValue(3, 125), 0]);
    machine.run(500 * MILLISECOND + 380 * MICROSECOND);
    expect(rowOf(machine, 4)[0]).toBe(rampValue(4, 125));
  });

  it.each(["dead-station@0s,station=1", "illegal-station@0s,station=1"])("takes nothing with %s", (fault) => {
    const machine = fillOneBuffer({ faults: [fault] });
    const rowsWritten = Array.from({ length: 48 }, (_, channel) => channel).filter((channel) =>
      rowOf(machine, channel).some(Boolean),
    );
    expect(rowsWritten).toEqual([0, 1, 2]);
  });

  it("leaves the columns of a dropout as they were", () => {
    const row = rowOf(fillOneBuffer({ faults: ["dropout@600ms+100ms"] }), 2).slice(0, 125);
    expect(row).toEqual(row.map((_, slot) => (slot >= 25 && slot < 50 ? 0 : rampValue(2, 125 + slot))));
  });

  it("is filled alike, at the same times, bit by bit through the framer", () => {
    const transfers = ["word", "bit"].map((level) => {
      const machine = loadSource(REGISTERS + ONE_BUFFER, {
        replay: rampReplay(2),
        set: { "clock.start": START, "link.level": level },
      });
      const seen = [];
      machine.events.on("dma", ({ time, physical }) => seen.push([time, physical]));
      machine.run(2 * SECOND);
      return { seen, rows: [0, 5].map((channel) => rowOf(machine, channel)), end: machine.now };
    });
    expect(transfers[0].seen).toHaveLength(6 * 125);
    expect(transfers[1]).toEqual(transfers[0]);
  });

  it("drops a sample each second from a station that is 4,000 parts in a million fast", () => {
    const machine = fillOneBuffer({ set: { "dti.slots": 250, "link.drift.1": 4000 } });
    expect([rowOf(machine, 0, 512)[0], rowOf(machine, 3, 512)[0]]).toEqual([rampValue(0, 250), rampValue(3, 251)]);
  });
});

describe("errors", () => {
  it("stop the board when no memory answers", () => {
    const machine = fillOneBuffer({ set: { memory: "64K" } });
    expect(machine.cpu.registers[0] & ~IRQSTB).toBe(IRQSTA | NEXMEM | TOYTRG);
  });

  it("stop it when a second sample finds the first still waiting for the bus", () => {
    const machine = fillOneBuffer({ faults: ["bus-hog@600ms+200us"] });
    expect(machine.cpu.registers[0]).toBe(IRQSTA | OVRRUN | TOYTRG);
  });

  it("do not arise from a wait that is over before the next sample", () => {
    const machine = fillOneBuffer({ faults: ["bus-hog@600ms+120us"] });
    expect(machine.cpu.registers[0] & IRQSTA).toBe(0);
    expect(rowOf(machine, 0)[25]).toBe(rampValue(0, 150));
  });

  it("interrupt through 174, and refuse GO until IRQSTA is cleared", () => {
    const machine = run(
      `
        MOV     #ERROR,@#174
        MOV     #340,@#176
        MOVB    #77,@#BHR
        MOV     #INTENA!GO,@#CSR
        MTPS    #0
        WAIT
ERROR:  BISB    #GO,@#CSR
        MOV     @#CSR,R0
        CLRB    @#CSR+1
        BISB    #GO,@#CSR
        MOV     @#CSR,R1
        HALT`,
    );
    const watched = IRQSTA | NEXMEM | GO;
    expect(registersOf(machine, 2).map((csr) => csr & watched)).toEqual([IRQSTA | NEXMEM, GO]);
    expect(machine.interrupts).toEqual({ 174: 1 });
  });
});

describe("the time of year", () => {
  const READ_TIME = `
        MOV     @#TOY0,R0
        MOV     @#TOY1,R1
        MOV     @#TOY2,R2
        MOV     @#TOY3,R3
        HALT`;
  const set = { "clock.start": "1988-12-31T23:59:58.789Z" };

  it("is latched by a swap, in the digits of tables 3-5 and 3-6", () => {
    const machine = run(`MOVB #1,@#BHR\nMOV #TOYENS!GO,@#CSR\nSWAP\nSOB R0,.${READ_TIME}`, { set });
    expect(registersOf(machine, 4)).toEqual([0x3662, 0x3595, 0x9000, 0]);
  });

  it("is latched by raising TOYTRG, to the millisecond", () => {
    const machine = run(`MOV #TOYENS,@#CSR\nBIS #TOYTRG,@#CSR${READ_TIME}`, { set });
    expect(registersOf(machine, 3)).toEqual([0x3662, 0x3595, 0x8789]);
  });

  it.each([
    ["TOYENS is clear", "MOV #GO,@#CSR"],
    ["TOYTRG was left set", "MOV #TOYTRG,@#CSR\nBIS #TOYENS!GO,@#CSR"],
  ])("is not latched when %s", (_, start) => {
    expect(registersOf(run(`MOVB #1,@#BHR\n${start}\nSWAP${READ_TIME}`, { set }), 3)).toEqual([0, 0, 0]);
  });

  it.each([
    ["0.9ms", 0],
    ["1ms", 0o010000],
    ["20ms", 0o030000],
    ["60ms", 0o070000],
    ["1s", 0o170000],
  ])("shows a possible error of %s in its accuracy bits", (error, bits) => {
    const machine = run(`MOV #TOYENS!TOYTRG,@#CSR${READ_TIME}`, { set: { "clock.error": error } });
    expect(machine.cpu.registers[3]).toBe(bits);
  });

  it("is hidden by a byte of the GT-368 that is made an output", () => {
    const machine = run(`MOV #TOYENS!TOYTRG,@#CSR\nMOV #1000,@#172420\nMOV #52525,@#TOY1${READ_TIME}`, { set });
    expect(registersOf(machine, 2)).toEqual([0x3662, 0x5595]);
  });

  it("starts from the date that is set", () => {
    expect(loadSource("HALT", { set }).world.powerOn).toBe(parseInstant(set["clock.start"]));
  });
});

describe("the status display", () => {
  it("counts a low battery in each of its station's words, running or not", () => {
    const machine = loadSource("WAIT", { faults: ["low-battery@1s+1s,station=4", "uplink-errors@1s+100ms,station=2"] });
    machine.run(3 * SECOND);
    const { lowBattery, uplinkErrors, parityErrors } = machine.links[0].display.counts;
    expect([lowBattery[4], lowBattery[3], uplinkErrors[2], parityErrors[4]]).toEqual([750, 0, 75, 0]);
  });

  it("counts about as many parity errors as the rate predicts", () => {
    const machine = loadSource("WAIT", { faults: ["bit-errors@0s+2s,rate=0.0005"] });
    machine.run(3 * SECOND);
    const errors = machine.links[0].display.counts.parityErrors.reduce((sum, count) => sum + count);
    // 24,000 words of 25 checked bits give 300, and a lost frame damages a few more.
    expect(errors).toBeGreaterThan(250);
    expect(errors).toBeLessThan(600);
  });
});
