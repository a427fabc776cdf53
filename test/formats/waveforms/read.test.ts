import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { HOST_FILES } from "../../../cli/host-files.ts";
import { memoryFiles } from "../../../core/files.ts";
import { encodeText } from "../../../core/text.ts";
import { readWaveforms } from "../../../formats/waveforms/read.ts";
import { selectTraces } from "../../../formats/waveforms/select.ts";
import { packed } from "../../../formats/waveforms/trace.ts";
import { scratchFolder, sharedFile } from "../../support/places.ts";
import { encoded, plain, read, START, stereoWav, trace, wiggle } from "./support.ts";

const signal = trace(wiggle(2000));
const mseed = encoded("a.mseed", signal);
const record = (number) => mseed.slice(512 * number, 512 * (number + 1));
const countIn = (number) => new DataView(record(number).buffer).getUint16(30);
const joined = (...parts) => new Uint8Array(Buffer.concat(parts));
const readFolder = (files) => readWaveforms(memoryFiles(files), ["data"]);

describe("miniSEED as it comes", () => {
  it("is put in order, with repeated records used once", () => {
    expect(read(joined(mseed.subarray(512), record(0)))).toEqual({
      traces: [plain(signal)],
      notes: ["records were put into time order in AZ.BZN..HNZ"],
    });
    expect(read(joined(mseed, mseed))).toEqual({ traces: [plain(signal)], notes: [expect.stringMatching(/twice/)] });
  });

  it("keeps everything before a cut-off last record", () => {
    const { traces, notes } = read(mseed.subarray(0, 512 + 100));
    expect(traces[0].samples).toEqual(wiggle(countIn(0)));
    expect(notes).toEqual(["in: the last record is cut off after 100 bytes, and is left out"]);
  });

  it("has a gap where a record is damaged", () => {
    const { traces, notes } = read(mseed.slice().fill(0, 512 + 64, 1024));
    expect(traces[1].start).toBe(START + 4000 * (countIn(0) + countIn(1)));
    expect(notes).toEqual([expect.stringMatching(/1 unreadable record: at byte 512/), "1 gap in AZ.BZN..HNZ"]);
  });

  it("is found among other bytes, as in a saved SeedLink stream", () => {
    const stream = joined(encodeText("SL000001"), record(0), encodeText("SL000002"), mseed.subarray(512));
    expect(read(stream)).toEqual({
      traces: [plain(signal)],
      notes: ["in: left out 16 bytes outside any whole record"],
    });
  });

  it("reports a Steim record that does not end on its stated sample", () => {
    expect(read(mseed.with(75, mseed[75] ^ 1)).notes).toEqual([expect.stringMatching(/Steim check fails in 1 record/)]);
  });

  it("refuses a version 3 record whose checksum is wrong", (test) => {
    const bytes = new Uint8Array(readFileSync(sharedFile(test, "waveforms/mseed3/reference-testdata-int32.mseed3")));
    expect(read(bytes.with(200, bytes[200] ^ 1)).notes).toEqual([expect.stringMatching(/checksum is wrong/)]);
  });

  it("keeps two overlapping series apart, each whole", () => {
    const other = trace(wiggle(2000, 50), { start: START + 1_000_000 });
    const { traces, notes } = read(joined(mseed, encoded("a.mseed", other)));
    expect(traces).toEqual([signal, other].map(plain));
    expect(notes).toContain("1 overlap in AZ.BZN..HNZ");
  });

  it("has a gap where a float is not a number", () => {
    const { traces } = read(encoded("a.mseed", trace(new Float32Array([1.5, Number.NaN, 2.5]))));
    expect(traces.map(({ start, samples }) => [start - START, ...samples])).toEqual([
      [0, 1.5],
      [8000, 2.5],
    ]);
  });
});

