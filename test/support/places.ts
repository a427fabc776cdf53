/** Where the tests find the project, and the outside files that are not ours to commit. */
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const SHARED = process.env.PDP11_SHARED ?? join(ROOT, "..", "shared");
const MEDIA = process.env.PDP11_MEDIA ?? join(homedir(), ".cache", "pdp11", "media");

/** A report or a seismogram. Skips the test, saying why, if it is absent: `it("...", (test) => sharedFile(test, ...))`. */
export function sharedFile(test, name) {
  // "npm run media" fetches the Anza earthquakes too.
  const fetched = join(MEDIA, name.replace(/^waveforms\//, ""));
  const path = name.includes("quakes/az-") && existsSync(fetched) ? fetched : join(SHARED, name);
  test.skip(!existsSync(path), "needs the reports and seismograms: put them in ../shared, or set PDP11_SHARED");
  return path;
}

/** A disk image of someone else's software. Skips the test, saying why, if it is absent. */
export function mediaFile(test, name) {
  const path = join(MEDIA, name);
  test.skip(!existsSync(path), `needs ${name}: run "npm run media"`);
  return path;
}

/** An empty folder that goes when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "pdp11-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
