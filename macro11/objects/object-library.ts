/** Object libraries, from which the linker takes only the modules that it needs. */
import { symbolKey } from "../names.ts";
import { readDirectory } from "./directory.ts";
import { damaged, readRecords } from "./framing.ts";
import type { ObjectModule } from "./module.ts";
import { objectFraming, readModule, readObject } from "./read.ts";

export interface ObjectLibrary {
  /** The globals that it can supply. */
  readonly names: readonly string[];
  /** The module that defines a global: the same object each time. */
  find(name: string): ObjectModule | undefined;
}

/** RT-11's or RSX's library, or a plain file of object modules. Undefined if the file is none of those. */
export function openObjectLibrary(bytes: Uint8Array, file: string): ObjectLibrary | undefined {
  const directory = readDirectory(bytes, file);
  if (!directory) return objectFraming(bytes) && libraryOf(readObject(bytes, file));
  if (directory.holds !== "objects") return undefined;
  const modules = new Map<number, ObjectModule>();
  const moduleAt = (position: number): ObjectModule => {
    const records = readRecords(bytes, directory.system, file, position);
    // RSX puts a record of its own before each module.
    if (directory.system === "rsx") records.next();
    const module = readModule(records, file);
    if (!module) throw damaged(file, "its directory points to no module");
    return { ...module, file: `${file}(${module.name})` };
  };
  return {
    names: [...directory.entries.keys()],
    find(name) {
      const position = directory.entries.get(name);
      if (position !== undefined && !modules.has(position)) modules.set(position, moduleAt(position));
      return position === undefined ? undefined : modules.get(position);
    },
  };
}

function libraryOf(modules: readonly ObjectModule[]): ObjectLibrary {
  const byName = new Map(
    modules.toReversed().flatMap((module) => module.definitions.map(({ name }) => [name, module])),
  );
  return { names: [...byName.keys()], find: (name) => byName.get(name) };
}

/** Every module of an object file, or of a library. */
export function modulesIn(bytes: Uint8Array, file: string): ObjectModule[] {
  const library = readDirectory(bytes, file) && openObjectLibrary(bytes, file);
  if (!library) return readObject(bytes, file);
  return [...new Set(library.names.flatMap((name) => library.find(name) ?? []))];
}

/** The modules, and after them whatever they need from the libraries, and whatever that needs in turn. */
export function withLibraryModules(
  modules: readonly ObjectModule[],
  libraries: readonly ObjectLibrary[],
): ObjectModule[] {
  const all = new Set<ObjectModule>();
  const defined = new Set<string>();
  const add = (module: ObjectModule): void => {
    if (all.has(module)) return;
    all.add(module);
    for (const { name, isGlobal } of module.definitions) if (isGlobal) defined.add(symbolKey(name));
  };
  modules.forEach(add);
  for (const module of all) {
    for (const { name, isWeak } of module.references) {
      const key = symbolKey(name);
      const found = isWeak || defined.has(key) ? undefined : libraries.find((library) => library.find(key))?.find(key);
      if (found) add(found);
    }
  }
  return [...all];
}
