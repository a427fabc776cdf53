import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { parseInstant } from "../../../core/calendar.ts";
import { UserError } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { MemoryStore } from "../../../core/storage.ts";
import { AnzaReader } from "../../../formats/anza/reader.ts";
import { ANZA_TAPE } from "../../../machine/applications/anza/recording.ts";
import { decode } from "../../machine/anza/support.ts";
import { pdp11 } from "../../support/command.ts";
import { ROOT, scratchFolder } from "../../support/places.ts";
import { write } from "../waveforms/support.ts";

/**
 * Version 1, which every release must read. Two ramps of 150 samples cross into 1988 in four buffers of 50 slots.
 * One has had an offset removed, and a dropout took samples 100 to 104.
 */
const TAPE = new Uint8Array(Buffer.from(readFileSync(join(ROOT, "test/fixtures/anza-1.tap.base64"), "utf8"), "base64"));
const FIRST_SAMPLE = parseInstant("1987-12-31T23:59:59.700Z");
const RAMPS = { "XX.FIX..HHZ": (index) => index - 75, "XX.FIX..HHN": (index) => 100_000 + 3 * index };

/** SIMH puts a record's length before and after it. */
const FRAMED_BUFFER = 4 + 0o34 + 3 * 128 + 4;
const TWO_MARKS = 8;
const startOfBuffer = (number) => TAPE.length - TWO_MARKS - (4 - number) * FRAMED_BUFFER;
const spliced = (...parts) => new Uint8Array(Buffer.concat(parts));

function runsOf(...spans) {
  return spans.flatMap(([from, to]) =>
    Object.entries(RAMPS).map(([id, ramp]) => {
      const samples = Array.from({ length: to - from }, (_, index) => ramp(from + index));
      return { id, start: FIRST_SAMPLE + 4000 * from, sampleRate: 250, samples };
    }),
  );
}

function expectRuns(tape, spans, warnings) {
  const found = decode(tape);
  expect(found.runs.toSorted((one, other) => one.start - other.start)).toEqual(runsOf(...spans));
  expect(found.warnings).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
}

const WHOLE = [
  [0, 100],
  [105, 150],
];

describe("an Anza tape", () => {
  it("of version 1 opens whole", () => {
    expectRuns(TAPE, WHOLE, []);
  });

  it("that was cut short gives what lies before the cut", () => {
    expectRuns(TAPE.subarray(0, startOfBuffer(2) + 100), [[0, 75]], [/what lies before that has been read/]);
  });

  it("that lacks a record says so", () => {
    const tape = spliced(TAPE.subarray(0, startOfBuffer(1)), TAPE.subarray(startOfBuffer(2)));
    expectRuns(tape, [[0, 25], [75, 100], WHOLE[1]], [/1 buffer did not reach the tape/]);
  });

  it("with a record written twice uses it once", () => {
    expectRuns(spliced(TAPE.subarray(0, startOfBuffer(2)), TAPE.subarray(startOfBuffer(1))), WHOLE, []);
  });

  it("from a later release is refused", () => {
    expect(() => decode(TAPE.with(8, 2))).toThrow(/test\.tap: this tape has version 2 .* upgrade pdp11/);
  });

  it("can be read while it is written", () => {
    const store = new MemoryStore();
    const reader = new AnzaReader(store);
    const starts = [];
    for (let at = 0; at < TAPE.length; at += 97) {
      store.write(at, TAPE.subarray(at, at + 97));
      for (const { start } of reader.buffers(true)) starts.push((start - FIRST_SAMPLE) / 1000);
    }
    expect(starts).toEqual([-100, 100, 300, 500]);
  });

  it("with any damage gives a result or a clear error, and exports", () => {
    const random = new Random(88414);
    let samples = 0;
    for (let mutant = 0; mutant < Number(process.env.PDP11_MUTANTS ?? 400); mutant++) {
      const bytes = [...TAPE];
      for (let edits = 1 + random.below(4); edits > 0; edits--) {
        const header = random.below(2)
          ? random.below(startOfBuffer(0))
          : startOfBuffer(random.below(4)) + random.below(32);
        const kind = random.below(12);
        if (kind === 0) bytes.length = Math.min(header, bytes.length);
        else if (kind === 1) bytes.splice(header, 1 + random.below(8));
        else bytes[header] = kind < 6 ? random.below(256) : "\0\xff\x80019e-% \n".charCodeAt(random.below(11));
      }
      const tape = Uint8Array.from(bytes);
      try {
        ANZA_TAPE.describe(new MemoryStore(tape), "test.tap");
        const pieces = decode(tape).runs.map((run) => ({ ...run, samples: Float64Array.from(run.samples) }));
        expect(pieces.every((piece) => piece.samples.every(Number.isFinite))).toBe(true);
        samples += pieces.length;
        write(["a.mseed", "a.sac", "a.csv", "a.svg"][mutant % 4], pieces);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
    expect(samples).toBeGreaterThan(0);
  });
});

describe("the tape command", () => {
  function inFolder(files) {
    const cwd = scratchFolder();
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    return { run: (...args) => pdp11(["tape", ...args], { cwd }), at: (name) => join(cwd, name) };
  }

  it("lists a tape, and exports one that is compressed", async () => {
    const { run, at } = inFolder({ "a.tap": TAPE, "a.tap.gz": gzipSync(TAPE) });
    const [listed, exported] = await Promise.all([run("list", "a.tap"), run("export", "a.tap.gz", "-o", "a.csv")]);
    expect(listed.stdout).toMatch(/4 buffers, from 1987-12-31T23:59:59\.6.*XX\.FIX\.\.HHN +0\.1 +145 +100224/s);
    expect(exported.stderr).toBe("Wrote 290 samples of 2 channels to a.csv.\n");
    expect(readFileSync(at("a.csv"), "utf8")).toContain("XX.FIX..HHN,1988-01-01T00:00:00.000000Z,100225");
  });

  it("names a file that will not do, and leaves the output as it was", async () => {
    const label = TAPE.subarray(0, startOfBuffer(0));
    const { run, at } = inFolder({ "empty.tap": "", "text.tap": "Not a tape", "label.tap": label, "out.csv": "old" });
    const causes = {
      "absent.tap": "no such file",
      "empty.tap": "empty",
      "text.tap": "not a tape",
      "label.tap": "no samples",
    };
    for (const [name, cause] of Object.entries(causes)) {
      const { code, stderr } = await run("export", name, "-o", "out.csv", "-o", "new.svg");
      expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(`^error: ${name}: .*${cause}.*\n$`) });
    }
    expect([readFileSync(at("out.csv"), "utf8"), existsSync(at("new.svg"))]).toEqual(["old", false]);
  });
});
