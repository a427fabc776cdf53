/** Gathers the guest's software from the description and the request. */
import type { BuildOptions } from "../macro11/build.ts";
import type { SystemRequest } from "./applications/application.ts";
import { resolvePath } from "./description.ts";

/** The arguments for `buildProgram`: the description's modules, then the user's own. */
export function softwareOf(request: SystemRequest): { sources: string[]; options: BuildOptions } {
  const { description, files, programs = [], includePaths = [], libraries = [], defines } = request;
  const { software } = description;
  const resolve = (paths: readonly string[]): string[] => paths.map((path) => resolvePath(description, path));
  return {
    sources: [...resolve(software.sources), ...programs],
    options: {
      files,
      includePaths: [...includePaths, ...resolve(software.include)],
      libraries: [...libraries, ...resolve(software.libraries)],
      prefixes: resolve(software.prefixes),
      defines: { ...software.defines, ...defines },
    },
  };
}

/** Source that is written inline, in a scenario or a test, may leave out its `.END`. */
export function withEnd(source: string): string {
  return /^[^;\n]*\.END\b/im.test(source) ? source : `${source}\n\t.END\n`;
}
