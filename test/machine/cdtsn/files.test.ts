import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { UserError } from "../../../core/errors.ts";
import { memoryFiles } from "../../../core/files.ts";
import { Medium } from "../../../core/media.ts";
import { Random } from "../../../core/random.ts";
import { MemoryStore } from "../../../core/storage.ts";
import { readLongPeriodFile } from "../../../formats/cdtsn/long-period-file.ts";
import { openVolume } from "../../../formats/volumes/open.ts";
import { readWaveforms } from "../../../formats/waveforms/read.ts";
import { BUNDLED_FILES } from "../../../machine/bundled.ts";
import { Debugger } from "../../../workbench/debugger/debugger.ts";
import { complete } from "../../../workbench/debugger/history.ts";
import { explain, plotsFor } from "../../../workbench/explain/explain.ts";
import { pdp11 } from "../../support/command.ts";
import { ROOT, scratchFolder } from "../../support/places.ts";
import { finish } from "../../support/systems.ts";
import { at, eventNames, ground, guestTime, loadCdtsn, runCdtsn, sentFor, verticals } from "./support.ts";

describe("a disk of layout 1", () => {
  const stored = gunzipSync(Buffer.from(readFileSync(`${ROOT}/test/fixtures/cdtsn-1.dsk.gz.base64`, "utf8"), "base64"));
  const traces = [ground("XX.OTT..SHZ", { quakes: [15] }), ground("GAC.LZ", { rate: 1 })];
  const file = (wanted) =>
    openVolume(new MemoryStore(stored), "old.dsk")
      .files.find(({ name }) => name === wanted)
      .read();
  const read = (bytes) => readWaveforms(memoryFiles({ event: bytes }), ["event"]).traces;

  it("gives back its event and its long-period data", () => {
    const pieces = [...read(file("E00001.TSF")), ...readLongPeriodFile(file("GAC172.SRO"), "day")];
    expect(pieces.map(({ samples }) => samples.length)).toEqual([13 * 60, 30]);
    for (const piece of pieces) expect([...piece.samples]).toEqual(sentFor(piece, traces));
  });

  it("takes more events", () => {
    const run = runCdtsn({ traces: traces.slice(0, 1), media: { du0: new Medium(new MemoryStore(stored)) } });
    expect(eventNames(run)).toEqual(["E00001.TSF", "E00002.TSF"]);
  });

  it("has an event that is refused plainly if it is damaged, or from a later release", () => {
    expect(() => read(file("E00001.TSF").subarray(0, 5000))).toThrow("event: this is not a whole event file");
    expect(() => read(file("E00001.TSF").with(96, 2))).toThrow("from a later release");
    const random = new Random(1);
    for (let trial = 0; trial < 300; trial++) {
      const place = [0, 2048, 4096][random.below(3)] + random.below(160);
      try {
        read(file("E00001.TSF").with(place, random.below(256)));
      } catch (error) {
        expect(error, `byte ${place}`).toBeInstanceOf(UserError);
      }
    }
  });
});

it("--out keeps the log, the helicorders, each event, and a disk that the disk commands read", async () => {
  const cwd = scratchFolder();
  const { code, stdout } = await pdp11(
    ["boot", "cdtsn", "--set", "cdtsn.network=sltn", "--set", "cdtsn.length=90s", "--out", "run"],
    { cwd },
  );
  const text = (name) => readFileSync(join(cwd, "run", name), "utf8");
  expect([code, text("console.log")]).toEqual([0, stdout.replaceAll("\r", "")]);
  expect(readdirSync(join(cwd, "run", "events"))).toEqual(
    ["mseed", "svg"].map((type) => `E00001-19880620T120115-signal.${type}`),
  );
  expect(text("detections.log")).toMatch(/SU1\.SZ +S .* E00001\.TSF/);
  expect(text("helicorder.svg").match(/<path /g)).toHaveLength(3 * 2);
  const { stop, triggers } = JSON.parse(text("summary.json"));
  expect([stop, triggers[0]]).toEqual([
    "done",
    { id: "XX.SU1..SHZ", on: "1988-06-20T12:01:15.000000Z", off: expect.any(String) },
  ]);

  expect((await pdp11(["disk", "get", "run/cdtsn.dsk", "E00001.TSF"], { cwd })).code).toBe(0);
  const read = (path) =>
    readWaveforms(memoryFiles({ file: readFileSync(join(cwd, path)) }), ["file"]).traces.map(
      ({ id, start, samples }) => [id, start, [...samples]],
    );
  expect(read("run/events/E00001-19880620T120115-signal.mseed")).toEqual(read("E00001.TSF"));
});

describe("going back", () => {
  const load = () => loadCdtsn({ traces: verticals(["A", "B"], { quakes: [8] }), faults: [`line-cut@${at(10)}+1s`] });
  const outcome = (system) => [
    finish(system).summary,
    Array.from(system.products(), ({ content }) => createHash("sha1").update(content).digest("hex")),
  ];

  it("to a snapshot gives the same run again", () => {
    const system = load();
    system.machine.run(guestTime(9.5));
    const snapshot = system.machine.snapshot();
    const first = outcome(system);
    system.machine.restore(snapshot);
    expect(outcome(system)).toEqual(first);
  });

  it("in another run, ends when that run is meant to", () => {
    const options = { network: { station: [{ name: "A" }] }, set: { "cdtsn.length": "8s" } };
    const [endless, short] = [loadCdtsn({ ...options, duration: guestTime(2) }), loadCdtsn(options)];
    endless.machine.run(guestTime(2));
    short.machine.restore(endless.machine.snapshot(true));
    expect(finish(short, guestTime(10)).stop).toBe("done");
  });

  it.each([
    ["second", "wake SECBLD"],
    ["tick", "Is the second over?"],
    ["mark", "What has piled up is of no known time"],
    ["trigger", "A new trigger"],
  ])("lets explain tell the story of a %s", (name, comment) => {
    const debug = new Debugger(load());
    const plot = plotsFor(debug).find((each) => each.name === name);
    const { steps } = complete(explain(debug, { files: BUNDLED_FILES, plot }));
    expect(steps.map(({ text }) => text).join("\n")).toContain(comment);
  });
});
