import { describe, expect, it } from "vitest";
import { MILLISECOND, SECOND } from "../../../core/time.ts";
import { encodeSnapshot, resumeSnapshot } from "../../../machine/snapshot-file.ts";
import { rampReplay } from "../../support/ramps.ts";
import { finish, loadSystem, runSystem } from "../../support/systems.ts";
import { decode, plain, rampSpans, recordRamps } from "./support.ts";

const SECOND_BOARD = {
  "dti2.board": "dti-11b",
  "dti2.address": 0o172450,
  "dti2.vector": 0o270,
  "toy2.board": "gt-368",
  "toy2.address": 0o172460,
  "toy2.source": "dti2",
};

const sameBytes = (one, other) => Buffer.compare(one, other) === 0;

describe("what is decoded from the tape is what was sent", () => {
  it.each([
    [50, 3848],
    [125, 7688],
    [250, 15368],
  ])("at %i slots, in buffers of %i bytes", (slots, bytes) => {
    const replay = rampReplay(2);
    const run = runSystem("anza", { replay, set: { "dti.slots": slots } });
    expect(run.printed).toBe(
      `DT0: recording 10 stations, ${slots} slots, in buffers of ${bytes} bytes\nClosing the tape\n`,
    );
    expect(decode(run.tape)).toEqual({ runs: replay.traces.map(plain), warnings: [] });
    expect(run).toMatchObject({ stop: "done", summary: { samples: { sent: 6000, recorded: 6000, wrong: 0 } } });
  });

  it.each(["1987-12-31T23:59:58Z", "1988-12-31T23:59:58Z"])("from 48 channels, across midnight from %s", (start) => {
    const replay = rampReplay(16, 4, start);
    const run = runSystem("anza", { replay, set: { "dti.stations": 16 } });
    expect(decode(run.tape)).toEqual({ runs: replay.traces.map(plain), warnings: [] });
  });

  it("from two boards at once, strapped differently", () => {
    const replay = rampReplay(13, 2);
    const run = runSystem("anza", { replay, set: { ...SECOND_BOARD, "dti.stations": 10, "dti2.slots": 50 } });
    const { runs, warnings } = decode(run.tape);
    expect(runs.toSorted((one, other) => one.samples[0] - other.samples[0])).toEqual(replay.traces.map(plain));
    expect(warnings).toEqual([]);
    expect(run.machine.interrupts["270"]).toBeGreaterThan(2 * run.machine.interrupts["170"]);
  });

  it("with the conditioning undone from the tape's own label, unless it is asked for raw", () => {
    const samples = Float64Array.from({ length: 500 }, (_, index) => 5e6 + 1e6 * Math.sin(index / 20));
    const trace = { id: "XX.A B%..HHZ", start: rampReplay(1).traces[0].start + 1000, sampleRate: 250, samples };
    const { tape } = runSystem("anza", { replay: { traces: [trace] } });
    const [back] = decode(tape).runs;
    expect(back).toMatchObject({ id: trace.id, start: trace.start });
    expect(Math.max(...back.samples.map((value, index) => Math.abs(value - samples[index])))).toBeLessThan(
      2e6 / 2 ** 16,
    );
    const [raw] = decode(tape, true).runs;
    expect(raw.start).toBe(trace.start - 1000);
    expect(raw.samples.every((count) => Number.isInteger(count) && Math.abs(count) < 2 ** 15)).toBe(true);
  });

  it("through buffers on both sides of 128 KB", () => {
    const system = loadSystem("anza", { replay: rampReplay(1) });
    const banks = new Set();
    system.machine.events.on("dma", ({ board, physical }) => {
      if (board !== "dti") return;
      banks.add(physical >> 16);
      const buffers = system.buffersOf("dti");
      if (!buffers.some(({ address, bytes }) => physical >= address && physical < address + bytes)) banks.add("stray");
    });
    finish(system);
    expect([...banks]).toEqual([1, 2]);
  });
});

