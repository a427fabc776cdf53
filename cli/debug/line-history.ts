/** The commands typed at the debugger, kept from one run to the next. Losing them is not worth a message. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";

const FILE = process.env.PDP11_HISTORY ?? join(homedir(), ".cache", "pdp11", "debug-history");

/** Latest first. */
export function loadHistory(): string[] {
  try {
    return readFileSync(FILE, "utf8").split("\n").filter(Boolean);
  } catch {
    return [];
  }
}

export function saveHistory(lines: readonly string[]): void {
  try {
    mkdirSync(dirname(FILE), { recursive: true });
    writeFileSync(FILE, `${lines.join("\n")}\n`);
  } catch {
    // A read-only home folder only means that there is no history next time.
  }
}
