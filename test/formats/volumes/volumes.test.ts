import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { UserError } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { MemoryStore, readBytes } from "../../../core/storage.ts";
import { encodeText, fromLatin1, toLatin1 } from "../../../core/text.ts";
import { decodeRad50, encodeRad50 } from "../../../formats/rad50.ts";
import { joinRecords, splitRecords } from "../../../formats/records.ts";
import { createVolume, openVolume } from "../../../formats/volumes/open.ts";
import { selectFiles } from "../../../formats/volumes/select.ts";
import { toRt11Text } from "../../../formats/volumes/text-files.ts";
import { fullName } from "../../../formats/volumes/volume.ts";
import { bytesOf, wordsOf } from "../../../formats/words.ts";
import { mediaFile } from "../../support/places.ts";
import { files11Image } from "./files11-image.ts";

const open = (bytes) => openVolume(new MemoryStore(bytes), "test.dsk");
const names = (volume) => volume.files.map(fullName);
const blocks = (count, fill = 1) => new Uint8Array(512 * count).fill(fill);
const lines = (...texts) => joinRecords(texts.map(toLatin1));

function newVolume(options = { size: "100" }) {
  const store = new MemoryStore();
  return { store, volume: createVolume(store, options) };
}

const LONG_LINE = "X".repeat(601);
const RSX_FILES = [
  { uic: "011010", name: "DRIVER.MAC", version: 1, type: 2, attributes: 2, bytes: lines("OLD") },
  { uic: "011010", name: "DRIVER.MAC", version: 8, type: 2, attributes: 2, bytes: lines("NEW", "", LONG_LINE) },
  { uic: "011010", name: "DRIVER.OBJ", version: 1, type: 2, bytes: lines("\x01\x00AB", "\x06\x00") },
  { uic: "001002", name: "NUMBERED.TXT", version: 1, type: 3, attributes: 2, bytes: lines("\x64\x00TEXT") },
  { uic: "001002", name: "CARDS.DAT", version: 1, type: 1, attributes: 2, size: 3, bytes: toLatin1("ABC\0DEF\0") },
];

describe("Radix-50 and records", () => {
  it("packs names as DEC's directories have them", () => {
    expect(encodeRad50("swap  sys")).toEqual([0o75131, 0o62000, 0o75273]);
    expect(decodeRad50([0o71677, 0o141262])).toBe("RT11FB");
  });

  it("pads odd records, skips to the next block at a count of -1, and refuses a record that is cut off", () => {
    expect([...lines("A", "BC")]).toEqual([1, 0, 65, 0, 2, 0, 66, 67]);
    const blocked = Uint8Array.from([...lines("A"), 255, 255, ...new Uint8Array(506).fill(9), ...lines("B")]);
    expect(splitRecords(blocked).map(fromLatin1)).toEqual(["A", "B"]);
    expect(splitRecords(lines("ABCD").subarray(0, 5))).toBeUndefined();
  });
});