describe("files and folders", () => {
  it("are joined across files, archives and subfolders, past other files", () => {
    const { traces, notes } = readFolder({
      "data/1.gz": gzipSync(record(0)),
      "data/more/2.zip": zipSync({ a: record(1), b: mseed.subarray(1024), "read me": encodeText("Hello") }),
      "data/README": "Recorded in 2019 at 3 sites.\n",
      "data/empty": "",
      "data/.DS_Store": "\0\0\0\x01Bud1",
      "data/stations.csv": "station,latitude,longitude\nBZN,33.49,-116.67\nCPE,32.89,-117.1\n",
      "data/picks.csv": "time,weight\n2019-07-04T17:34:26,1\n2019-07-04T17:34:26,2\n",
    });
    expect(traces.map(plain)).toEqual([plain(signal)]);
    expect(notes.join("\n")).toMatch(/passed over data\/picks.csv: several samples share.*\npassed over 4 files/);
  });

  it("that hold no seismogram are named, with the cause", () => {
    expect(() => read("Dear Sir,\n")).toThrow(/^in: this is not a seismogram/);
    expect(() => read("")).toThrow("in: the file is empty");
    expect(() => readFolder({})).toThrow(/^data: no such file/);
    expect(() => readFolder({ "data/notes.txt": "Hello" })).toThrow(/^data: it holds no seismogram.*notes.txt/);
  });

  it("lend their names to traces that have none", () => {
    const { traces } = readFolder({ "data/BZN.HNZ.csv": "t,value\n0,1\n1,2", "data/CPE.csv": "t,value\n0,1\n1,2" });
    expect(traces.map(({ id }) => id)).toEqual([".BZN..HNZ", ".CPE.."]);
  });

  it("that are long stay on disk, and a change to one is noticed", () => {
    const path = join(scratchFolder(), "long.mseed");
    const samples = new Float64Array(40_000).map((_, index) => index / 2);
    writeFileSync(path, encoded("a.mseed", trace(samples)));
    const found = packed(readWaveforms(HOST_FILES, [path]).traces[0]);
    expect([...found.unpack(39_000, 39_200)]).toEqual([...samples.subarray(39_000, 39_200)]);
    writeFileSync(path, "");
    expect(() => found.unpack(0, 1)).toThrow(/long.mseed: the file changed while it was in use/);
  });

  it("stop at a folder that contains itself", () => {
    const endless = { read: () => undefined, list: () => ["again"] };
    expect(() => readWaveforms(endless, ["data"])).toThrow(/deeper than the limit of 12/);
  });
});

describe("SAC and WAV", () => {
  const sac = encoded("a.sac", trace([1, 2, 3]));
  const patched = (change) => {
    const bytes = sac.slice();
    change(new DataView(bytes.buffer));
    return bytes;
  };

  it("believe the file's length, not a huge count in its header", () => {
    const { traces, notes } = read(patched((view) => view.setInt32(316, 2e9, true)));
    expect(traces[0].samples).toEqual([1, 2, 3]);
    expect(notes).toEqual(["in: the file is cut off after 3 of its 2,000,000,000 samples"]);
  });

  it("refuse spectra, uneven spacing, and rates and years past the limits", () => {
    expect(() => read(patched((view) => view.setInt32(340, 3, true)))).toThrow(/spectrum/);
    expect(() => read(patched((view) => view.setInt32(420, 0, true)))).toThrow(/unevenly spaced/);
    expect(() => read(patched((view) => view.setFloat32(0, 1e-20, true)))).toThrow(/^in: the rate .* limits/);
    expect(() => read(patched((view) => view.setInt32(280, 9999, true)))).toThrow(/years 1800 to 2200/);
  });

  it("take version 7's times from its footer", () => {
    const footer = new Float64Array(22).fill(0.0123456789, 0, 1).fill(86_400.000_001, 1, 2);
    const [found] = read(
      joined(
        patched((view) => view.setInt32(304, 7, true)),
        new Uint8Array(footer.buffer),
      ),
    ).traces;
    expect(found.start).toBe(START + 86_400_000_001);
  });

  it("give each channel of a WAV file a trace", () => {
    expect(read(stereoWav([1, -1, 2, -2]), { startTime: START }).traces).toEqual([
      { id: ".CH1..", start: START, sampleRate: 100, samples: [1, 2] },
      { id: ".CH2..", start: START, sampleRate: 100, samples: [-1, -2] },
    ]);
  });
});

describe("selecting", () => {
  const traces = ["AZ.BZN..HNZ", "AZ.BZN..HNE", "CI.PAS.00.BHZ"].map((id) => trace([0, 1, 2, 3, 4], { id }));

  it.each([
    ["bzn", [0, 1]],
    ["*Z", [0, 2]],
    ["??Z", [0, 2]],
    ["CI.P*", [2]],
    ["AZ.*.*.HNE,PAS", [1, 2]],
  ])("%s picks its channels", (pattern, picked) => {
    expect(selectTraces(traces, { patterns: [pattern] }).map(({ id }) => id)).toEqual(picked.map((n) => traces[n].id));
  });

  it("keeps the sample at --from and not the one at --to", () => {
    const [cut] = selectTraces(traces, { from: START + 4000, to: START + 12_000 });
    expect(plain(cut)).toMatchObject({ start: START + 4000, samples: [1, 2] });
  });

  it("nothing is an error that says what there is", () => {
    expect(() => selectTraces(traces, { patterns: ["BZM"] })).toThrow(/"BZM" matches no channel; choose from AZ.BZN/);
    expect(() => selectTraces(traces, { to: START })).toThrow(/run from 2019-07-04T17:33:19.000000Z/);
  });
});
