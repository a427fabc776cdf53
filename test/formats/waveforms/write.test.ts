import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { memoryFiles } from "../../../core/files.ts";
import { decodeText } from "../../../core/text.ts";
import { decodeSteim, encodeSteim } from "../../../formats/waveforms/miniseed/steim.ts";
import { readWaveforms } from "../../../formats/waveforms/read.ts";
import { checkExportName } from "../../../formats/waveforms/write.ts";
import { encoded, plain, read, START, trace, wiggle, write } from "./support.ts";

/** Half seconds of each channel in turn, all through one array, as a recorder gives them. */
function* halfSeconds(traces) {
  const shared = new Int16Array(125);
  for (let from = 0; from < traces[0].samples.length; from += 125) {
    for (const { id, start, samples } of traces) {
      shared.set(samples.subarray(from, from + 125));
      yield trace(shared, { id, start: start + 4000 * from });
    }
  }
}

describe.each(["out.mseed", "out.sac", "out.csv"])("%s", (path) => {
  const readBack = (pieces) => {
    const { files } = write(path, pieces);
    return readWaveforms(memoryFiles(files), Object.keys(files)).traces.map(plain);
  };

  it("joins interleaved pieces, and keeps times to the microsecond", () => {
    const traces = ["Z", "N"].map((c, n) =>
      trace(wiggle(1000, 9 + 30_000 * n), { id: `A.B..HN${c}`, start: START + 77 }),
    );
    expect(readBack(halfSeconds(traces))).toEqual(traces.map(plain));
  });

  it("loses nothing of a run longer than the writer holds", () => {
    const long = trace(wiggle(17_000));
    expect(readBack(halfSeconds([long]))[0].samples.join()).toBe(long.samples.join());
  });

  it("keeps gaps, fractions and slow rates", () => {
    const traces = [0, 1e9].map((later) =>
      trace(new Float32Array([0.1, -7e-9, 3]), { start: START + later, sampleRate: 0.1 }),
    );
    expect(readBack(traces)).toEqual(traces.map(plain));
  });

  it("still opens as the first release wrote it", () => {
    const stored = readFileSync(new URL(`../../fixtures/waveforms/${path}.base64`, import.meta.url), "latin1");
    expect(read(new Uint8Array(Buffer.from(stored, "base64"))).traces).toEqual([plain(trace([1, -2, 300, -32767, 5]))]);
  });
});

describe("Steim", () => {
  it("packs as appendix B of the SEED manual lays out", () => {
    const frames = new Uint8Array(64);
    expect(encodeSteim(2, [1, 2, 3, 2, 1, 0, -1, 1000], frames, 0)).toBe(8);
    // Codes 0 0 0 3 2; the first and last samples; seven differences of 4 bits; one of 30.
    expect(Buffer.from(frames.subarray(0, 20)).toString("hex")).toBe(
      "03800000" + "00000001000003e8" + "8111ffff400003e9",
    );
  });

  it("gives back any integers, however wide their steps", () => {
    const integers = fc.array(
      fc.tuple(fc.integer(), fc.nat(31)).map(([value, shift]) => value >> shift),
      { minLength: 1, maxLength: 300, size: "max" },
    );
    fc.assert(
      fc.property(integers, fc.constantFrom(1, 2), (samples, level) => {
        const frames = new Uint8Array(448);
        const count = encodeSteim(level, samples, frames);
        expect(count).toBeGreaterThan(0);
        expect([...decodeSteim(level, frames, count)]).toEqual(samples.slice(0, count));
        expect(read(encoded("a.mseed", trace(samples))).traces[0].samples).toEqual(samples);
      }),
      { seed: 1, numRuns: 60 },
    );
  });
});

describe("what a format cannot hold", () => {
  it("is said, and never merges two channels", () => {
    const { files, notes } = write("a.mseed", [trace([1], { id: ".NORTHERN.." }), trace([2], { id: ".NORTHWEST.." })]);
    expect(read(files["a.mseed"]).traces.map(({ id }) => id)).toEqual([".NORTH..", ".NORT2.."]);
    expect(notes[0]).toMatch(".NORTHWEST.. as .NORT2..");
    expect(write("a.sac", [trace([2 ** 24 + 1])]).notes[0]).toMatch(/rounds counts/);
  });

  it("includes a name that gives no format", () => {
    expect(() => checkExportName("out.png")).toThrow(/^out.png: .*\.mseed, \.sac, \.csv or \.svg/);
    expect(() => checkExportName("OUT.MSEED")).not.toThrow();
  });
});

describe("the record section", () => {
  const curves = (...pieces) =>
    [...decodeText(encoded("a.svg", ...pieces)).matchAll(/scale.* d="(.*)"/g)].map((m) => m[1]);

  it("lifts the pen at a gap, and only there", () => {
    const pieces = [0, 1, 5].map((second) => trace(wiggle(250), { start: START + 1e6 * second }));
    expect(curves(...pieces).map((path) => path.match(/M/g).length)).toEqual([2]);
  });

  it("stays small for a long trace, and keeps a single spike", () => {
    const bytes = encoded("a.svg", trace(new Int32Array(1e6).fill(5000, 654_321, 654_322)));
    expect(bytes.length).toBeLessThan(30_000);
    expect(decodeText(bytes)).toContain("±5,000");
  });
});

describe("text from a user's file stays text", () => {
  it("in SVG", () => {
    const svg = decodeText(encoded("a.svg", trace([1, 2], { id: '<script>.&"\x1b..' })));
    expect(svg).toContain(">&#60;script&#62;.&#38;&#34;\\x1b..</text>");
  });

  it("in CSV", () => {
    const csv = encoded("a.csv", trace([1, 2], { id: '=A("x",1).B..Z' }));
    expect(decodeText(csv).split("\n")[1]).toMatch(/^"'=A\(""x"",1\)\.B\.\.Z",2019/);
    expect(read(csv).traces[0].id).toBe('=A("x",1).B..Z');
  });

  it("in the names of SAC files", () => {
    const ids = ["../../x", "a\\b.c..", "A/b.c..", "..."];
    const { files } = write(
      "out/q.sac",
      ids.map((id) => trace([1], { id })),
    );
    expect(Object.keys(files)).toEqual(["out/q._.._x.sac", "out/q.a_b.c.sac", "out/q.A_b.c.2.sac", "out/q.trace.sac"]);
  });
});
