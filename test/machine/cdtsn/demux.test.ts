import { describe, expect, it } from "vitest";
import { Medium } from "../../../core/media.ts";
import { MemoryStore, readBytes } from "../../../core/storage.ts";
import { createVolume } from "../../../formats/volumes/open.ts";
import { CDTSN_TAPE } from "../../../machine/applications/cdtsn/tape.ts";
import { finish } from "../../support/systems.ts";
import {
  ask,
  at,
  diskOf,
  eventNames,
  exported,
  filesOf,
  guestTime,
  loadCdtsn,
  logOf,
  runCdtsn,
  sentFor,
  verticals,
} from "./support.ts";

// The LTA is made a quick one, since it must come down from where it starts before these will trigger.
const network = { station: [{ name: "OTT" }], filter: { lta: "10s" } };
const quiet = { network, traces: verticals(["OTT"], { seconds: 50 }), set: { "cdtsn.trailer": "15s" } };
const disturbed = (fault, set) => runCdtsn({ ...quiet, faults: [fault], set: { ...quiet.set, ...set } });

/** The class and the four bytes of the flag, from the first line of the log. */
function verdictOf(run) {
  const [, , , kind, flag] = logOf(run)[0].split(/ +/);
  return [kind, ...flag.match(/../g)];
}

describe("DEMUX", () => {
  it("logs an earthquake as a signal, with its largest count and its file", () => {
    const run = runCdtsn({ traces: verticals(["OTT"], { quakes: [15] }) });
    const largest = Math.max(...exported(run)[0].samples.map(Math.abs));
    const [id, time, name, kind, flag, peak, file] = logOf(run)[0].split(/ +/);
    expect([id, time, name, kind, Number(peak), file]).toEqual([
      "19880620.120015",
      "12:00:15",
      "OTT.SZ",
      "S",
      largest,
      "E00001.TSF",
    ]);
    expect(Number.parseInt(flag, 16)).toBeLessThan(15);
  });

  it("never sees a small spike, which TRIGGR has interpolated away", () => {
    const faults = [`spike@${at(40.5)},counts=2000`];
    const unguarded = { "drivers/cdtsn/triggr/tralg.mac": ["N1\t= ^F8.0", "N1\t= ^F8000.0"] };
    expect(runCdtsn({ ...quiet, faults }).summary.triggers).toHaveLength(0);
    expect(runCdtsn({ ...quiet, faults, edits: unguarded }).summary.triggers).toHaveLength(1);
  });

  it("flags a large spike as narrow and one-sided, and deletes it", () => {
    const run = disturbed(`spike@${at(40.2)},counts=100000`);
    expect(verdictOf(run).slice(0, 4)).toEqual(["N", "00", "3F", "1F"]);
    expect(eventNames(run)).toEqual([]);
    expect(run.report).toContain("1 event of noise deleted");
  });

  it("flags a trace as dead at 30 identical samples, and not at 29", () => {
    const traces = verticals(["OTT"], { quakes: [15] });
    const jammed = (samples) =>
      runCdtsn({ traces, faults: [`dead-trace@${at(12.001)}+${Math.round((samples * 1000) / 60)}ms,counts=99`] });
    expect(verdictOf(jammed(30)).slice(0, 2)).toEqual(["N", "01"]);
    expect(verdictOf(jammed(29)).slice(0, 2)).toEqual(["S", "00"]);
  });

  it("knows the daily calibration pulse, keeps it, and hears the station's id and supply", () => {
    const station = [{ name: "OTT", calibration: "12:00:40", id: 0xfe, supply: 13.2 }];
    const system = loadCdtsn({ ...quiet, network: { ...network, station } });
    expect(ask(system, "SHOW", 48)).toMatch(/OTT\.SZ +0 +60 +0 +2 +0 +0 +FE +13\.2/);
    const run = finish(system);
    expect(verdictOf(run)).toEqual(["C", "00", "00", "00", "0F"]);
    expect(eventNames(run)).toEqual(["E00001.CAL"]);
  });

  it("keeps noise when NOISE.DEL is absent, and the operator can switch that", () => {
    const fault = `dead-trace@${at(40)}`;
    expect(disturbed(fault).printed).toContain("event 1 was noise, and has been deleted");
    expect(eventNames(disturbed(fault, { "cdtsn.noise": "keep" }))).toEqual(["E00001.NOI"]);
    const system = loadCdtsn({ ...quiet, faults: [fault] });
    expect(ask(system, "NOISE KEEP", 5)).toContain("no NOISE.DEL");
    expect(eventNames(finish(system))).toEqual(["E00001.NOI"]);
  });

  it("keeps an event for its one good trigger", () => {
    const traces = verticals(["A", "B"], { quakes: [15] });
    const run = runCdtsn({ traces, faults: [`dead-trace@${at(17)}+1s,station=A`] });
    expect(new Set(logOf(run).map((line) => line.split(/ +/).slice(2, 4).join(" ")))).toEqual(
      new Set(["A.SZ N", "B.SZ S"]),
    );
    expect(eventNames(run)).toEqual(["E00001.TSF"]);
  });
});

