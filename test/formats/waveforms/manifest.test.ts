import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOST_FILES } from "../../../cli/host-files.ts";
import { parseInstant } from "../../../core/calendar.ts";
import { readWaveforms } from "../../../formats/waveforms/read.ts";
import { statisticsOf } from "../../../formats/waveforms/statistics.ts";
import { packed } from "../../../formats/waveforms/trace.ts";
import { replayFeed } from "../../../telemetry/replay/replay-feed.ts";
import { sharedFile } from "../../support/places.ts";

const byIdAndTime = (a, b) => a.id.localeCompare(b.id) || a.start - b.start;

function manifest(test) {
  const path = sharedFile(test, "waveforms/manifest.json");
  return JSON.parse(readFileSync(path, "utf8")).files.map((entry) => ({
    path: join(dirname(path), entry.file),
    // ObsPy leaves records that are out of order unjoined; libmseed gives the unbroken runs.
    answers: (entry.traces_by_libmseed ?? entry.traces)
      .filter((trace) => trace.sample_rate > 0)
      .map((trace) => ({ ...trace, start: parseInstant(trace.start) }))
      .sort(byIdAndTime),
  }));
}

describe("the public seismograms", () => {
  it("each give the answers of ObsPy and libmseed", (test) => {
    const entries = manifest(test);
    expect(entries.length).toBeGreaterThan(100);
    for (const { path, answers } of entries) {
      const traces = readWaveforms(HOST_FILES, [path], { acceptsNoSamples: true }).traces.map(packed).sort(byIdAndTime);
      expect.soft(traces.length, path).toBe(answers.length);
      for (const [index, trace] of traces.entries()) {
        const { id, start, sample_rate, npts, sum, min, max, first5 } = answers[index];
        const found = { ...trace, ...statisticsOf([trace]), first5: [...trace.unpack(0, 5)] };
        expect.soft(found, path).toMatchObject({ id, start, count: npts, min, max, first5 });
        expect.soft(found.sampleRate, path).toBeCloseTo(sample_rate, 10);
        expect.soft(Math.abs(found.sum - sum), path).toBeLessThanOrEqual(1e-13 * Math.abs(sum));
      }
    }
  });

  it("each become a feed, or are refused for holding no samples", (test) => {
    for (const { path, answers } of manifest(test).filter((entry) => !/quakes|long|noise\//.test(entry.path))) {
      const feed = () => replayFeed(readWaveforms(HOST_FILES, [path]).traces, { rate: 250, stations: 16 });
      if (answers.length === 0) expect(feed, path).toThrow(/holds no samples; left out the log/);
      else expect(feed().channels.length, path).toBe(new Set(answers.map(({ id }) => id)).size);
    }
  });

  it("of California in 1987 fall into nine stations of three components", (test) => {
    const { traces } = readWaveforms(HOST_FILES, [sharedFile(test, "waveforms/quakes/california-1987-06-22")]);
    const { channels } = replayFeed(traces, { rate: 250, stations: 16 });
    expect(channels.map(({ station }) => station).join("")).toBe("000111222333444555666777888");
    expect(channels.slice(0, 3).map(({ id }) => id)).toEqual([".CALZ..", ".CALN..", ".CALE.."]);
  });
});
