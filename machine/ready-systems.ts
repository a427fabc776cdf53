/** Finds a description: a ready system's by name, or a user's by path. */
import { InputError } from "../core/errors.ts";
import { extensionOf, type FileSource, readRequired } from "../core/files.ts";
import { suggest } from "../core/suggest.ts";
import { readToml } from "../core/toml.ts";
import { BUNDLED_FILES, BUNDLED_ROOT } from "./bundled.ts";
import {
  checkDescription,
  type Description,
  type DescriptionSource,
  type Overrides,
  overrideSource,
} from "./description.ts";

const IMAGES = `${BUNDLED_ROOT}/images`;

export const READY_SYSTEMS: readonly string[] = (BUNDLED_FILES.list(IMAGES) ?? [])
  .filter((name) => extensionOf(name) === ".toml")
  .map((name) => name.slice(0, -".toml".length));

export function namesDescription(system: string): boolean {
  return READY_SYSTEMS.includes(system.toLowerCase()) || extensionOf(system) === ".toml";
}

/** @param system A ready system's name, or the path of a `.toml` file in `files`. */
export function readDescription(system: string, files: FileSource = BUNDLED_FILES): DescriptionSource {
  if (!namesDescription(system))
    throw new InputError(`there is no ready system "${system}"; ${suggest(system, READY_SYSTEMS)}`);
  const isReady = extensionOf(system) !== ".toml";
  const file = isReady ? `${IMAGES}/${system.toLowerCase()}.toml` : system;
  return { file, ...readToml(file, readRequired(isReady ? BUNDLED_FILES : files, file)) };
}

/** Reads, overrides and checks in one step. */
export function describeSystem(system: string, overrides: Overrides = {}, files?: FileSource): Description {
  return checkDescription(overrideSource(readDescription(system, files), overrides, () => undefined));
}
