import { readFileSync } from "node:fs";
import { gzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { UserError } from "../../../core/errors.ts";
import { memoryFiles } from "../../../core/files.ts";
import { Random } from "../../../core/random.ts";
import { encodeText } from "../../../core/text.ts";
import { readWaveforms } from "../../../formats/waveforms/read.ts";
import { replayFeed } from "../../../telemetry/replay/replay-feed.ts";
import { MUTANTS, mutate } from "../../support/mutate.ts";
import { sharedFile } from "../../support/places.ts";
import { encoded, stereoWav, trace, wiggle, write } from "./support.ts";

/** Whatever can be read must also replay and export, or be refused in words. */
function survives(original) {
  const random = new Random(original.length);
  let results = 0;
  for (let mutant = 0; mutant < MUTANTS; mutant++) {
    try {
      const { traces } = readWaveforms(memoryFiles({ in: mutate(original, random) }), ["in"]);
      expect(traces.every(({ samples }) => samples.length > 0 && samples.every(Number.isFinite))).toBe(true);
      results++;
      write(["a.mseed", "a.sac", "a.csv", "a.svg"][mutant % 4], traces);
      const feed = replayFeed(traces, { rate: 250, stations: 16 });
      expect(feed.channels.every(({ offset, scale }) => Number.isFinite(offset) && scale > 0)).toBe(true);
      feed.channels[0].read(feed.start / 4000, new Int16Array(10));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return results;
}

const SERIES = "TIMESERIES XX_A__BHZ_D, 3 samples, 40 sps, 2008-01-15T00:00:00, ";

describe("a damaged file gives a result or a clear error", () => {
  it.each([
    ["miniSEED 2", encoded("a.mseed", trace(wiggle(500)), trace(new Float64Array([1.5, 2]), { id: "A.B..C" }))],
    ["SAC", encoded("a.sac", trace(wiggle(20)))],
    ["WAV", stereoWav(wiggle(40))],
    ["CSV by rows", encoded("a.csv", trace(wiggle(12)))],
    [
      "CSV by columns",
      encodeText('A title\ntime;"a";b\n13/7/19 1:00:00,0;1,5;2\n13/7/19 1:00:00,5;;3\n13/7/19 1:00:01;4;5\n'),
    ],
    ["SLIST", encodeText(`${SERIES}SLIST, INTEGER, Counts\n1 2\n3\n`)],
    ["TSPAIR", encodeText(`${SERIES}TSPAIR, FLOAT, Counts\n${"2008-01-15T00:00:00  1.5\n".repeat(3)}`)],
    ["gzip", gzipSync(encoded("a.sac", trace(wiggle(20))), { mtime: 0 })],
  ])("%s", (_, bytes) => {
    expect(survives(bytes)).toBeGreaterThan(0);
  });

  it.for(["mseed3/reference-testdata-steim2.mseed3", "sac/testxy.sac"])("%s", (name, test) => {
    expect(survives(readFileSync(sharedFile(test, `waveforms/${name}`)))).toBeGreaterThan(0);
  });
});
