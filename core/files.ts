/** The host's files, as the core sees them. Paths use "/". */
import { InputError } from "./errors.ts";
import { encodeText } from "./text.ts";

export interface FileSource {
  /** The whole file, or undefined if there is none. A file that exists but cannot be read is an `InputError`. */
  read(path: string): Uint8Array | undefined;
  /** Up to `length` bytes from `offset`, if the source can go back to this file. It spares memory, and no more. */
  readPart?(path: string, offset: number, length: number): Uint8Array | undefined;
  /** The names in a folder, sorted, or undefined if `path` is not a folder. */
  list(path: string): string[] | undefined;
}

export function readRequired(files: FileSource, path: string): Uint8Array {
  if (files.list(path)) throw new InputError("this is a folder; name a file in it", { file: path });
  const bytes = files.read(path);
  if (!bytes) throw new InputError("no such file; check the name and the folder", { file: path });
  if (bytes.length === 0) throw new InputError("the file is empty", { file: path });
  return bytes;
}

/** Files held in memory: the bundled sources, a browser's uploads, a test's inline text. */
export function memoryFiles(contents: Readonly<Record<string, string | Uint8Array>>): FileSource {
  const byPath = new Map(Object.entries(contents).map(([path, content]) => [normalPath(path), content]));
  return {
    read(path) {
      const content = byPath.get(normalPath(path));
      return typeof content === "string" ? encodeText(content) : content;
    },
    list(path) {
      const folder = normalPath(path);
      const prefix = folder === "." ? "" : `${folder}/`;
      const inside = [...byPath.keys()].filter((name) => name.startsWith(prefix));
      const names = new Set(inside.map((name) => name.slice(prefix.length).split("/")[0]));
      return names.size > 0 ? [...names].sort() : undefined;
    },
  };
}

/** Looks in each source in turn. */
export function layeredFiles(...sources: readonly FileSource[]): FileSource {
  return {
    read: (path) => sources.reduce<Uint8Array | undefined>((found, source) => found ?? source.read(path), undefined),
    readPart(path, offset, length) {
      const holder = sources.find((source) => (source.readPart ? source.readPart(path, 0, 0) : source.read(path)));
      return holder?.readPart?.(path, offset, length);
    },
    list(path) {
      const listings = sources.map((source) => source.list(path)).filter((names) => names !== undefined);
      return listings.length > 0 ? [...new Set(listings.flat())].sort() : undefined;
    },
  };
}

/** Resolves "." and "..", and turns Windows' separators into "/". */
export function normalPath(path: string): string {
  const root = /^[/\\]{0,2}/.exec(path)?.[0].replaceAll("\\", "/") ?? "";
  const kept: string[] = [];
  for (const name of path.split(/[/\\]/)) {
    if (name === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (name !== "." && name !== "") kept.push(name);
  }
  return root + kept.join("/") || ".";
}

/** `path` as seen from `folder`. An absolute path stays as it is. */
export function joinPath(folder: string, path: string): string {
  const isAbsolute = /^([/\\]|[a-z]:[/\\])/i.test(path);
  return normalPath(isAbsolute ? path : `${normalPath(folder).replace(/\/$/, "")}/${path}`);
}

export function folderOf(path: string): string {
  return joinPath(path, "..");
}

export function baseName(path: string): string {
  return normalPath(path).replace(/^.*\//, "");
}

/** In lower case and with its dot, or "" if the name has none. */
export function extensionOf(path: string): string {
  return /\.[^.]*$/.exec(baseName(path))?.[0].toLowerCase() ?? "";
}
