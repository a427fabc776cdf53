/** Shows what `--repair` did, and says where the mended source goes. */
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { baseName } from "../../core/files.ts";
import { counted } from "../../core/numbers.ts";
import type { Inputs } from "../../macro11/inputs.ts";
import { describeRepairs } from "../../macro11/repair/describe.ts";
import type { Repairs } from "../../macro11/repair/repair.ts";
import { HOST_FILES } from "../host-files.ts";
import { say } from "../messages.ts";

export function showRepairs(repairs: Repairs): void {
  for (const line of describeRepairs(repairs)) say(line);
}

/** The text for each path. `destination` is a file, or a folder in which each source keeps its name. */
export function mendedFiles({ assembled, repairs, workspace }: Inputs, destination: string): Map<string, string> {
  const changed = repairs?.changes.map(({ file }) => file) ?? [];
  const sources = [...new Set([...assembled.map(({ module }) => module.file), ...changed])];
  const isFolder = HOST_FILES.list(destination) !== undefined;
  const pathFor = (source: string): string => (isFolder ? join(destination, baseName(source)) : destination);
  const files = new Map(sources.map((source) => [pathFor(source), workspace.text(source)]));
  if (files.size === sources.length) return files;
  const cure = isFolder ? "some share a name, so mend those apart" : "make a folder for them, and name that";
  throw new InputError(`there are ${counted(sources.length, "source")} to write; ${cure}`, { file: destination });
}
