/** From files to a program: the toolchain's front door. */
import { extensionOf } from "../core/files.ts";
import { AssemblyError, type Diagnostic, inSourceOrder, isError } from "./diagnostics.ts";
import { imageFormatOf, readImage } from "./images.ts";
import { type InputOptions, type Inputs, loadInputs } from "./inputs.ts";
import { type Linked, link } from "./linker/link.ts";
import type { Program } from "./program.ts";
import type { Repairs } from "./repair/repair.ts";
import { readInput } from "./source/text.ts";

export { AssemblyError } from "./diagnostics.ts";

export interface BuildOptions extends InputOptions {
  /** Where the relocatable sections start: by default at 1000, or above the absolute code. */
  readonly base?: number;
  /** Told of each warning, when the build succeeds. */
  readonly onWarning?: (warning: Diagnostic) => void;
  /** Told what `repair` did, whether or not the build then succeeds. */
  readonly onRepair?: (repairs: Repairs) => void;
}

/**
 * Assembles each source as one module, and links them with any objects. A lone `.lda` or `.sav` is read as it is.
 * Throws `AssemblyError`, or `InputError` for a file that is missing or of another kind.
 */
export function buildProgram(paths: readonly string[], options: BuildOptions): Program {
  const format = paths.length === 1 ? imageFormatOf(extensionOf(paths[0])) : undefined;
  if (format) return readImage(readInput(options.files, paths[0]), format, paths[0], options.base);
  const inputs = loadInputs(paths, options);
  if (inputs.repairs) options.onRepair?.(inputs.repairs);
  const { program, diagnostics } = linkInputs(inputs, options.base);
  for (const warning of diagnostics) options.onWarning?.(warning);
  return program;
}

/** Links even after errors in the assembly, so that one run tells of undefined names too. */
export function linkInputs(inputs: Pick<Inputs, "assembled" | "diagnostics" | "withLibraries">, base?: number): Linked {
  if (inputs.assembled.some(({ isComplete }) => !isComplete)) throw new AssemblyError(inputs.diagnostics);
  const linked = link(inputs.withLibraries(), base);
  const diagnostics = inSourceOrder([...inputs.diagnostics, ...linked.diagnostics]);
  if (diagnostics.some(isError)) throw new AssemblyError(diagnostics);
  return { ...linked, diagnostics };
}
