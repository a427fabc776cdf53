import { describe, expect, it } from "vitest";
import { lazyTrace } from "../../../formats/waveforms/trace.ts";
import { instantOfSample, NO_SAMPLE, NO_WIDE_SAMPLE, sampleAtOrAfter } from "../../../telemetry/feed.ts";
import { replayFeed, undoConditioning } from "../../../telemetry/replay/replay-feed.ts";
import { plain, START, trace, wiggle } from "../../formats/waveforms/support.ts";

const feedOf = (traces, options) => replayFeed(traces, { rate: 250, stations: 16, ...options });
const places = (ids, options) =>
  feedOf(
    ids.map((id) => trace([1], { id })),
    options,
  ).channels.map((c) => `${c.station}.${c.component} ${c.id}`);

/** Everything that the first channel sends, as a recorder would export it. */
function sent(feed, Counts = Int16Array) {
  const first = sampleAtOrAfter(feed.start, feed.rate);
  const samples = new Counts(sampleAtOrAfter(feed.end, feed.rate) - first);
  feed.channels[0].read(first, samples);
  return trace(samples, { start: instantOfSample(first, feed.rate), sampleRate: feed.rate });
}

const restored = (feed) => undoConditioning(sent(feed), feed.channels[0]);

describe("conditioning", () => {
  it("passes counts that fit through untouched", () => {
    const original = trace([32767, -32767, ...wiggle(3000)]);
    const feed = feedOf([original]);
    expect(plain(sent(feed))).toEqual(plain(original));
    expect(feed.notes).toEqual(["station 0: AZ.BZN..HNZ as Z; unchanged"]);
  });

  it.each([
    ["the gap's own value", [-32768, 0, 5]],
    ["a large offset", wiggle(500).map((value) => value - 2e9)],
    ["a span that only just fits", [100_000, 100_000, 100_000, 165_534]],
  ])("removes only an offset for %s, and the export undoes it", (_, samples) => {
    const original = trace(samples, { start: START + 3664 });
    const feed = feedOf([original]);
    expect(feed.channels[0]).toMatchObject({ scale: 1, shift: 336 });
    expect([...sent(feed).samples]).not.toContain(NO_SAMPLE);
    expect(plain(restored(feed))).toEqual(plain(original));
    expect(feed.notes[0]).toMatch(/offset .* removed; sent 336 µs late/);
  });

  it.each([
    [32767, 1e6, 32],
    [2047, 1e6, 512],
    [32767, 0.001, 2 ** -24],
  ])("scales to a range of %d an amplitude of %d", (range, amplitude, scale) => {
    const values = new Float64Array([amplitude, -amplitude, amplitude / 4]);
    const feed = feedOf([trace(values)], { range });
    expect(feed.channels[0].scale).toBe(scale);
    for (const [i, value] of restored(feed).samples.entries())
      expect(Math.abs(value - values[i])).toBeLessThanOrEqual(scale / 2);
  });

  it("sends a gap as a gap, in arrays of either width", () => {
    const runs = [trace([1, 2]), trace([3], { start: START + 12_000 })];
    const feed = feedOf(runs);
    expect([...sent(feed).samples]).toEqual([1, 2, NO_SAMPLE, 3]);
    expect([...sent(feed, Int32Array).samples]).toEqual([1, 2, NO_WIDE_SAMPLE, 3]);
    expect([...sent(feedOf([trace([-32768, 1e6])], { range: 2 ** 20 }), Int32Array).samples]).toEqual([-32768, 1e6]);
  });

  it("sends the earlier of two runs that overlap, and says so", () => {
    const feed = feedOf([trace([7, 8, 9], { start: START + 8000 }), trace([1, 2, 3])]);
    expect([...sent(feed).samples]).toEqual([1, 2, 3, 8, 9]);
    expect(feed.notes[1]).toMatch(/overlap for 1 sample/);
  });

  it("unpacks a long trace only a piece at a time", () => {
    let largest = 0;
    const unpack = (from, to) => {
      largest = Math.max(largest, to - from);
      return new Int32Array(to - from).fill(9);
    };
    const counts = new Int16Array(2);
    const feed = feedOf([lazyTrace({ id: "A.B..LHZ", start: START, sampleRate: 1, length: 86_400, unpack })]);
    feed.channels[0].read(START / 4000 + 20_000_000, counts);
    expect([...counts]).toEqual([9, 9]);
    expect(largest).toBeLessThan(86_400);
  });

  it("refuses traces that are years apart", () => {
    const traces = [trace([1]), trace([1], { id: "XX.OLD..EHZ", start: 0 })];
    expect(() => feedOf(traces)).toThrow(/XX.OLD..EHZ ends at 1970.*AZ.BZN..HNZ starts at 2019.*--select/);
  });
});

