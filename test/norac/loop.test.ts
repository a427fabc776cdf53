import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { InputError, UserError } from "../../core/errors.ts";
import { memoryFiles } from "../../core/files.ts";
import { Random } from "../../core/random.ts";
import { MemoryStore, readBytes } from "../../core/storage.ts";
import { toLatin1 } from "../../core/text.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import { decodeBlock, encodeBlock } from "../../norac/block.ts";
import { Archiver } from "../../norac/todisk/archiver.ts";
import { Loop } from "../../norac/todisk/loop.ts";
import { SdsWriter } from "../../norac/todisk/sds.ts";
import { readWindow } from "../../norac/todisk/window.ts";
import { MUTANTS, mutate } from "../support/mutate.ts";
import { ROOT } from "../support/places.ts";
import { blankLoop, blockAt, counting, entriesOf, NOON, NOON_SECOND, runsOf } from "./support.ts";

const append = (loop, second, ...rest) => loop.append(second, encodeBlock(blockAt(second, ...rest), true));
const secondsIn = (loop, from) => entriesOf(loop, from).map(({ second }) => second);

/** Every kind of field and of sample. The fixture holds it at each of three seconds. */
function variedBlock(second) {
  const piece = (channel, offset, sampleRate, samples) => ({
    id: `NO.NRA0..${channel}`,
    start: 1e6 * second + offset,
    sampleRate,
    samples,
  });
  return {
    second,
    clockLost: true,
    troubles: [{ port: "NRA0", kinds: ["missing", "damaged"] }],
    pieces: [
      piece("SHZ", 0, 40, Int32Array.from(counting(-7, 40))),
      piece("SHN", 25_000, 40, new Int32Array(39)),
      piece("SHE", 1, 4, Int32Array.of(-(2 ** 31), 2 ** 31 - 1)),
      piece("BHZ", 999_999, 19.99, Float32Array.of(0.5)),
      piece("LHZ", 500_000, 1, Float64Array.of(Math.PI)),
    ],
  };
}