describe("the disk", () => {
  const traces = verticals(["OTT"], { quakes: [15] });
  const copyOf = (system) => ({ du0: new Medium(new MemoryStore(readBytes(diskOf(system), 0, 1 << 20))) });

  function smallDisk(size, files = 0) {
    const store = new MemoryStore();
    const volume = createVolume(store, { size, segments: 4 });
    for (let number = 0; number < files; number++) volume.put(`F${number}`, new Uint8Array(512));
    return { du0: new Medium(store) };
  }

  it("serves another run, which numbers its events on, and adds to the log", () => {
    const second = runCdtsn({ traces, media: copyOf(runCdtsn({ traces })) });
    expect(eventNames(second)).toEqual(["E00001.TSF", "E00002.TSF"]);
    expect(logOf(second)).toHaveLength(2);
    expect(second.summary.events.map(({ file }) => file)).toEqual(["E00002.TSF"]);
  });

  it("has an event that one run left raw demultiplexed by the next", () => {
    const first = loadCdtsn({ traces });
    while (!eventNames(first).includes("E00001.RAW"))
      first.machine.run(Math.max(guestTime(20), first.machine.now + 2e7));
    expect(first.results("time").report.join()).toContain("1 event not finished");
    const second = runCdtsn({ traces: verticals(["OTT"], { seconds: 5 }), media: copyOf(first) });
    expect(eventNames(second)).toEqual(["E00001.TSF"]);
  });

  it("takes more files than a segment of its directory holds", () => {
    const media = smallDisk("2000", 60);
    const set = { "cdtsn.trailer": "600s" };
    const traces = verticals(["OTT"], { seconds: 80, quakes: [6] });
    const run = runCdtsn({ network: { ...network, filter: {}, longest: "10s" }, traces, set, media });
    const highestSegment = readBytes(diskOf(run), 6 * 512 + 4, 1)[0];
    expect([highestSegment, filesOf(run).size]).toEqual([2, 60 + 2 + 9]);
    expect(exported(run).reduce((sum, { samples }) => sum + samples.length, 0)).toBe(79 * 60 + 1);
  });

  it("when it is full, loses the event and says so", () => {
    const run = runCdtsn({ traces, media: smallDisk("300") });
    expect(run.printed).toContain("TRIGGR: no room on the disk");
    expect([run.stop, run.report]).toEqual(["done", expect.stringContaining("the disk was full")]);
  });

  it("when it is nearly full, is rid of noise by CULLEV, and not of signals", () => {
    const longer = verticals(["OTT"], { seconds: 65, quakes: [8, 45] });
    const run = runCdtsn({ traces: longer, media: smallDisk("800"), faults: [`dead-trace@${at(10)}`] });
    expect(run.printed).toMatch(/event 1 is noise.*CULLEV: event 1 has been deleted.*nearly full/s);
    expect(eventNames(run)).toEqual(["E00002.TSF"]);
    expect([...filesOf(run).keys()]).toContain("LINQAL.DAT");
  });

  it("when a write fails, leaves a gap in the event, and no stale samples", () => {
    const traces = verticals(["OTT"], { seconds: 45, quakes: [15] });
    const run = runCdtsn({ traces, set: { "cdtsn.trailer": "15s" }, faults: [`missing-memory@${at(18.5)}+1s`] });
    expect(run.printed).toContain("DU0: I/O error");
    const [before, after] = exported(run);
    expect(Math.round((after.start - before.start) / 1e6) - before.samples.length / 60).toBe(1);
    for (const piece of [before, after]) expect([...piece.samples]).toEqual(sentFor(piece, traces));
  });

  it("is refused if it is not RT-11's", () => {
    const media = { du0: new Medium(new MemoryStore(new Uint8Array(8192).fill(7))) };
    expect(() => loadCdtsn({ media })).toThrow(/du0 is not an RT-11 volume; attach one made by/);
  });
});

describe("the tape", () => {
  const traces = verticals(["A", "B"], { seconds: 50, quakes: [8, 35] });
  const piecesOn = (tape, warn) => [...CDTSN_TAPE.pieces(new MemoryStore(tape), { file: "t.tap", raw: true, warn })];

  it("takes each event as it is filed, if asked to", () => {
    const run = runCdtsn({ traces, set: { "cdtsn.tape": true } });
    expect(piecesOn(run.tape)).toEqual(exported(run));
    expect(CDTSN_TAPE.describe(new MemoryStore(run.tape), "t.tap")[1]).toMatch(
      /19880620\.120008 .* by A\.SZ and B\.SZ/,
    );

    const warnings = [];
    expect(piecesOn(run.tape.subarray(0, -3000), (text) => warnings.push(text))).toHaveLength(2);
    expect(warnings[0]).toContain("not a whole one");
  });

  it("takes those that the operator SAVEs, in any order", () => {
    const system = loadCdtsn({ traces });
    expect(ask(system, "SAVE 2", 49)).toBe("E00002.TSF is on the tape");
    ask(system, "SAVE");
    const run = finish(system);
    expect(piecesOn(run.tape)).toEqual(exported(run));
  });
});