describe("resampling", () => {
  const tone = (frequency, instant) => 1e5 + 10_000 * Math.sin((2 * Math.PI * frequency * (instant - START)) / 1e6);

  /** The greatest error, as a share of the tone, away from the ends. */
  function errorOf(from, to, frequency, expected = tone) {
    const start = START + 1234;
    const length = Math.ceil(200 * Math.max(1, from / to));
    const samples = new Float64Array(length).map((_, i) => tone(frequency, start + (1e6 * i) / from));
    const output = restored(feedOf([trace(samples, { start, sampleRate: from })], { rate: to }));
    const errors = output.samples.map((value, i) =>
      Math.abs(value - expected(frequency, output.start + (1e6 * i) / to)),
    );
    return errors.subarray(errors.length / 5, -errors.length / 5).reduce((a, b) => Math.max(a, b)) / 10_000;
  }

  it.each([
    [100, 250],
    [98.26078, 250],
    [1, 250],
    [250, 60],
    [7000, 250],
  ])("from %d to %d keeps a tone at 80%% of the Nyquist frequency within 0.2%%", (from, to) => {
    expect(errorOf(from, to, 0.4 * Math.min(from, to))).toBeLessThan(0.002);
  });

  it("removes a tone that would alias", () => {
    expect(errorOf(1000, 250, 130, () => 1e5)).toBeLessThan(0.001);
  });

  it("leaves room for the peaks between samples", () => {
    // A quarter-rate tone sampled at 45 degrees peaks at 1.41 times its samples.
    const samples = Array.from({ length: 400 }, (_, i) => (i & 2 ? 30_000 : -30_000));
    expect(Math.max(...restored(feedOf([trace(samples, { sampleRate: 25 })])).samples)).toBeGreaterThan(42_400);
  });
});

describe("stations", () => {
  it("come from the ids, and other channels take the free rows in order", () => {
    expect(places(["A.B..BH2", "A.B..BDF", "A.B..BHZ", ".CALN..", ".CALZ..", "..."])).toEqual([
      "0.0 A.B..BHZ",
      "0.1 A.B..BDF",
      "0.2 A.B..BH2",
      "1.0 .CALZ..",
      "1.1 .CALN..",
      "1.2 ...",
    ]);
  });

  it("follow --map, and a mapped channel brings its seismometer along", () => {
    const ids = ["A.B..BHZ", "A.B..BHN", "A.C..BHZ"];
    expect(places(ids, { map: ["B..BHZ=5.z"] })).toEqual(["0.0 A.C..BHZ", "5.0 A.B..BHZ", "5.1 A.B..BHN"]);
    expect(() => places(ids, { map: ["BHZ=1.0"] })).toThrow(/matches A.B..BHZ and A.C..BHZ/);
    expect(() => places(ids, { map: ["C=16.0"] })).toThrow(/from 0 to 15/);
    expect(() => places(ids, { map: ["C=1.0", "BHN=1.Z"] })).toThrow(/place given to A.C..BHZ/);
    expect(() => places(ids, { map: ["C=1"] })).toThrow(/^--map: "C=1" is not ID=STATION.COMPONENT/);
  });

  it("refuse by name what does not fit", () => {
    const ids = ["A", "B", "C", "D"].map((station) => `X.${station}..SHZ`);
    expect(places(ids.slice(0, 3), { stations: 1 })).toHaveLength(3);
    expect(() => places(ids, { stations: 1 })).toThrow("no room for X.D..SHZ");
  });
});
