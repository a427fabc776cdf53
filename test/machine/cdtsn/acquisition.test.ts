import { describe, expect, it } from "vitest";
import { parseInstant } from "../../../core/calendar.ts";
import { Random } from "../../../core/random.ts";
import { MINUTE, SECOND } from "../../../core/time.ts";
import { finish } from "../../support/systems.ts";
import {
  at,
  countsOf,
  eventNames,
  exported,
  filesOf,
  ground,
  guestTime,
  loadCdtsn,
  runCdtsn,
  START,
  sentFor,
  verticals,
} from "./support.ts";

const stations = (...names) => names.map((name) => ({ name }));
const total = (pieces) => pieces.reduce((sum, { samples }) => sum + samples.length, 0);

function expectExact(pieces, traces, step) {
  expect(new Set(pieces.map(({ id }) => id)).size).toBe(traces.length);
  for (const piece of pieces) expect([...piece.samples], piece.id).toEqual(sentFor(piece, traces, step));
}

describe("an event file", () => {
  it.each([
    ["mark2", 60, 4, 200_000],
    ["mark3", 80, 8, 1_500_000],
  ])("holds exactly what a %s outstation sent at %i samples a second, at every gain", (kind, rate, step, size) => {
    const traces = [..."ZNE"].map((letter) => ground(`XX.OTT..SH${letter}`, { quakes: [15], size, rate }));
    const run = runCdtsn({ traces, network: { rate, station: [{ name: "OTT", kind, components: "ZNE" }] } });
    const pieces = exported(run);
    expect(Math.max(...pieces[0].samples)).toBeGreaterThan(2047 * step ** 2);
    expect(total(pieces)).toBe(3 * rate * run.summary.events[0].seconds);
    expectExact(pieces, traces, step);
  });

  it("holds the borehole's 30 samples a second beside the outstations' 60", () => {
    const traces = [ground("XX.OTT..SHZ", { quakes: [15] }), ground("XX.GAC..SHZ", { rate: 30 })];
    const run = runCdtsn({ traces, network: { station: [{ name: "OTT" }, { name: "GAC", kind: "borehole" }] } });
    expect(exported(run).map(({ sampleRate }) => sampleRate)).toEqual([60, 30]);
    expectExact(exported(run), traces);
  });

  it("is exported in the replay's own units", () => {
    const trace = ground("XX.OTT..SHZ", { quakes: [15], size: 6000 });
    const raised = { ...trace, samples: trace.samples.map((count) => count + 50_000) };
    const [piece] = exported(runCdtsn({ traces: [raised] }), false);
    const sent = raised.samples.subarray(Math.round(((piece.start - START) * 60) / 1e6));
    expect(Math.max(...piece.samples.map((count, index) => Math.abs(count - sent[index])))).toBeLessThanOrEqual(2);
  });
});

describe("a cascade of two concentrators", () => {
  /** In samples: how far the time of a piece is from the time at which its samples were taken. */
  function timeError(piece, traces) {
    const errors = [-8, -7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8].flatMap((lag) => {
      const start = piece.start + (lag * 1e6) / 60;
      if (sentFor({ ...piece, start }, traces).join() !== piece.samples.join()) return [];
      return ((piece.start - START) * 60) / 1e6 - Math.round(((start - START) * 60) / 1e6);
    });
    expect(errors).toHaveLength(1);
    return Math.abs(errors[0]);
  }

  it.each([1, 2, 3, 4])("gives times that are right to one sample, whatever the links' delays (seed %i)", (seed) => {
    const random = new Random(seed);
    const link = () => ({ latency: `${random.below(120_000)}us` });
    const network = {
      station: stations("A", "B", "C", "D").map((station) => ({ ...station, ...link() })),
      concentrator: [
        { name: "FAR", inputs: ["A", "B"], baud: seed % 2 ? 2400 : 4800, ...link() },
        { name: "NEAR", inputs: ["FAR", "C", "D"], ...link() },
      ],
    };
    const traces = verticals(["A", "B", "C", "D"], { quakes: [15] });
    const pieces = exported(runCdtsn({ network, traces }));
    expect(pieces).toHaveLength(4);
    for (const piece of pieces) expect(timeError(piece, traces)).toBeLessThan(0.6);
  });

  it("gives up a sample for each auxiliary packet only on a full line, and counts that apart from loss", () => {
    const network = {
      station: stations("A", "B", "C", "D", "E", "F"),
      concentrator: [
        { name: "FULL", inputs: ["A", "B", "C", "D"] },
        { name: "ROOMY", inputs: ["E", "F"] },
      ],
    };
    const traces = verticals(["A", "E"], { seconds: 72, quakes: [63] });
    const run = runCdtsn({ network, traces, engine: "translator" });
    expect(countsOf(run, "auxiliary")).toMatchObject({ "A.SZ": 2, "D.SZ": 2, "E.SZ": 0 });
    expect(Object.values(countsOf(run, "missed"))).toEqual([0, 0, 0, 0, 0, 0]);
    const [full, roomy] = traces.map(({ id }) => total(exported(run).filter((piece) => piece.id === id)));
    expect(roomy - full).toBe(1);
    expectExact(exported(run), traces);
  });
});

