/** Finds the file that `.INCLUDE` or `.LIBRARY` means, though it is named in the manner of RSX or RT-11. */
import { extensionOf, type FileSource, joinPath } from "../../core/files.ts";

const DEVICE_AND_DIRECTORY = /^(?:[\w$]+:(?![\\/]))?(?:\[[^\]]*\]|<[^>]*>)?/;
const VERSION = /;\d*$/;

/** Looks in each folder in turn, ignoring case. A name with no extension is tried with each of `extensions`. */
export function findFile(
  files: FileSource,
  specification: string,
  folders: readonly string[],
  extensions: readonly string[],
): string | undefined {
  const name = specification.trim().replace(DEVICE_AND_DIRECTORY, "").replace(VERSION, "");
  const names = extensionOf(name) === "" ? [...extensions.map((extension) => name + extension), name] : [name];
  for (const folder of folders) {
    for (const candidate of names) {
      const path = inAnyCase(files, joinPath(folder, candidate));
      if (path !== undefined) return path;
    }
  }
  return undefined;
}

function inAnyCase(files: FileSource, path: string): string | undefined {
  const cut = path.lastIndexOf("/") + 1;
  const [folder, name] = [path.slice(0, cut), path.slice(cut)];
  const entries = files.list(folder || ".") ?? [];
  const entry = entries.includes(name) ? name : entries.find((other) => other.toLowerCase() === name.toLowerCase());
  return entry === undefined || files.list(folder + entry) ? undefined : folder + entry;
}