describe("a block", () => {
  it.each([true, false])("is read back whole, with compress = %s", (compress) => {
    expect(decodeBlock(encodeBlock(variedBlock(-5), compress))).toEqual(variedBlock(-5));
  });

  it("gives a result or a clear error when it is damaged", () => {
    const random = new Random(1);
    const bytes = encodeBlock(variedBlock(NOON_SECOND), true);
    let results = 0;
    for (let mutant = 0; mutant < 10 * MUTANTS; mutant++) {
      try {
        const block = decodeBlock(mutate(bytes, random));
        new SdsWriter(memoryFolder()).add(block);
        results++;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
    expect(results).toBeGreaterThan(0);
  });
});

describe("the disk loop", () => {
  it("keeps its size, overwrites its oldest blocks, and is read by time", () => {
    const { store, loop } = blankLoop(65_536);
    const slow = loop.readFrom();
    for (const second of counting(0, 1000)) append(loop, 2 * second);
    const held = secondsIn(loop);
    expect(store.length).toBe(65_536);
    expect(held).toEqual(counting(0, held.length).map((index) => loop.oldest + 2 * index));
    expect([held.at(-1), held.length]).toEqual([1998, loop.blockCount]);
    expect(held.length * (28 + encodeBlock(blockAt(0), true).length)).toBeGreaterThan(0.75 * 65_536);
    for (const from of [0, held[0] + 1, held[50], 1997, 1999])
      expect(secondsIn(loop, from)).toEqual(held.filter((second) => second >= from));
    expect([slow.next().second, slow.lost]).toEqual([held[0], 1000 - held.length]);

    const window = [...readWindow(loop, { patterns: ["NRB1"], from: 1996.5e6, to: 1998.1e6 }, () => {})];
    expect(window.map(({ pieces }) => pieces.map(({ id, samples }) => [id, samples.length]))).toEqual([
      [["NO.NRB1..SHZ", 20]],
      [["NO.NRB1..SHZ", 4]],
    ]);
  });

  it("reopens with every block that it had stored, and no torn one, after each of 100 crashes within a write", () => {
    const random = new Random(100);
    const { store } = blankLoop(32_768);
    const sizeOf = (second) => [undefined, 1 + ((second * 7) % 60)];
    let [next, oldest] = [0, 0];
    for (let crash = 0; crash < 100; crash++) {
      let allowed = random.below(6000);
      const failing = {
        read: (offset, into) => store.read(offset, into),
        write(offset, bytes) {
          // A disk may also write the end of a request before its start.
          const from = allowed < bytes.length && crash % 3 === 0 ? bytes.length - allowed : 0;
          store.write(offset + from, bytes.subarray(from, from + allowed));
          allowed -= bytes.length;
          if (allowed < 0) throw new Error("killed");
        },
      };
      const loop = new Loop(failing);
      expect(() => {
        for (; ; next++) append(loop, next, ...sizeOf(next));
      }).toThrow("killed");

      const reopened = new Loop(store);
      const entries = entriesOf(reopened);
      // Only the oldest track can have been touched, and that only to make room.
      const safe = entriesOf(loop).filter(({ track }, _, all) => track !== all[0].track || !loop.hasWrapped);
      expect(entries.map(({ second }) => second)).toEqual(
        expect.arrayContaining(counting(safe[0]?.second ?? next, next - (safe[0]?.second ?? next))),
      );
      for (const { second, block } of entries)
        expect(Buffer.compare(block, encodeBlock(blockAt(second, ...sizeOf(second)), true))).toBe(0);
      expect(reopened.newest ?? -1).toBeGreaterThanOrEqual(next - 1);
      expect(entries.length).toBeGreaterThanOrEqual(Math.min(next, 50));
      [next, oldest] = [(reopened.newest ?? -1) + 1, reopened.oldest];
    }
    expect(oldest).toBeGreaterThan(500);
  });

  it("loses only the blocks that damage touches", () => {
    const { store, loop } = blankLoop(65_536);
    for (const second of counting(0, 20)) append(loop, second);
    const entries = entriesOf(loop);
    for (const index of [0, 8, 17]) store.write(entries[index].offset + 9, Uint8Array.of(0xff));
    const reopened = new Loop(store);
    append(reopened, 20);
    expect(secondsIn(reopened)).toEqual(counting(0, 21).filter((second) => ![0, 8, 17].includes(second)));
  });

  it("gives only true blocks, or a clear error, whatever the damage", () => {
    const random = new Random(2);
    const { store, loop } = blankLoop(16_384);
    for (const second of counting(0, 40)) append(loop, second);
    let found = 0;
    for (let mutant = 0; mutant < MUTANTS; mutant++) {
      try {
        for (const { second, block } of entriesOf(new Loop(new MemoryStore(mutate(readBytes(store), random))))) {
          expect(Buffer.compare(block, encodeBlock(blockAt(second), true))).toBe(0);
          found++;
        }
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
    expect(found).toBeGreaterThan(MUTANTS);
  });

  it("opens as version 1 wrote it", () => {
    const fixture = readFileSync(join(ROOT, "test", "fixtures", "norac-1.loop.gz.base64"), "latin1");
    const loop = new Loop(new MemoryStore(gunzipSync(Buffer.from(fixture, "base64"))));
    expect(entriesOf(loop).map(({ block }) => decodeBlock(block))).toEqual(counting(NOON_SECOND, 3).map(variedBlock));
  });

  it.each([
    ["NORAC disk loop, version 2, in some new way", "from a later release; upgrade pdp11"],
    ["a letter home", "this is not a NORAC disk loop"],
  ])("refuses %j", (text, complaint) => {
    expect(() => new Loop(new MemoryStore(toLatin1(text)))).toThrow(complaint);
  });

  it("refuses a block that is too big for it, and keeps what it has", () => {
    const { loop } = blankLoop(16_384);
    append(loop, 0);
    expect(() => append(loop, 1, undefined, 500)).toThrow("start a loop with a greater loop.size");
    expect(secondsIn(loop)).toEqual([0]);
  });
});

/** With `room` set, it is a disk that fills up. */
function memoryFolder() {
  const folder = {
    files: {},
    room: Infinity,
    use(path, work) {
      folder.files[path] ??= new MemoryStore();
      const store = folder.files[path];
      const write = (offset, bytes) => {
        store.write(offset, bytes.subarray(0, Math.max(0, folder.room)));
        folder.room -= bytes.length;
        if (folder.room < 0) throw new InputError("the disk is full", { file: path });
      };
      return work(
        { length: store.length, read: store.read.bind(store), truncate: store.truncate.bind(store), write },
        path,
      );
    },
    read: (path) => readWaveforms(memoryFiles({ in: readBytes(folder.files[path]) }), ["in"]),
  };
  return folder;
}

describe("the archive", () => {
  const MIDNIGHT = Date.parse("1993-01-01T00:00:00Z") / 1000;
  const ID = "NO.NRB1..SHZ";
  const expected = (first, length) =>
    runsOf(
      counting(first, length).flatMap((second) => blockAt(second).pieces),
      ID,
    );

  it("has a file for each channel and day, cut at midnight", () => {
    const { loop } = blankLoop();
    const folder = memoryFolder();
    for (const second of counting(MIDNIGHT - 30, 50)) append(loop, second);
    new Archiver(loop, folder, () => {}).finish();
    expect(Object.keys(folder.files).length).toBe(7);
    expect(runsOf(folder.read(`1992/NO/NRB1/SHZ.D/${ID}.D.1992.366`).traces, ID)).toEqual(expected(MIDNIGHT - 30, 30));
    expect(runsOf(folder.read(`1993/NO/NRB1/SHZ.D/${ID}.D.1993.001`).traces, ID)).toEqual(expected(MIDNIGHT, 20));
  });

  it("ends with no gap and no repeat, after crashes and a full disk", () => {
    const { loop } = blankLoop();
    const folder = memoryFolder();
    const warnings = [];
    const start = () => new Archiver(loop, folder, (text) => warnings.push(text));
    let archiver = start();
    for (const second of counting(0, 1500)) {
      append(loop, MIDNIGHT + second);
      if (second === 100) folder.room = 30_000;
      if (second === 700) folder.room = Infinity;
      if (second === 1000 || second === 1350) archiver = start();
      archiver.step(16);
    }
    archiver.finish();
    expect(warnings).toEqual([expect.stringContaining("the disk is full\nThe loop keeps the blocks")]);
    for (const path of Object.keys(folder.files).filter((name) => name !== ".archived")) {
      const { traces, notes } = folder.read(path);
      expect([traces.length, traces[0].samples.length, notes]).toEqual([1, 60_000, []]);
    }
    expect(runsOf(folder.read(`1993/NO/NRB1/SHZ.D/${ID}.D.1993.001`).traces, ID)).toEqual(expected(MIDNIGHT, 1500));
  });

  it("leaves another program's day file alone, and takes no id for a path", () => {
    const folder = memoryFolder();
    const path = `1992/NO/NRB1/SHZ.D/${ID}.D.1992.091`;
    folder.files[path] = new MemoryStore(new Uint8Array(700).fill(1));
    expect(() => new SdsWriter(folder).add(blockAt(NOON / 1e6, [ID]))).toThrow("move it away");
    expect(folder.files[path].length).toBe(700);
    expect(() => new SdsWriter(folder).add(blockAt(0, ["../.x.."]))).toThrow("cannot name a day file");
    expect(() => decodeBlock(encodeBlock(blockAt(0, ["../.x.."]), true))).toThrow("makes no sense");
  });
});