describe("an RT-11 volume", () => {
  it("has the directory that RT-11 writes for an RK05", () => {
    const { store, volume } = newVolume({});
    volume.put("swap.sys", blocks(27), "1988-09-06");
    const words = [...wordsOf(readBytes(store, 6 * 512, 40))];
    expect(words.slice(0, 12)).toEqual([16, 0, 1, 0, 38, 0o2000, 0o75131, 0o62000, 0o75273, 27, 0, 0o22320]);
    expect([words[12], words[16], words[19]]).toEqual([0o1000, 4762 - 27, 0o4000]);
  });

  it("opens one that the first release made", () => {
    const text = readFileSync(new URL("../../fixtures/rt11-volume.base64", import.meta.url), "utf8");
    const [file] = open(Buffer.from(text, "base64")).files;
    expect([file.name, file.date, fromLatin1(file.readText())]).toEqual(["A.TXT", "2026-12-24", "one\ntwo\n"]);
  });

  it("replaces a file, and reuses the room of deleted ones", () => {
    const { store, volume } = newVolume();
    for (const name of ["A", "B", "C"]) volume.put(name, blocks(30, name.charCodeAt(0)));
    volume.delete("A");
    volume.put("B", blocks(60, 7));
    const { files, freeBlocks } = open(readBytes(store));
    expect(files.flatMap((file) => [file.name, file.read()[0], file.read().at(-1)])).toEqual(["B", 7, 7, "C", 67, 67]);
    expect(freeBlocks).toBe(2);
  });

  it("spreads a long directory over segments, and says when it is full", () => {
    const { store, volume } = newVolume({ size: "400", segments: 2 });
    for (let i = 0; i < 143; i++) volume.put(`F${i}.DAT`, Uint8Array.of(i));
    expect(open(readBytes(store)).files.map((file) => file.read()[0])).toEqual([...Array(143).keys()]);
    expect(() => volume.put("MORE", blocks(1))).toThrow(/directory is full/);
  });

  it("is unchanged by a file that it refuses", () => {
    const { store, volume } = newVolume();
    volume.put("A.DAT", blocks(2));
    const before = readBytes(store);
    expect(() => volume.put("A.DAT", blocks(93))).toThrow("A.DAT needs 93 blocks, and the largest free area has 92");
    expect(() => volume.put("too-long.mac", blocks(1))).toThrow(/not an RT-11 name/);
    expect(() => volume.put("B", blocks(1), "1960-01-01")).toThrow(/1972 to 2099/);
    expect(Buffer.compare(readBytes(store), before)).toBe(0);
  });

  it("keeps a protected file", () => {
    const { store, volume } = newVolume();
    volume.put("A", blocks(1));
    store.write(6 * 512 + 10, bytesOf([0o102000]));
    expect(() => openVolume(store, "").delete("A")).toThrow(/protected/);
  });

  it("interleaves an RX01's sectors, from track 1", () => {
    const { store } = newVolume({ size: "rx01" });
    // Block 6 starts at the 25th logical sector: the 12th of the second turn, which is physical sector 24.
    expect([...wordsOf(readBytes(store, (26 + 23) * 128, 10))]).toEqual([1, 0, 1, 0, 8]);
    expect(open(readBytes(store)).freeBlocks).toBe(486);
  });

  it("lists what it can of a directory that loops, and will not change it", () => {
    const { store, volume } = newVolume();
    volume.put("A", blocks(1));
    store.write(6 * 512 + 2, bytesOf([1]));
    const damaged = openVolume(store, "");
    expect([names(damaged), damaged.warnings[0]]).toEqual([["A"], expect.stringContaining("linked to twice")]);
    expect(() => damaged.put("B", blocks(1))).toThrow(/linked to twice/);
  });
});

describe("text on an RT-11 volume", () => {
  it.each([
    ["LF", encodeText("A\n\tB\n")],
    ["CR LF", encodeText("A\r\n\tB\r\n")],
    ["CR", encodeText("A\r\tB\r")],
    ["a BOM and no last line end", encodeText("\ufeffA\n\tB")],
    ["UTF-16", Buffer.from("\ufeffA\r\n\tB\r\n", "utf16le")],
    ["Ctrl-Z", encodeText("A\r\n\tB\r\n\x1a")],
  ])("is the same when it was saved with %s", (_, bytes) => {
    expect(fromLatin1(toRt11Text("A.MAC", bytes))).toBe("A\r\n\tB\r\n");
  });

  it("leaves data alone, both ways", () => {
    const { volume } = newVolume();
    for (const data of [bytesOf([65, 10, 13, 66, 0, 1]), bytesOf([0o32, 1, 2, 3]), bytesOf([65, 66, 10, 67])]) {
      expect(toRt11Text("A.DAT", data)).toBeUndefined();
      volume.put("A.DAT", data);
      expect(volume.files[0].readText()).toBeUndefined();
    }
    expect(toRt11Text("A.SAV", encodeText("text\n"))).toBeUndefined();
  });
});

