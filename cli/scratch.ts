import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withFile } from "./host-files.ts";

let folder: string | undefined;

/** A place for a file that lasts only as long as this process. */
export function scratchPath(name: string): string {
  if (folder === undefined) {
    const made = withFile(tmpdir(), () => mkdtempSync(join(tmpdir(), "pdp11-")));
    process.on("exit", () => rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  return join(folder, name);
}
