import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pdp11 } from "../support/command.ts";
import { scratchFolder } from "../support/places.ts";

function folderWith(content) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "in.csv"), content);
  return { cwd };
}

describe("pdp11 waveform info", () => {
  it("describes a file, and what it exports reads the same", async () => {
    const place = folderWith("HNZ\n5\n-7\n9\n");
    const flags = ["--sample-rate", "0,5 Hz", "--start-time", "1988-05-10 12:00", "--export", "out.mseed"];
    expect((await pdp11(["waveform", "info", "in.csv", ...flags], place)).stdout).toContain("1 channel, 3 samples");
    await pdp11(["waveform", "info", "out.mseed", "--json", "out.json"], place);
    expect(JSON.parse(readFileSync(join(place.cwd, "out.json"), "utf8"))).toEqual({
      traces: [
        { id: "...HNZ", start: "1988-05-10T12:00:00.000000Z", sampleRate: 0.5, count: 3, sum: 7, min: -7, max: 9 },
      ],
    });
  });

  it("spells out a control sequence in an id", async () => {
    const { stdout } = await pdp11(["waveform", "info", "in.csv"], folderWith("t,\x1bcA\n0,1\n1,2\n"));
    expect(stdout).toContain(".\\x1bCA..");
  });

  it("refuses a foreign file in one line", async () => {
    const { code, stderr } = await pdp11(["waveform", "info", "in.csv"], folderWith("Dear Sir,\n"));
    expect(code).toBe(2);
    expect(stderr).toMatch(/^error: in.csv: this is not a seismogram.*\n$/);
  });
});
