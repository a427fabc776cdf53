/** The ramps begin 1 s after power-on, so a fault at 2.1 s comes 1,100 ms into them. */
import { describe, expect, it } from "vitest";
import { rampReplay } from "../../support/ramps.ts";
import { decode, rampSpans, recordRamps } from "./support.ts";

const withFaults = (...faults) => recordRamps({ faults });
const WHOLE = [[0, 4000]];

describe("time stamps", () => {
  it("stay exact when the interrupt is held off for 300 ms, and the KWV11 reports the delay", () => {
    const run = withFaults("held-interrupt@2s+300ms");
    expect(rampSpans(run.tape)).toEqual(WHOLE);
    expect(decode(run.tape).warnings).toEqual([]);
    expect(run.report).toMatch(/300(\.0\d*)? ms at worst/);
  });

  it("show a buffer that was filled twice, because the handler slept through a swap", () => {
    const run = withFaults("held-interrupt@2s+700ms");
    expect(run.printed).toContain("DT0: the time stamp jumps");
    expect(rampSpans(run.tape)).toEqual([
      [0, 1000],
      [2000, 4000],
    ]);
  });

  it("draw a complaint when no time was latched, and those buffers are not used", () => {
    const run = withFaults("no-time-latch@2.1s+1s");
    expect(run.printed).toContain("DT0: no time was latched");
    expect(decode(run.tape).warnings[0]).toMatch(/no time was latched for 2 buffers/);
    expect(rampSpans(run.tape)).toEqual([
      [0, 1500],
      [2500, 4000],
    ]);
  });

  it("are not trusted when the board restarts with the old time still latched", () => {
    const spans = rampSpans(withFaults("bus-hog@2.1s+8ms", "no-time-latch@2.2s+500ms").tape);
    expect(spans.at(-1)).toEqual([2000, 4000]);
  });

  it("draw one complaint when the time string is wrong", () => {
    const run = withFaults("wrong-time-string@2.1s");
    expect(run.printed.match(/DT0: the time string disagrees with the time stamp at 131:12:00:02\.000/g)).toHaveLength(
      1,
    );
    expect(rampSpans(run.tape)).toEqual(WHOLE);
  });

  it.each(["1988-05-10", "1988-12-31"])("keep their year when the receiver steps back over midnight on %s", (day) => {
    const replay = rampReplay(1, 16, `${day}T23:59:48Z`);
    const { runs } = decode(recordRamps({ replay, faults: ["clock-drift@1s+11.9s,ppm=100000"] }).tape);
    const starts = runs.map(({ start }) => (start - replay.traces[0].start) / 1e6);
    expect(Math.min(...starts)).toBe(0);
    expect(Math.max(...starts)).toBeLessThan(20);
  });

  it("carry the receiver's accuracy to the tape", () => {
    expect(decode(withFaults("clock-drift@1s,ppm=2000").tape).warnings).toContain(
      "DT0: the receiver's error may have reached 5 ms",
    );
  });
});

describe("a loss is a gap, given only the tape:", () => {
  it("a dropout, in a buffer that has held other samples", () => {
    const run = recordRamps({ faults: ["dropout@4.2s+100ms"], set: { "anza.buffers": 4 } });
    expect(rampSpans(run.tape)).toEqual([
      [0, 3200],
      [3300, 4000],
    ]);
    expect(run.summary.samples).toEqual({ sent: 3000, recorded: 2925, wrong: 0 });
    expect(run.failure).toBeUndefined();
  });

  it.each([
    ["bus-hog@2.1s+8ms", "overrun stopped the board"],
    ["missing-memory@2.1s+8ms,from=0o340000", "nonexistent memory stopped the board"],
  ])("%s stops the board, and the driver restarts it at the next swap", (fault, complaint) => {
    const run = withFaults(fault);
    const [before, after] = rampSpans(run.tape);
    expect(Math.abs(before[1] - 1100)).toBeLessThanOrEqual(4);
    expect(after).toEqual([1500, 4000]);
    expect(run.printed).toContain(`DT0: ${complaint}`);
    expect(run.printed).toContain("DT0: buffers were lost; recording again at 131:12:00:01.500");
    expect(run.report).toMatch(/were lost, and are gaps/);
    expect(decode(run.tape).warnings[0]).toContain(complaint);
  });

  it.each(["clock-loss@1.6s+2s", "power-fail@2.1s+500ms"])("%s, after which recording goes on", (fault) => {
    const run = withFaults(fault);
    const spans = rampSpans(run.tape);
    expect([spans[0][0], spans.at(-1)[1]]).toEqual([0, 4000]);
    expect(spans.length).toBeGreaterThan(1);
    expect(run).toMatchObject({ stop: "done", summary: { samples: { wrong: 0 } } });
  });

  it("a recorder with too few buffers, which is a failure of its own", () => {
    const run = recordRamps({ set: { "anza.buffers": 1 } });
    expect(rampSpans(run.tape).every(([from, to]) => to - from === 500)).toBe(true);
    expect(run.failure).toMatch(/with no fault injected, [\d,]+ samples were lost/);
  });
});

describe("the tape", () => {
  it("has a bad record written again", () => {
    const run = withFaults("tape-error@2.1s");
    expect(rampSpans(run.tape)).toEqual(WHOLE);
    expect(decode(run.tape).warnings).toEqual([]);
  });

  it("has its label written again, if that fails", () => {
    const run = withFaults("tape-error@0s+1.2s");
    expect(rampSpans(run.tape).at(-1)[1]).toBe(4000);
  });

  it("keeps its place when the power fails just as a write begins", () => {
    const run = withFaults("power-fail@2501520us+14794us", "power-fail@3.47s+100ms");
    expect(rampSpans(run.tape)[0]).toEqual([0, 1500]);
    expect(run.stop).toBe("done");
  });

  it("is closed at its end marker", () => {
    const run = withFaults("end-of-tape@2.1s");
    expect(run.printed).toMatch(/End of tape\nClosing the tape/);
    expect(run.stop).toBe("done");
    expect(rampSpans(run.tape)).toHaveLength(1);
  });
});

it("the report gives what the status display has counted", () => {
  expect(withFaults("low-battery@2s+1s").report).toContain("a low battery in 750 words, from station 0");
});
