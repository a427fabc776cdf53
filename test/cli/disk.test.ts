import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { encodeRad50 } from "../../formats/rad50.ts";
import { bytesOf } from "../../formats/words.ts";
import { files11Image } from "../formats/volumes/files11-image.ts";
import { pdp11 } from "../support/command.ts";
import { scratchFolder } from "../support/places.ts";

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return { cwd, disk: (...args) => pdp11(["disk", ...args], { cwd }), read: (name) => readFileSync(join(cwd, name)) };
}

describe("pdp11 disk", () => {
  it("takes files on and off a volume that it made", async () => {
    const { disk, read } = folderWith({ "hi.mac": "\tHALT\n", "long-name.bin": Uint8Array.of(1, 10, 0) });
    await disk("create", "work.dsk", "hi.mac", "--date", "1985-06-30");
    await disk("put", "work.dsk", "long-name.bin", "--as", "b.dat");
    expect((await disk("list", "work.dsk")).stdout).toBe(
      "RT-11 volume RT11A\nHI.MAC      1  1985-06-30\nB.DAT       1\n2 files in 2 blocks; 4,760 free\n",
    );
    await disk("get", "work.dsk", "*", "-o", "out");
    expect(String(read("out/HI.MAC"))).toBe("\tHALT\n");
    expect([...read("out/B.DAT")]).toEqual([1, 10, ...new Uint8Array(510)]);
  });

  it("loses nothing when it refuses", async () => {
    const { disk, read } = folderWith({ "a.txt": "new\n", "big.dat": new Uint8Array(9000), "B.TXT": "edited\n" });
    await disk("create", "work.dsk", "--size", "20");
    await disk("put", "work.dsk", "a.txt", "--as", "B.TXT");
    const before = read("work.dsk");
    const refusals = await Promise.all([
      disk("put", "work.dsk", "a.txt", "big.dat"),
      disk("create", "work.dsk"),
      disk("get", "work.dsk", "B.TXT"),
    ]);
    expect(refusals.map(({ code }) => code)).toEqual([2, 2, 2]);
    expect(refusals[0].stderr).toContain("work.dsk: BIG.DAT needs 18 blocks");
    expect([read("work.dsk").equals(before), String(read("B.TXT"))]).toEqual([true, "edited\n"]);
  });

  it("keeps clashing and hostile names apart, and inside the folder", async () => {
    const bytes = Uint8Array.of(1);
    const image = files11Image(["001001", "001002"].map((uic) => ({ uic, name: "A.DAT", bytes })));
    const entryOfFile16 = Buffer.from(image.buffer).indexOf(Uint8Array.of(16, 0, 16, 0, 0, 0));
    const { disk, cwd } = folderWith({ "rsx.dsk": image });
    await disk("get", "rsx.dsk", "*.DAT", "-o", "two");
    expect(readdirSync(join(cwd, "two"), { recursive: true }).sort()).toEqual(["1,1", "1,1/A.DAT", "1,2", "1,2/A.DAT"]);

    image.set(bytesOf(encodeRad50("..", 4)), entryOfFile16 + 6);
    writeFileSync(join(cwd, "rsx.dsk"), image);
    await disk("get", "rsx.dsk", "[1,2]", "-o", "dots");
    expect(readdirSync(join(cwd, "dots"))).toEqual(["_."]);
  });
});
