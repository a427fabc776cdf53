/** Finds the scenarios that a command line names. */
import { realpathSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import { baseName, extensionOf, folderOf, joinPath, normalPath } from "../../core/files.ts";
import { nearest } from "../../core/suggest.ts";
import { looksLikeScenario } from "../../workbench/scenario/read.ts";
import { HOST_FILES, withFile } from "../host-files.ts";

/** In the order given, and by name within a folder. A file that is named twice runs once. */
export function findScenarios(paths: readonly string[]): string[] {
  const seen = new Set<string>();
  const isNew = (path: string): boolean => {
    const real = withFile(path, () => realpathSync(path));
    return !seen.has(real) && seen.add(real).has(real);
  };
  const search = (folder: string): string[] => {
    if (!isNew(folder)) return [];
    const names = (HOST_FILES.list(folder) ?? []).filter((name) => !name.startsWith(".") && name !== "node_modules");
    return names.flatMap((name) => {
      const path = joinPath(folder, name);
      if (HOST_FILES.list(path)) return search(path);
      return extensionOf(name) === ".toml" && looksLikeScenario(path, HOST_FILES) ? [path] : [];
    });
  };

  const found = paths.map(normalPath).flatMap((path) => {
    if (!HOST_FILES.list(path)) return [needScenarioFile(path)];
    const wasSearched = seen.has(realpathSync(path));
    const inside = search(path);
    if (inside.length > 0 || wasSearched) return inside;
    throw new InputError('there is no scenario here; one is a .toml file, and "pdp11 init DIR" writes an example', {
      file: path,
    });
  });
  return [...new Set(found)];
}

function needScenarioFile(path: string): string {
  if (HOST_FILES.read(path) === undefined) {
    const guess = nearest(baseName(path), HOST_FILES.list(folderOf(path)) ?? []);
    const cure = guess ? `did you mean "${joinPath(folderOf(path), guess)}"?` : "check the name";
    throw new InputError(`no such file or folder; ${cure}`, { file: path });
  }
  if (!/^\.(mac|obj|sys|sav|lda)$/.test(extensionOf(path))) return path;
  throw new InputError('this is a program, not a scenario; "pdp11 init DIR --for FILE" writes one for it', {
    file: path,
  });
}

/** Deals the files out in turn, so that each share gets some of every folder. */
export function shareOf(files: readonly string[], shard: string): string[] {
  const [index, count] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(shard) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return files.filter((_, position) => position % count === index - 1);
  throw new InputError(`"${shard}" is not a share; write it like 2/4, counting from 1`, { file: "--shard" });
}