describe("the tape is the same, byte for byte,", () => {
  const options = { set: { "anza.length": "3s" } };

  it("in two runs, on either engine, and however the run is sliced", () => {
    const { tape } = runSystem("anza", options);
    const sliced = loadSystem("anza", { ...options, engine: "interpreter" });
    for (let time = 0; time < 3 * SECOND; time += 7_777_777) sliced.machine.run(time);
    expect(tape.length).toBeGreaterThan(5 * 7688);
    expect(sameBytes(finish(sliced).tape, tape)).toBe(true);
  });

  it.each([
    [["clock-drift@600ms+1s,ppm=3000", "illegal-station@1s+300ms,code=2", "missing-memory@2.2s+9ms,from=0o370000"]],
    [["low-battery@700ms+100ms", "clock-loss@1.1s+30ms", "bus-hog@1.7s+100us", "dead-station@2s", "bus-hog@2.3s"]],
  ])("whether words are stored a frame at a time or, being watched, one by one: %j", (faults) => {
    const watched = loadSystem("anza", { ...options, faults });
    watched.machine.events.on("dma", () => {});
    const [one, other] = [finish(watched), runSystem("anza", { ...options, faults })];
    expect(sameBytes(one.tape, other.tape)).toBe(true);
    expect(sameBytes(encodeSnapshot(one.machine), encodeSnapshot(other.machine))).toBe(true);
  });

  it("when a run is resumed from a snapshot in mid-buffer", () => {
    const first = loadSystem("anza", options);
    first.machine.run(1777 * MILLISECOND);
    const snapshot = encodeSnapshot(first.machine);
    const resumed = loadSystem("anza", options);
    resumeSnapshot(resumed.machine, "mid.snap", snapshot);
    const [whole, second] = [finish(first), finish(resumed)];
    expect(sameBytes(second.tape, whole.tape)).toBe(true);
    expect(second.report).toBe(whole.report);
  });
});

describe("the guest does the work:", () => {
  it("without CALL $FORK, the handler completes a request at interrupt level, and the executive crashes", () => {
    const run = recordRamps({ edits: { "drivers/dti/dtswap.mac": ["CALL\t$FORK", "NOP"] } });
    expect(run.printed).toContain("CRASH: a request was completed at interrupt level");
    expect(run.failure).toMatch(/^the executive crashed at copy\/drivers\/dti\/dtdrv\.mac:\d+/);
    expect(run.summary.samples.recorded).toBe(0);
  });

  it("with a RETURN in its place, no buffer ever reaches the tape", () => {
    const run = recordRamps({ edits: { "drivers/dti/dtswap.mac": ["CALL\t$FORK", "RETURN"] } });
    expect(run.failure).toContain("never closed its tape");
    expect(run.summary.samples.recorded).toBe(0);
  });

  it("without the reset of IRQSTB, the board interrupts again at once, for ever", () => {
    const run = recordRamps({ edits: { "drivers/dti/dtswap.mac": ["#IRQSTB!", "#"] }, limit: 700 * MILLISECOND });
    expect(run.machine.interrupts["170"]).toBeGreaterThan(500);
    expect(run.printed).not.toContain("Closing");
  });

  it("without the high address bits, the samples land in the wrong memory", () => {
    const run = recordRamps({ edits: { "drivers/dti/dtdrv.mac": ["MOVB\tR2,DTBHR(R4)", "MOVB\t#7,DTBHR(R4)"] } });
    expect(run.failure).toContain("3,000 samples were lost");
  });

  it("without emptying each buffer, a dropout leaves stale samples, which the check finds", () => {
    const edits = { "drivers/anza/recorder.mac": ["MOV\tR2,(R0)+", "TST\t(R0)+"] };
    expect(recordRamps({ edits, faults: ["dropout@2s+100ms"] }).summary.samples.wrong).toBeGreaterThanOrEqual(75);
  });
});

describe("stopping", () => {
  it("Ctrl-C lets the board finish the two buffers that it has, and closes the tape", () => {
    const system = loadSystem("anza", { replay: rampReplay(1) });
    system.machine.run(2100 * MILLISECOND);
    system.windDown();
    const run = finish(system);
    expect(rampSpans(run.tape)).toEqual([[0, 2000]]);
    expect(run).toMatchObject({ stop: "done", failure: undefined });
    expect(run.report).toMatch(/of the replay was not sent/);
  });

  it("a run that is cut off says what was still in memory, and is no failure", () => {
    const run = recordRamps({ limit: 2250 * MILLISECOND });
    expect(rampSpans(run.tape)).toEqual([[0, 1000]]);
    expect(run.report).toContain("189 more were on their way");
    expect(run.failure).toBeUndefined();
  });
});

it.each([
  [{ memory: "128K" }, /8 buffers need 173K of memory/],
  [{ toy: false }, /dti has no time latch/],
  [{ kwv: false }, /needs a board "kwv11"/],
  [{ "tape.controller": "tm11" }, /drives only a TS-11/],
])("refuses a description with %j", (set, message) => {
  expect(() => loadSystem("anza", { set })).toThrow(message);
});
