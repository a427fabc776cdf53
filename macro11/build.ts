/** From source files to a program: the toolchain's front door. */
import type { FileSource } from "../core/files.ts";
import { assemble } from "./assembler/assemble.ts";
import { AssemblyError, type Diagnostic, isError } from "./diagnostics.ts";
import { undefinedGlobals } from "./linker/globals.ts";
import { link } from "./linker/link.ts";
import type { ObjectModule } from "./objects/module.ts";
import type { Program } from "./program.ts";
import { Workspace } from "./source/workspace.ts";

export { AssemblyError } from "./diagnostics.ts";

export interface BuildOptions {
  readonly files: FileSource;
  /** Where `.INCLUDE` and `.LIBRARY` look, after the folder of the file that asks. */
  readonly includePaths?: readonly string[];
  /** Symbols that every module starts with. */
  readonly defines?: Readonly<Record<string, number>>;
  /** Macro libraries (`.sml`, `.mlb`, or a `.mac` of definitions) and object libraries, searched in order. */
  readonly libraries?: readonly string[];
  /** Source files that are assembled in front of every module. */
  readonly prefixes?: readonly string[];
  /** Where the relocatable sections start: by default at 1000, or above the absolute code. */
  readonly base?: number;
  /** Mend printed or scanned source first. */
  readonly repair?: boolean;
  /** Told of each warning, when the build succeeds. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

function loadModules(
  paths: readonly string[],
  options: BuildOptions,
): { modules: ObjectModule[]; diagnostics: Diagnostic[]; isComplete: boolean } {
  const workspace = new Workspace(options.files, options.includePaths);
  const assembled = paths.map((path) => assemble(path, workspace, { ...options, macroLibraries: options.libraries }));
  return {
    modules: assembled.map(({ module }) => module),
    diagnostics: assembled.flatMap(({ diagnostics }) => diagnostics),
    isComplete: assembled.every(({ isComplete }) => isComplete),
  };
}

/** Assembles each path as one module, and links them. Throws `AssemblyError`, or `InputError` for a bad file. */
export function buildProgram(paths: readonly string[], options: BuildOptions): Program {
  const { modules, diagnostics, isComplete } = loadModules(paths, options);
  if (!isComplete) throw new AssemblyError(diagnostics);
  const linked = link(modules, options.base);
  const all = [...diagnostics, ...linked.diagnostics];
  if (all.some(isError)) throw new AssemblyError(all);
  for (const warning of all) options.onWarning?.(warning);
  return linked.program;
}

/** The globals that these modules want and do not define, in upper case and cut to six characters. */
export function missingGlobals(paths: readonly string[], options: BuildOptions): string[] {
  const { modules, diagnostics } = loadModules(paths, options);
  if (diagnostics.some(isError)) throw new AssemblyError(diagnostics);
  return undefinedGlobals(modules);
}
