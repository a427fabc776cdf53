/** Real earthquakes, through the command. */
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOST_FILES } from "../../../cli/host-files.ts";
import { SECOND } from "../../../core/time.ts";
import { readWaveforms } from "../../../formats/waveforms/read.ts";
import { pdp11 } from "../../support/command.ts";
import { obspy } from "../../support/obspy.ts";
import { scratchFolder, sharedFile } from "../../support/places.ts";
import { runSystem } from "../../support/systems.ts";

const AT_250 = "waveforms/quakes/az-2018-08-29-250sps";

async function replay(input, ...flags) {
  const output = join(scratchFolder(), "out.mseed");
  const { code, stderr } = await pdp11(["boot", "--replay", input, "--export", output, ...flags]);
  expect(code, stderr).toBe(0);
  return { output, stderr };
}

function contentsOf(path) {
  const { traces } = readWaveforms(HOST_FILES, [path]);
  const digest = (samples) => createHash("sha256").update(samples.join()).digest("hex");
  return traces.map(({ id, start, sampleRate, samples }) => [id, start, sampleRate, digest(samples)].join()).sort();
}

const EQUAL = `
import json, sys, numpy, obspy
sent, back = obspy.read(sys.argv[1] + "/*").sort(), obspy.read(sys.argv[2]).sort()
print(json.dumps([[b.id, b.stats.npts, a.id == b.id and a.stats.starttime == b.stats.starttime
    and a.stats.sampling_rate == b.stats.sampling_rate and bool(numpy.array_equal(a.data, b.data))]
    for a, b in zip(sent, back, strict=True)]))`;

/** For each channel, the RMS of its difference from ObsPy's resampling over its own RMS, both in the pass band. */
const RESAMPLED = `
import json, sys, numpy, obspy
back, errors = obspy.read(sys.argv[2]), {}
for sent in obspy.read(sys.argv[1] + "/*"):
    [ours] = [trace for trace in back if trace.id == sent.id]
    corner, mean = 0.4 * sent.stats.sampling_rate, float(sent.data.mean())
    ours.trim(sent.stats.starttime + 0.01, sent.stats.endtime - 0.01)
    for trace in sent, ours:
        trace.data = trace.data.astype(float) - mean
    sent.interpolate(250, "lanczos", starttime=ours.stats.starttime, npts=ours.stats.npts, a=40)
    theirs, mine = (t.filter("lowpass", freq=corner, corners=8, zerophase=True).data[250:-250] for t in (sent, ours))
    errors[sent.id] = float(numpy.sqrt(numpy.mean((mine - theirs) ** 2)) / numpy.std(theirs))
print(json.dumps(errors))`;

describe("the Anza earthquake of 29 August 2018 comes back equal in value and time", () => {
  it.for([50, 125, 250])("at %i slots", async (slots, test) => {
    const input = sharedFile(test, AT_250);
    const { output, stderr } = await replay(input, "--set", `dti.slots=${slots}`);
    expect(stderr).toContain("337,500 sent, 337,500 recorded, 0 wrong");
    expect(contentsOf(output)).toEqual(contentsOf(input));
  });

  it("through the guide's own listings", async (test) => {
    const input = sharedFile(test, AT_250);
    const { output } = await replay(input, "--manual", sharedFile(test, "sources/dti-11b-users-guide.txt"));
    expect(contentsOf(output)).toEqual(contentsOf(input));
  });

  it("and ObsPy agrees", async (test) => {
    const [python, input] = [obspy(test), sharedFile(test, AT_250)];
    const { output } = await replay(input);
    expect(await python(EQUAL, input, output)).toEqual([..."ENZ"].map((end) => [`AZ.HSSP..HN${end}`, 112_500, true]));
  });
});

it.for(["az-2019-07-04", "california-1987-06-22"])(
  "%s is within a hundredth of ObsPy's resampling",
  async (name, test) => {
    const [python, input] = [obspy(test), sharedFile(test, `waveforms/quakes/${name}`)];
    const { output, stderr } = await replay(input);
    expect(stderr).toMatch(/resampled from [\d.]+ to 250 samples\/s/);
    const errors = Object.values(await python(RESAMPLED, input, output));
    expect(errors).toHaveLength(readdirSync(input).length);
    expect(Math.max(...errors)).toBeLessThan(0.01);
  },
);

it("the first seconds of every shared file replay exactly, unless it holds no signal", (test) => {
  const folder = join(sharedFile(test, "waveforms/manifest.json"), "..");
  const kinds = readdirSync(folder).filter((name) => name !== "manifest.json");
  const refused = [];
  // An earthquake's folder goes as one replay.
  for (const name of kinds.flatMap((kind) => readdirSync(join(folder, kind)).map((name) => join(kind, name)))) {
    try {
      const replay = readWaveforms(HOST_FILES, [join(folder, name)]);
      const { summary, failure } = runSystem("anza", { replay, limit: 3 * SECOND });
      expect(failure, name).toBeUndefined();
      expect(summary.samples.recorded, name).toBeGreaterThan(0);
    } catch (error) {
      if (!error.message.includes("it holds no samples")) throw error;
      refused.push(name);
    }
  }
  expect(refused).toEqual(Array(4).fill(expect.stringMatching(/text|detection|rt130_sr0/)));
});
