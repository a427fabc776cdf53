import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync, zipSync } from "fflate";
import { describe, expect, it, onTestFinished } from "vitest";
import { openImage } from "../../cli/media/open-image.ts";
import { MemoryStore, readBytes } from "../../core/storage.ts";
import { encodeText } from "../../core/text.ts";
import { describeImage } from "../../machine/media/image-system.ts";
import { MARK, tapeBytes } from "../devices/storage/support.ts";
import { COMMAND, pdp11 } from "../support/command.ts";
import { loadSource } from "../support/machine.ts";
import { scratchFolder } from "../support/places.ts";

const [RK05, RL01, RL02, RD51] = [4872, 10240, 20480, 21600].map((blocks) => 512 * blocks);

function bootBlock(source) {
  return loadSource(`.ASECT\n.=0\nSTART: NOP\n${source}\n.END START`).bus.memory.bytes.slice(0, 512);
}

const GREETS = bootBlock("MOVB #'!,@#177566\nHALT");

/** Copies itself to the RK05's second block, says so, and goes on running. */
const WRITES = bootBlock(`
        MOV     #1,@#177412
        CLR     @#177410
        MOV     #-256.,@#177406
        MOV     #3,@#177404
1$:     TSTB    @#177404
        BPL     1$
        MOVB    #'!,@#177566
        BR      .`);

function saved(name, bytes, size = bytes.length) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  truncateSync(path, size);
  return path;
}

function opened(path, options) {
  const image = openImage(path, options);
  onTestFinished(() => void image.close());
  return { ...image, said: image.notes.join("\n") };
}

/** One Zstandard frame, whose only block is stored as it is. */
function zstandard(bytes) {
  const header = (bytes.length << 3) | 1;
  return Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0, header, header >> 8, header >> 16, ...bytes);
}

describe("pdp11 boot", () => {
  const LABELLED = tapeBytes([Array(14).fill(1), [...GREETS], MARK]);

  it.for([
    ["an RK05", GREETS, RK05, []],
    ["an RL02", GREETS, RL02, []],
    ["an RD51", GREETS, RD51, []],
    ["a tape on a TM11", tapeBytes([[...GREETS], MARK]), undefined, []],
    ["a tape on a TM11", LABELLED, undefined, []],
    ["a tape on a TS-11", LABELLED, undefined, ["--set", "tape.controller=ts11"]],
  ])("starts %s, and says so", async ([drive, bytes, size, flags]) => {
    const { code, stdout, stderr } = await pdp11(["boot", saved("image", bytes, size), "--for", "9s", ...flags]);
    expect({ code, stdout }).toEqual({ code: 0, stdout: "!" });
    expect(stderr).toContain(`booting it as ${drive}`);
  });

  it("drops the guest's changes, and says so", async () => {
    const path = saved("a.dsk", WRITES);
    const { stderr } = await pdp11(["boot", path, "--for", "9s", "--expect", "!"]);
    expect(stderr).toContain("the guest's changes were dropped; to keep them, add --write");
    expect(readFileSync(path)).toHaveLength(512);
  });

  it("with --write keeps others out, and keeps a finished write though it is killed", async () => {
    const path = saved("a.dsk", WRITES);
    const writer = spawn(process.execPath, [COMMAND, "boot", path, "--write", "--speed", "real", "--for", "5min"]);
    onTestFinished(() => void writer.kill("SIGKILL"));
    await once(writer.stdout, "data");
    for (const write of [false, true]) {
      expect(() => openImage(path, { write })).toThrow(`another emulator (process ${writer.pid}) is writing`);
    }

    writer.kill("SIGKILL");
    await once(writer, "exit");
    expect(readBytes(opened(path, { write: true }).medium, 512)).toEqual(WRITES);
  });

  it("refuses a mistyped name, and makes no file", async () => {
    const folder = join(saved("work.dsk", GREETS), "..");
    for (const args of [["wrok.dsk"], ["work.dsk", "--attach", "rk1=wrok.dsk"]]) {
      const { code, stderr } = await pdp11(["boot", ...args, "--write"], { cwd: folder });
      expect([code, stderr]).toEqual([2, expect.stringContaining('did you mean "work.dsk"?')]);
    }
    expect(readdirSync(folder)).toEqual(["work.dsk"]);
  });
});

