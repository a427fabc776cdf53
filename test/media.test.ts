import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { mediaFile, ROOT, scratchFolder } from "./support/places.ts";

/** Runs `npm run media` on a clone that holds only RT-11 V5's file. */
function fetchFromClone(contents) {
  const [clone, folder] = [scratchFolder(), scratchFolder()];
  mkdirSync(join(clone, "media"));
  writeFileSync(join(clone, "media", "rk5.dsk.zst"), contents);
  const args = ["scripts/run.mjs", "scripts/media/fetch.ts", "--from", clone];
  const env = { ...process.env, PDP11_MEDIA: folder };
  return { ...spawnSync(process.execPath, args, { cwd: ROOT, env, encoding: "utf8" }), folder };
}

it("npm run media keeps no file whose hash is wrong, and says whose the licences are", () => {
  const { status, stderr, folder } = fetchFromClone("not RT-11");
  expect([status, readdirSync(folder)]).toEqual([1, []]);
  expect(stderr).toContain("media/rk5.dsk.zst is not the expected file");
  expect(stderr).toContain("our licence does not cover them");
});

it("npm run media unpacks what a clone has, and names the clones that it lacks", (test) => {
  const image = readFileSync(mediaFile(test, "rt11-v5.dsk"));
  const { stderr, folder } = fetchFromClone(gzipSync(image));
  expect(image.equals(readFileSync(join(folder, "rt11-v5.dsk")))).toBe(true);
  expect(stderr).toContain("add --from with a clone of deangi/vpdp1170");
});
