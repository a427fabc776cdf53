import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { MemoryStore } from "../../../core/storage.ts";
import { readSheet, writeSheet } from "../../../formats/fasdig/track-sheet.ts";
import { FASDIG_TAPE } from "../../../machine/applications/fasdig/recording.ts";
import { ROOT } from "../../support/places.ts";

/** One pick of a ramp that is 100,000 at noon and rises by 100 a second, digitized at 50 samples a second. */
const STORED = gunzipSync(Buffer.from(readFileSync(`${ROOT}/test/fixtures/fasdig-1.tap.gz.base64`, "utf8"), "base64"));

function decode(bytes) {
  const warnings = [];
  const tape = new MemoryStore(new Uint8Array(bytes));
  const pieces = [...FASDIG_TAPE.pieces(tape, { file: "a.tap", raw: false, warn: (text) => warnings.push(text) })];
  return { pieces, warnings, listing: FASDIG_TAPE.describe(tape, "a.tap").join("\n") };
}

describe("a FASDIG tape", () => {
  it("of layout 1 still opens, with its times and rate in the analog tape's own time", () => {
    const { pieces, warnings, listing } = decode(STORED);
    const [{ id, start, sampleRate, samples }] = pieces;
    expect([id, start, sampleRate, warnings]).toEqual(["XX.RAMP..HHZ", Date.UTC(1988, 4, 10, 12, 0, 5) * 1000, 50, []]);
    expect([...samples]).toEqual(Array.from({ length: 1000 }, (_, n) => 100_500 + 2 * n));
    expect(listing).toMatch(
      /1 channel at 50 samples a second[\s\S]*Pick 1: 1988-05-10T12:00:05.000000Z, 20 s in 1 record/,
    );
  });

  it("from a later release is refused", () => {
    expect(() => decode(STORED.with(4 + 6, 2))).toThrow(/^a.tap: this tape has version 2/);
  });

  it("with no date says which year it assumes", () => {
    const { pieces, warnings } = decode(STORED.with(STORED.indexOf("DATE="), 0));
    expect([new Date(pieces[0].start / 1000).getUTCFullYear(), warnings[0]]).toEqual([
      1984,
      expect.stringContaining("1984"),
    ]);
  });

  it("that is cut short says so", () => {
    expect(decode(STORED.subarray(0, -100)).listing).toMatch(/not closed[\s\S]*the file ends inside the record/);
  });

  it("that is mutated is read or refused", () => {
    const random = new Random(3);
    const counts = new Set();
    for (let round = 0; round < 200; round++) {
      const place = round % 2 ? random.below(30) : 1040 + random.below(120);
      try {
        counts.add(decode(STORED.with(place, random.below(256))).pieces.length);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    expect([...counts]).toEqual(expect.arrayContaining([0, 1]));
  });
});

describe("a track sheet", () => {
  it("carries any id, in characters that RT-11 leaves alone", () => {
    const note = { id: "É!.@;/=..H Z", offset: -1.5e-7, scale: 2 ** -30 };
    const text = writeSheet({ tracks: [undefined, note] });
    expect([/^[\w.%=/;-]+$/.test(text), readSheet(text).tracks[1]]).toEqual([true, note]);
  });
});
