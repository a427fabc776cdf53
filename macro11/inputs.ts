/** Turns the files of a build into object modules: sources are assembled, objects read, and libraries searched. */
import { InputError } from "../core/errors.ts";
import { extensionOf, type FileSource } from "../core/files.ts";
import { type AssembledModule, assemble } from "./assembler/assemble.ts";
import type { Diagnostic } from "./diagnostics.ts";
import { imageFormatOf } from "./images.ts";
import { readDirectory } from "./objects/directory.ts";
import type { ObjectModule } from "./objects/module.ts";
import { type ObjectLibrary, openObjectLibrary, withLibraryModules } from "./objects/object-library.ts";
import { objectFraming, readObject } from "./objects/read.ts";
import { type Repairs, repairSources } from "./repair/repair.ts";
import { findFile } from "./source/search.ts";
import { readInput } from "./source/text.ts";
import { Workspace } from "./source/workspace.ts";

export interface InputOptions {
  readonly files: FileSource;
  /** Where `.INCLUDE` and `.LIBRARY` look, after the folder of the file that asks. */
  readonly includePaths?: readonly string[];
  /** Symbols that every module starts with. */
  readonly defines?: Readonly<Record<string, number>>;
  /** Macro libraries (`.sml`, `.mlb`, or a `.mac` of definitions) and object libraries, searched in order. */
  readonly libraries?: readonly string[];
  /** Source files that are assembled in front of every module. */
  readonly prefixes?: readonly string[];
  /** Mend printed or scanned source first. */
  readonly repair?: boolean;
  /** Keep what `formatListing` needs. */
  readonly isListed?: boolean;
}

export interface Inputs {
  /** In the order of their paths. */
  readonly modules: readonly ObjectModule[];
  /** Those, or the ones given, and then what they need from the object libraries. */
  withLibraries(modules?: readonly ObjectModule[]): ObjectModule[];
  readonly assembled: readonly AssembledModule[];
  readonly diagnostics: readonly Diagnostic[];
  readonly repairs: Repairs | undefined;
  /** Holds the sources as they were assembled, and so as they were mended. */
  readonly workspace: Workspace;
}

interface Sorted {
  /** The path of a source, or a module that was read. */
  readonly units: (string | ObjectModule)[];
  readonly macroLibraries: string[];
  readonly objectLibraries: ObjectLibrary[];
}

/** A file is known by its contents, so a library may also stand among the modules. */
function sortFiles(paths: readonly string[], { files, libraries = [], includePaths = [] }: InputOptions): Sorted {
  const sorted: Sorted = { units: [], macroLibraries: [], objectLibraries: [] };
  const addLibrary = (path: string): void => {
    const library = openObjectLibrary(readInput(files, path), path);
    if (library) sorted.objectLibraries.push(library);
    else sorted.macroLibraries.push(path);
  };
  for (const path of paths) {
    const bytes = readInput(files, path);
    if (imageFormatOf(extensionOf(path))) {
      throw new InputError("this is a linked program, so it cannot be linked again; give its source or its objects", {
        file: path,
      });
    }
    if (readDirectory(bytes, path)) addLibrary(path);
    else if (objectFraming(bytes) || extensionOf(path) === ".obj") sorted.units.push(...readObject(bytes, path));
    else sorted.units.push(path);
  }
  if (sorted.units.length === 0) throw new InputError("there is nothing to build; give a source or an object file");
  for (const path of libraries) addLibrary(findFile(files, path, [".", ...includePaths], []) ?? path);
  return sorted;
}

export function loadInputs(paths: readonly string[], options: InputOptions): Inputs {
  const workspace = new Workspace(options.files, options.includePaths);
  const { units, macroLibraries, objectLibraries } = sortFiles(paths, options);
  const sources = units.filter((unit) => typeof unit === "string");
  const objects = units.filter((unit) => typeof unit !== "string");
  const assembleAll = (isListed = false): AssembledModule[] =>
    sources.map((path) => assemble(path, workspace, { ...options, macroLibraries, isListed }));
  const namesElsewhere = (): string[] =>
    withLibraryModules([...objects, ...assembleAll().map(({ module }) => module)], objectLibraries).flatMap(
      ({ definitions }) => definitions.filter(({ isGlobal }) => isGlobal).map(({ name }) => name),
    );
  const repairs = options.repair ? repairSources(workspace, assembleAll, namesElsewhere()) : undefined;
  const assembled = assembleAll(options.isListed);
  let next = 0;
  const modules = units.map((unit) => (typeof unit === "string" ? assembled[next++].module : unit));
  const diagnostics = assembled.flatMap((each) => each.diagnostics);
  return {
    modules,
    withLibraries: (wanting = modules) => withLibraryModules(wanting, objectLibraries),
    assembled,
    diagnostics,
    repairs,
    workspace,
  };
}