describe("a cut line", () => {
  const network = {
    station: [
      ...stations("A", "B", "C", "D", "E"),
      { name: "F", components: "ZNE" },
      { name: "GAC", kind: "borehole" },
    ],
    concentrator: [{ name: "NODE", inputs: ["B", "C", "D", "E"] }],
  };
  const traces = [
    ...verticals([..."ABCDEF"], { seconds: 24, quakes: [5] }),
    ground("XX.GAC..SHZ", { seconds: 24, rate: 30 }),
  ];
  const set = { "cdtsn.trailer": "30s", "cdtsn.leader": "2s" };
  const whole = runCdtsn({ network, traces, set });
  const lengthOf = (run, name) => total(exported(run).filter(({ id }) => id.split(".")[1] === name));

  it.each([
    ["A", ["A.SZ"]],
    ["C", ["C.SZ"]],
    ["NODE", ["B.SZ", "C.SZ", "D.SZ", "E.SZ"]],
    ["F", ["F.SZ", "F.SN", "F.SE"]],
    ["GAC", ["GAC.SZ", "GAC.SN", "GAC.SE"]],
  ])("from %s adds exactly the lost samples to its counters, and to no others", (link, affected) => {
    // Some are over within a second, and some begin or end in a second's last packet.
    const random = new Random(link.length + link.charCodeAt(0));
    const cuts = [
      [8 + 0.3 * random.uniform(), 0.05 + 0.5 * random.uniform()],
      [9.985, 0.5],
      [11.992, 0.2],
      [12.978, 2.015],
      [16 + random.uniform(), 3 * random.uniform()],
    ];
    const faults = cuts.map(([from, length]) => `line-cut@${at(from)}+${Math.round(1000 * length)}ms,station=${link}`);
    const run = runCdtsn({ network, traces, set, faults });

    const station = affected[0].split(".")[0];
    const lost = lengthOf(whole, station) - lengthOf(run, station);
    const asked = cuts.reduce((sum, [, length]) => sum + length, 0) * (link === "GAC" ? 30 : 60);
    expect(Math.abs(lost - asked - cuts.length / 2)).toBeLessThanOrEqual(cuts.length);
    for (const { name, missed, slipped } of run.summary.components) {
      expect([missed, slipped], name).toEqual([affected.includes(name) ? lost : 0, 0]);
    }
    expectExact(exported(run), traces);
  });

  it("has a counter of more than 16 bits", () => {
    const faults = [`power-fail@${at(1.5)}+1130s`, `line-cut@${at(1141.001)}+2s`];
    const run = finish(loadCdtsn({ network: { station: stations("A") }, faults, duration: MINUTE }), guestTime(1146));
    expect(countsOf(run, "missed")).toEqual({ "A.SZ": 1139 * 60 + 1 + (2 * 60 + 1) });
  });
});

describe("a line that is not perfect", () => {
  it.each([1000, -1000])("loses nothing to a clock that drifts by %i ppm, and counts the slips", (drift) => {
    const run = runCdtsn({ network: { station: [{ name: "A", drift }] }, traces: verticals(["A"], { seconds: 66 }) });
    const [{ missed, slipped }] = run.summary.components;
    expect(missed).toBe(0);
    expect(Math.abs(slipped - 70 * 60 * 1000e-6)).toBeLessThan(1.5);
  });

  it("is in step again after noise", () => {
    const network = { station: stations("A", "B", "C", "D"), concentrator: [{ name: "NODE", inputs: [..."ABCD"] }] };
    const traces = verticals([..."ABCD"], { seconds: 20, quakes: [16] });
    const run = runCdtsn({ network, traces, faults: [`line-noise@${at(5)}+2s,station=NODE,rate=0.02`] });
    expect(countsOf(run, "missed")["A.SZ"]).toBeGreaterThan(0);
    expect(countsOf(run, "missed")["A.SZ"]).toBeLessThanOrEqual(122);
    expectExact(
      exported(run).filter(({ start }) => start > START + 10e6),
      traces,
    );
  });
});

