/** An input may be the only copy there is, so no command writes over one. */
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import { withFile } from "./host-files.ts";

/** The name that stands for standard output. */
export const PRINTED = "-";

/** What would be read from a folder of seismograms, of all that is ever written. */
const SEISMOGRAM = /\.(m(ini)?seed|sac|csv)$/i;

/** The same for every name of one file. */
function identity(path: string): string {
  const found = withFile(path, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return found?.isFile() || found?.isDirectory() ? `${found.dev}:${found.ino}` : resolve(path);
}

export class Claims {
  private readonly inputs: ReadonlySet<string>;
  private readonly outputs = new Set<string>();

  /** @param inputs Files, or folders of seismograms. */
  constructor(inputs: readonly (string | undefined)[]) {
    this.inputs = new Set(inputs.filter((path) => path !== undefined).map(identity));
  }

  isTaken(path: string): boolean {
    return this.isInput(path) || this.outputs.has(identity(path));
  }

  /** Gives the path back, if it is neither an input nor already an output. */
  claim(file: string): string {
    if (this.isInput(file)) throw new InputError("this is also an input; write to another name", { file });
    if (this.isTaken(file)) throw new InputError("two outputs have this name; give each its own", { file });
    this.outputs.add(identity(file));
    return file;
  }

  isInput(path: string): boolean {
    if (this.inputs.has(identity(path))) return true;
    return SEISMOGRAM.test(path) && existsSync(path) && this.isInInputFolder(resolve(path));
  }

  private isInInputFolder(path: string): boolean {
    const folder = dirname(path);
    return folder !== path && (this.inputs.has(identity(folder)) || this.isInInputFolder(folder));
  }
}

export function refuseOverwriting(
  inputs: readonly (string | undefined)[],
  outputs: readonly (string | undefined)[],
): void {
  const claims = new Claims(inputs);
  for (const file of outputs) if (file !== undefined && file !== PRINTED) claims.claim(file);
}
