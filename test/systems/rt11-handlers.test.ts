import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { UserError } from "../../core/errors.ts";
import { Medium } from "../../core/media.ts";
import { Random } from "../../core/random.ts";
import { MemoryStore, readBytes } from "../../core/storage.ts";
import { MILLISECOND } from "../../core/time.ts";
import { openVolume } from "../../formats/volumes/open.ts";
import { waveformWriter } from "../../formats/waveforms/write.ts";
import { wordsOf } from "../../formats/words.ts";
import { pdp11 } from "../support/command.ts";
import { converse, RT11_READY, rt11Dialogue, SLOW } from "../support/guests.ts";
import { mediaFile, ROOT, scratchFolder } from "../support/places.ts";
import { runSystem } from "./rt11-support.ts";

const request = (fields) => ({ function: "read", unit: 0, block: 0, wait: true, ...fields });
const statuses = (run) => run.outcomes().map(({ statusName }) => statusName);
const fileOn = (path, name) =>
  openVolume(new MemoryStore(readFileSync(path)), path)
    .files.find((file) => file.name === name)
    .read();

/** Sample n of channel c is 1000 c + n, for two minutes from noon. */
const NOON = Date.UTC(1988, 4, 10, 12) * 1000;
const RAMPS = [..."ZNE"].map((component, channel) => ({
  id: `XX.RAMP..HH${component}`,
  start: NOON,
  sampleRate: 250,
  samples: Int32Array.from({ length: 30_000 }, (_, n) => 1000 * channel + n),
}));
const BUFFER_WORDS = 4 + 3 * 128;

/** Checks a buffer against its own time stamp, and gives that in milliseconds after noon. */
function expectRamps(words) {
  const digits = [...words.subarray(0, 3)].map((word) => word.toString(16).padStart(4, "0")).join("");
  expect(digits.slice(0, 6)).toBe("131120");
  const first = (60_000 * Number(digits[6]) + Number(digits.slice(7))) / 4;
  for (const [channel, { samples }] of RAMPS.entries()) {
    expect([...words.subarray(4 + 128 * channel).subarray(0, 125)]).toEqual([...samples.subarray(first, first + 125)]);
  }
  return 4 * first;
}

function expectBlockRoundTrip(files) {
  const data = Uint8Array.from({ length: 512 }, (_, i) => 7 * i + 1);
  const disk = new Medium(new MemoryStore(new Uint8Array(4872 * 512)));
  const at = (fields) => request({ device: "RK", unit: 1, block: 1234, bytes: 512, ...fields });
  const requests = [at({ function: "write", data }), at({}), at({ block: 5000 }), at({ unit: 2 }), at({ bytes: 2 })];
  const run = runSystem("rt11", files, { programs: Object.keys(files), requests, media: { rk1: disk } });
  expect(statuses(run)).toEqual(["success", "success", "hard error", "hard error", "success"]);
  expect([run.outcomes()[1].data, readBytes(disk, 1234 * 512, 512)]).toEqual([data, data]);
}

describe("an RK handler", () => {
  it("of ours writes and reads back a block", () => expectBlockRoundTrip({}));

  it.for(["rt11-v5.dsk", "rt11-v4.dsk"])("of DEC's, from %s, does the same", (image, test) => {
    expectBlockRoundTrip({ "RK.SYS": fileOn(mediaFile(test, image), "RK.SYS") });
  });

  it("that is mutated is refused, or runs", () => {
    const { program } = runSystem("rt11", {}, { limit: 0 });
    const start = program.symbols.find(({ name }) => name === "RKSTRT").value - 512;
    const clean = program.segments.find(({ address }) => address === start).bytes;
    const random = new Random(5);
    const outcomes = new Set();
    for (let round = 0; round < 20; round++) {
      const bytes = clean.slice(0, round % 7 ? undefined : 1 + random.below(clean.length));
      bytes[[0o52, 0o176, 0o1000][round % 3] + random.below(8)] = random.below(256);
      const options = { programs: ["RK.SYS"], requests: [request({ bytes: 2 })], limit: MILLISECOND };
      try {
        outcomes.add(typeof runSystem("rt11", { "RK.SYS": bytes }, options).stop);
      } catch (error) {
        outcomes.add(error instanceof UserError ? "refused" : error);
      }
    }
    expect([...outcomes].sort()).toEqual(["refused", "string"]);
  });
});