describe("a Files-11 volume", () => {
  const volume = open(files11Image(RSX_FILES));
  const select = (pattern) => selectFiles(volume, [pattern], "test.dsk");

  it("lists directories, octal versions, dates and free blocks", () => {
    expect(names(volume).slice(2, 5)).toEqual(["[11,10]DRIVER.MAC;1", "[11,10]DRIVER.MAC;10", "[11,10]DRIVER.OBJ;1"]);
    expect([volume.label, volume.files[2].date, volume.freeBlocks]).toEqual(["SOURCES", "1980-01-29", 10]);
  });

  it("turns variable, sequenced and fixed records into lines", () => {
    const text = (name) => fromLatin1(select(name)[0].readText());
    expect(text("driver.mac")).toBe(`NEW\n\n${LONG_LINE}\n`);
    expect([text("NUMBERED.TXT"), text("CARDS.DAT")]).toEqual(["TEXT\n", "ABC\nDEF\n"]);
  });

  it("keeps an object file's records", () => {
    const [object] = select("*.OBJ");
    expect([object.readText(), object.read()]).toEqual([undefined, RSX_FILES[2].bytes]);
  });

  it("selects by directory, wildcard and version", () => {
    expect(select("DK1:[011,010]D%IV*.MAC;*")).toHaveLength(2);
    expect(select("DRIVER.MAC;1")[0].version).toBe(1);
    expect(select("[1,*]").map(({ name }) => name)).toEqual(["NUMBERED.TXT", "CARDS.DAT"]);
    expect(() => select("DRIVR.MAC")).toThrow("did you mean DRIVER.MAC?");
  });

  it("leaves out a file whose header is damaged, and says so", () => {
    const image = files11Image(RSX_FILES);
    image[(3 + 14) * 512 + 100] ^= 1;
    expect(open(image).warnings).toEqual(["[11,10]DRIVER.MAC is left out: header 15 has a wrong checksum"]);
  });
});

describe("a mutated volume", () => {
  function rt11Image() {
    const { store, volume } = newVolume({ size: "24", segments: 2 });
    for (const name of ["A.MAC", "B.SAV", "C"]) volume.put(name, blocks(2, 65));
    return readBytes(store);
  }

  /** A right checksum lets the damage reach the code behind it. */
  function mendChecksums(image) {
    const words = new Uint16Array(image.buffer);
    for (let at = 3 * 256; at < 27 * 256; at += 256) {
      words[at + 255] = words.subarray(at, at + 255).reduce((sum, word) => sum + word);
    }
  }

  it.each([
    ["RT-11", rt11Image(), (random) => 6 * 512 + random.below(70), () => {}],
    ["Files-11", files11Image(RSX_FILES), (random) => 512 * random.below(36) + random.below(112), mendChecksums],
  ])("of %s gives a result or a clear error", (_, clean, place, mend) => {
    const random = new Random(11);
    let opened = 0;
    for (let round = 0; round < 200; round++) {
      const image = clean.slice();
      for (let count = 1 + random.below(12); count > 0; count--)
        image[place(random)] = random.below(256) >> (round % 6);
      mend(image);
      try {
        const volume = open(image.subarray(0, round % 10 ? undefined : random.below(image.length)));
        opened++;
        for (const file of volume.files.filter(({ blocks }) => blocks < 64)) file.readText(round % 2 === 0);
        volume.put?.("NEW.DAT", blocks(1));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
    expect(opened).toBeGreaterThan(50);
  });
});

describe("DEC's own volumes", () => {
  it("RT-11 V5 has the files and free blocks that its DIR reports", (test) => {
    const { files, freeBlocks } = open(readFileSync(mediaFile(test, "rt11-v5.dsk")));
    expect([files.length, freeBlocks]).toEqual([132, 1933]);
  });

  it("RSX's driver sources come off as text", (test) => {
    const volume = open(readFileSync(mediaFile(test, "execsrc.dsk")));
    expect(selectFiles(volume, ["[11,10]*.MAC"], "").filter((file) => !file.readText())).toEqual([]);
    expect(fromLatin1(selectFiles(volume, ["DKDRV.MAC"], "")[0].readText())).toMatch(/^\t\.TITLE\tDKDRV\n.*\t\.END\n/s);
  });
});