describe("after an interruption", () => {
  const traces = verticals(["A", "B"], { seconds: 64, quakes: [8, 62] });

  it("of the power, acquisition resumes at the next minute, and earlier events are intact", () => {
    const system = loadCdtsn({ traces, faults: [`power-fail@${at(30.4)}+5s`] });
    system.machine.run(guestTime(30));
    const before = filesOf(system).get("E00001.TSF").read();
    const run = finish(system);
    expect(system.printed).toMatch(/the power failed.*12:01:00 SECBLD: acquisition has begun/s);
    expect(eventNames(run)).toEqual(["E00001.TSF", "E00002.TSF"]);
    expect(filesOf(run).get("E00001.TSF").read()).toEqual(before);
    // The second that was passing is lost, and so is the packet that the mark cuts in two.
    expect(countsOf(run, "missed")).toEqual({ "A.SZ": 30 * 60 + 1, "B.SZ": 30 * 60 + 1 });
    expectExact(exported(run), traces);
  });

  it("of the power while an event is being saved or demultiplexed, what had come of it is kept", () => {
    for (const seconds of [9.06, 12.5, 17.1, 17.4]) {
      const run = runCdtsn({ traces, faults: [`power-fail@${at(seconds)}+2s`] });
      expect(eventNames(run), `at ${seconds} s`).toEqual(["E00001.TSF", "E00002.TSF"]);
      expectExact(exported(run), traces);
    }
  });

  it("that outlasts the run, the report says so", () => {
    const short = verticals(["A", "B"], { seconds: 16 });
    expect(runCdtsn({ traces: short, faults: [`clock-loss@${at(5)}+1min`] }).report).toContain(
      "stopped for the last 15 s",
    );
    expect(runCdtsn({ traces: short, faults: ["clock-loss@0s+1min"] }).report).toContain("acquisition had not begun");
  });

  it.each(["clock-loss", "bus-hog"])("by a %s, no sample is given a wrong time", (kind) => {
    const run = runCdtsn({ traces, faults: [`${kind}@${at(30.4)}+300ms`] });
    expect(run.printed).toContain("out of step with the time base");
    expect(eventNames(run)).toHaveLength(2);
    expectExact(exported(run), traces);
  });
});

describe("LPSAVE", () => {
  it("keeps the long-period station's samples as SRO words, in a file for each day", () => {
    const start = parseInstant("1988-12-31T23:59:00Z");
    const slow = [..."ZNE"].map((letter) => ground(`XX.GAC..LH${letter}`, { seconds: 70, rate: 1, start }));
    slow[0].samples.set([3000, -9000, 100_000, -103_000], 50);
    const traces = [ground("XX.GAC..SHZ", { start }), ...slow];
    const run = runCdtsn({ traces });
    expect([...filesOf(run).keys()].filter((name) => name.endsWith(".SRO"))).toEqual(["GAC366.SRO", "GAC001.SRO"]);
    expect(total(exported(run))).toBe(3 * 70);
    expectExact(exported(run), slow);
  });
});

describe("the helicorders", () => {
  it("draw each sample two seconds late, and DTR marks the minute, the hour and the day", () => {
    const start = parseInstant("1988-06-20T23:59:00Z");
    const trace = ground("XX.A..SHZ", { seconds: 130, start });
    const { machine } = loadCdtsn({
      traces: [trace],
      network: { station: stations("A"), helicorder: [{ component: "A.SZ", gain: 2 }] },
    });
    const [volts, edges] = [[], []];
    machine.run(guestTime(12.001));
    machine.world.wiring.wire("da0.0").listen((level) => volts.push(level));
    machine.world.wiring.wire("dz0.dtr0").listen(() => edges.push(Math.round((machine.now - guestTime(2)) / SECOND)));
    machine.run(guestTime(130));
    expect(volts.slice(0, 120)).toEqual(
      Array.from(trace.samples.subarray(599, 719), (count) => (4 * count * 20) / 4096),
    );
    expect(edges).toEqual([60, 64, 120, 121]);

    const noon = loadCdtsn({ network: { station: stations("A") } }).machine;
    const hour = [];
    noon.world.wiring.wire("dz0.dtr0").listen(() => hour.push(Math.round((noon.now - guestTime(2)) / SECOND)));
    noon.run(guestTime(10));
    expect(hour).toEqual([0, 2]);
  });
});