describe("an image", () => {
  it.for([
    ["gzip", gzipSync(GREETS)],
    ["Zstandard", zstandard(GREETS)],
    ["zip", zipSync({ README: encodeText("Read me"), "__MACOSX/._a.dsk": Uint8Array.of(1), "a.dsk": GREETS })],
  ])("opens from %s, but not for writing, nor cut short", ([packing, bytes]) => {
    expect(readBytes(opened(saved("packed", bytes)).medium)).toEqual(GREETS);
    expect(() => openImage(saved("packed", bytes), { write: true })).toThrow("unpack it");
    expect(() => openImage(saved("cut", bytes, 24))).toThrow(`this ${packing} file is damaged or cut short`);
  });

  it("is chosen by name among several in a zip file", () => {
    const path = saved("two.zip", zipSync({ "a.dsk": GREETS, "disks/B.DSK": WRITES }));
    expect(() => openImage(path)).toThrow(`choose one, as ${path}:a.dsk`);
    expect(readBytes(opened(`${path}:b.dsk`).medium)).toEqual(WRITES);
  });

  it("reads as zeros past its end, with a note", () => {
    const { medium, said } = opened(saved("short.dsk", GREETS, RK05 - 72 * 512), { unit: "rk0" });
    expect(said).toContain("72 blocks short of an RK05");
    expect(readBytes(medium, RK05 - 512, 512)).toEqual(new Uint8Array(512));
  });

  it("may be too long, with a note", () => {
    expect(opened(saved("long.dsk", GREETS, RL02 + 368_640), { unit: "rl0" }).said).toContain("720 blocks longer");
  });

  it("keeps SIMH's footer last, and out of the guest's sight", () => {
    const footer = encodeText("simh".padEnd(512, "."));
    const path = saved("a.dsk", Uint8Array.of(...GREETS, ...footer));
    const { medium, said } = opened(path, { write: true, unit: "rk0" });
    expect(said).toContain("SIMH's footer");
    expect(readBytes(medium, 512, 512)).toEqual(new Uint8Array(512));
    medium.write(512, WRITES);
    expect([...readFileSync(path)]).toEqual([...GREETS, ...WRITES, ...footer]);
  });

  it("is not put into two drives for writing", () => {
    const path = saved("a.dsk", GREETS);
    opened(path, { write: true });
    expect(() => openImage(path, { write: true })).toThrow("in two drives");
  });

  it("of a tape is named as E11's if it stores a 3-byte record in 11 bytes", () => {
    const bytes = tapeBytes([[1, 2, 3]], { padded: false });
    expect(bytes).toHaveLength(11);
    expect(opened(saved("a.tap", bytes)).said).toContain("E11's tape format");
  });

  it("of a tape gives a warning if it is cut inside a record", () => {
    const path = saved("a.tap", tapeBytes([[1, 2], [...GREETS]]), 100);
    expect(opened(path, { unit: "tape0" }).said).toContain("the file ends inside the record at byte 10");
  });
});

describe("the drive for an image", () => {
  function unitFor(name, bytes, size = bytes.length) {
    const store = new MemoryStore(bytes);
    store.truncate(size);
    return describeImage(name, store).unit;
  }

  it.for([
    ["rl0", GREETS, RL01],
    ["rk0", GREETS, RK05 - 512],
    ["rl0", GREETS, RL02 + 368_640],
    ["du0", GREETS, 30_000_000],
    ["rl0", bootBlock("TST @#174400"), 512],
    ["du0", bootBlock("TST @#172150"), RK05],
  ])("is %s, by its boot block or else its size", ([unit, bytes, size]) => {
    expect(unitFor("a.dsk", bytes, size)).toBe(unit);
  });

  it.for([
    ["a.dsk", new Uint8Array(0), 0, "the file is empty"],
    ["a.dsk", new Uint8Array(0), RK05, "for a data disk, use --attach rk1=FILE"],
    ["a.dsk", GREETS, 27_540_480, "the size of an RK07"],
    ["a.mac", encodeText("START: HALT"), undefined, 'give a program to "pdp11 run"'],
  ])("is refused with a cure: %#", ([name, bytes, size, message]) => {
    expect(() => unitFor(name, bytes, size)).toThrow(message);
  });
});