describe("the DTI-11B handler", () => {
  const read = (fields) => request({ bytes: 2 * BUFFER_WORDS, wait: false, ...fields });
  const runReads = (requests, options) =>
    runSystem(
      "rt11",
      {},
      {
        set: { "dti.stations": 1, "clock.start": "1988-05-10T12:00:00Z" },
        replay: { traces: RAMPS },
        requests,
        ...options,
      },
    );
  const times = (run) => run.outcomes().map(({ data }) => expectRamps(wordsOf(data)));

  it("fills queued buffers without a break, and stamps each with its time", () => {
    expect(times(runReads([read(), read(), read(), read()]))).toEqual([500, 1000, 1500, 2000]);
  });

  it("starts again at a later swap if the queue ran dry", () => {
    expect(times(runReads([read({ wait: true }), read()]))).toEqual([500, 1500]);
  });

  it("tells the buffer's shape", () => {
    const set = { "dti.slots": 250, "dti.stations": 10 };
    const [{ data }] = runSystem("rt11", {}, { set, requests: [request({ function: 0o377, bytes: 8 })] }).outcomes();
    expect([...wordsOf(data)]).toEqual([250, 256, 30, 15368 / 2]);
  });

  it("rejects a short buffer, a write and an odd address, each in its turn", () => {
    const run = runReads([read(), read({ bytes: 100 }), read({ function: "write" }), read({ offset: 1 }), read()]);
    expect(statuses(run)).toEqual(["success", "hard error", "hard error", "hard error", "success"]);
  });

  it("marks the samples that never came", () => {
    const [{ data }] = runReads([read()], { faults: ["dropout@700ms+100ms"] }).outcomes();
    expect(
      wordsOf(data)
        .subarray(4, 129)
        .filter((word) => word === 0o100000),
    ).toHaveLength(25);
  });

  it("fails the buffer that an overrun spoils, and goes on", () => {
    const run = runReads([read(), read(), read()], { faults: ["bus-hog@1.2s+20ms"] });
    expect(statuses(run)).toEqual(["success", "hard error", "success"]);
    expect(expectRamps(wordsOf(run.outcomes()[2].data))).toBe(1500);
  });

  it("tells the checks which buffers its board may fill", () => {
    const run = runReads([read(), read(), read()], { limit: 1200 * MILLISECOND });
    const [, ...unfinished] = run.outcomes().map(({ address }) => ({ address, bytes: 2 * BUFFER_WORDS }));
    expect([run.buffersOf("dti").slice(1), run.buffersOf("tape")]).toEqual([unfinished, undefined]);
  });

  it("feeds the example program", () => {
    const lines = runSystem("rt11", {}, { set: { "dti.stations": 1 } }).printed.split("\n");
    expect([lines.length, lines[19]]).toEqual([21, expect.stringMatching(/^day 131 12:00:10\.000 {2}\*+$/)]);
  });

  const KEEP = `
        .MCALL  .QSET,.LOOKUP,.ENTER,.READ,.WAIT,.WRITW,.CLOSE,.EXIT
START:  .QSET   #QUEUE,#6
        .ENTER  #AREA,#1,#FILE,#12.
        .LOOKUP #AREA,#0,#DEVICE
        MOV     #BUFFER,R1
10$:    .READ   #AREA,#0,R1,#${BUFFER_WORDS}.,#0
        ADD     #2000,R1
        CMP     R1,#BUFFER+<6*2000>
        BLO     10$
        .WAIT   #0
        .WRITW  #AREA,#1,#BUFFER,#6*1000,#0
        .CLOSE  #1
        .EXIT
DEVICE: .RAD50  /DI          /
FILE:   .RAD50  /DK KEPT  DAT/
AREA:   .BLKW   10
QUEUE:  .BLKW   100
BUFFER: .BLKW   6*1000
        .END    START`;

  it.for(["RT11FB", "RT11SJ"])("delivers the same samples under DEC's %s", SLOW, async (monitor, test) => {
    const folder = scratchFolder();
    const [system, work, replay] = ["system.dsk", "work.dsk", "ramps.mseed"].map((name) => join(folder, name));
    writeFileSync(system, readFileSync(mediaFile(test, "rt11-v5.dsk")));
    writeFileSync(join(folder, "keep.mac"), KEEP);
    await pdp11(["disk", "create", work, join(ROOT, "drivers/rt11/handlers/di.mac"), join(folder, "keep.mac")]);
    const writer = waveformWriter(replay, () => (bytes) => appendFileSync(replay, bytes));
    for (const trace of RAMPS) writer.add(trace);
    writer.finish();

    const commands = ["ASSIGN RK1 DK", "MACRO DI", "LINK/NOBITMAP/EXECUTE:SY:DI.SYS DI", "MACRO KEEP", "LINK KEEP"];
    const dialogue = [
      [RT11_READY["rt11-v5.dsk"]],
      ["\\n.", `BOOT ${monitor}`],
      [`RT-11${monitor.slice(-2)}`],
      [RT11_READY["rt11-v5.dsk"]],
      ...rt11Dialogue([...commands, "INSTALL DI", "LOAD DI", "RUN KEEP"]),
    ];
    const set = ["dti.board=dti-11b", "dti.stations=1", "toy.board=gt-368", "clock.start=1988-05-10T12:00:00Z"];
    const args = ["--attach", `rk1=${work}`, "--write", "--replay", replay, ...set.flatMap((each) => ["--set", each])];
    await converse(system, dialogue, { args });

    const kept = wordsOf(fileOn(work, "KEPT.DAT"));
    const times = [0, 1, 2, 3, 4, 5].map((index) => expectRamps(kept.subarray(512 * index)));
    expect(times.map((time) => time - times[0])).toEqual([0, 500, 1000, 1500, 2000, 2500]);
  });
});
