/** Where the toolchain's commands put what they make. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import { withFile } from "../host-files.ts";
import { writeOutput } from "../output-file.ts";

/** The name that stands for standard output. */
export const PRINTED = "-";

export function deliver(path: string, content: Uint8Array | string): void {
  if (path === PRINTED) process.stdout.write(content);
  else writeOutput(path, content);
}

/** The source may be the only copy there is, so no output may land on an input, nor on another output. */
export function refuseOverwriting(inputs: readonly string[], outputs: readonly (string | undefined)[]): void {
  const read = new Set(inputs.map(identity));
  const written = new Set<string>();
  for (const file of outputs) {
    if (file === undefined || file === PRINTED) continue;
    if (read.has(identity(file))) throw new InputError("this is also an input; write to another name", { file });
    if (written.has(identity(file))) throw new InputError("two outputs have this name; give each its own", { file });
    written.add(identity(file));
  }
}

/** The same for every name of one file. */
function identity(path: string): string {
  const found = withFile(path, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return found?.isFile() ? `${found.dev}:${found.ino}` : resolve(path);
}
