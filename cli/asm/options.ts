/** From the flags to what the toolchain is asked for. */
import { InputError } from "../../core/errors.ts";
import { extensionOf, layeredFiles } from "../../core/files.ts";
import { imageFormatOf } from "../../macro11/images.ts";
import type { InputOptions } from "../../macro11/inputs.ts";
import { HOST_FILES } from "../host-files.ts";
import { parseDefines } from "./defines.ts";
import { type BuildFlags, OUTPUT_FORMATS, type OutputFormat } from "./flags.ts";

export function formatOf(path: string): OutputFormat | undefined {
  return extensionOf(path) === ".obj" ? "obj" : imageFormatOf(extensionOf(path));
}

export function unknownFormat(file: string): InputError {
  const cure = `name it .obj, .lda, .sav, .sys or .bin, or give --format ${OUTPUT_FORMATS.join("|")}`;
  return new InputError(`its extension does not say what kind of file this is; ${cure}`, { file });
}

export function parseAddress(flag: string, text: string): number {
  const address = /^\s*(0o)?[0-7]+\s*$/.test(text) ? Number.parseInt(text.replace("o", ""), 8) : Number.NaN;
  if (address <= 0o177776 && address % 2 === 0) return address;
  throw new InputError(`"${text}" is not an even octal address; write it like 1000`, { file: flag });
}

export async function inputOptions(flags: BuildFlags): Promise<InputOptions> {
  const { include = [], library = [], prefix = [] } = flags;
  const system = flags.system === undefined ? { files: HOST_FILES } : await optionsOfSystem(flags.system);
  return {
    files: system.files,
    includePaths: [...include, ...(system.includePaths ?? [])],
    libraries: [...library, ...(system.libraries ?? [])],
    prefixes: [...(system.prefixes ?? []), ...prefix],
    defines: { ...system.defines, ...parseDefines(flags.define ?? []) },
    repair: flags.repair || flags.mended !== undefined,
    isListed: flags.listing !== undefined,
  };
}

/** Descriptions take a while to load, so only those who name one wait for them. */
async function optionsOfSystem(name: string): Promise<InputOptions> {
  const { BUNDLED_FILES } = await import("../../machine/bundled.ts");
  const { describeSystem } = await import("../../machine/ready-systems.ts");
  const { softwareOf } = await import("../../machine/software.ts");
  const files = layeredFiles(BUNDLED_FILES, HOST_FILES);
  return softwareOf({ description: describeSystem(name, {}, files), files }).options;
}
