/** `pdp11 asm` and `pdp11 link`. */
import { Failure, InputError } from "../../core/errors.ts";
import { counted, octal } from "../../core/numbers.ts";
import { linkInputs } from "../../macro11/build.ts";
import { AssemblyError, type Diagnostic, formatDiagnostic, isError } from "../../macro11/diagnostics.ts";
import { type ImageFormat, writeImage } from "../../macro11/images.ts";
import { type Inputs, loadInputs } from "../../macro11/inputs.ts";
import { formatMap } from "../../macro11/linker/map.ts";
import { formatListing } from "../../macro11/listing/listing.ts";
import { writeObject } from "../../macro11/objects/write.ts";
import type { Program } from "../../macro11/program.ts";
import { complain, say, warn } from "../messages.ts";
import { PRINTED, refuseOverwriting } from "../overwriting.ts";
import type { BuildFlags, OutputFormat } from "./flags.ts";
import { formatOf, inputOptions, parseAddress, unknownFormat } from "./options.ts";
import { deliver } from "./outputs.ts";
import { mendedFiles, showRepairs } from "./repairs.ts";

export async function build(paths: readonly string[], flags: BuildFlags): Promise<void> {
  const format = outputFormat(flags);
  const base = flags.base === undefined ? undefined : parseAddress("--base", flags.base);
  const inputs = loadInputs(paths, await inputOptions(flags));
  const mended = flags.mended === undefined ? new Map<string, string>() : mendedFiles(inputs, flags.mended);
  const outputs = [flags.out, flags.listing, flags.map, ...mended.keys()];
  refuseOverwriting([...paths, ...(flags.library ?? []), ...inputs.workspace.paths], outputs);

  // These help most when the source has errors, so they do not wait for success.
  if (inputs.repairs) showRepairs(inputs.repairs);
  for (const [path, text] of mended) deliver(path, text);
  if (flags.listing !== undefined) deliver(flags.listing, inputs.assembled.map(formatListing).join("\f"));

  try {
    if (format === "obj" || format === "rsx-obj") makeObject(inputs, format, flags);
    else makeProgram(inputs, format, base, flags);
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    show(error.diagnostics);
    const errors = counted(error.diagnostics.filter(isError).length, "error");
    throw new Failure(flags.out === undefined ? errors : `${errors}, so ${flags.out} was not written`);
  }
  const disagreements = inputs.repairs?.disagreements.length ?? 0;
  if (disagreements > 0) {
    throw new Failure(
      `the listing's octal disagrees at ${counted(disagreements, "line")}; check those against the page`,
    );
  }
}

function outputFormat({ out, format, map, base }: BuildFlags): OutputFormat | undefined {
  const chosen = format ?? (out === undefined ? undefined : formatOf(out));
  if (out !== undefined && !chosen) throw unknownFormat(out);
  if (chosen?.endsWith("obj") && (map ?? base) !== undefined) {
    throw new InputError("an object is not linked, so it has no map and no base; leave those out, or write a program");
  }
  return chosen;
}

function makeObject({ modules, diagnostics }: Inputs, format: "obj" | "rsx-obj", { out }: BuildFlags): void {
  if (diagnostics.some(isError)) throw new AssemblyError(diagnostics);
  show(diagnostics);
  if (out !== undefined) deliver(out, writeObject(modules, format === "obj" ? "rt11" : "rsx"));
  conclude(out, counted(modules.length, "module"));
}

function makeProgram(
  inputs: Inputs,
  format: ImageFormat | undefined,
  base: number | undefined,
  flags: BuildFlags,
): void {
  const linked = linkInputs(inputs, base);
  const { program } = linked;
  show(linked.diagnostics);
  if (format === "sav" && program.start === undefined) warn("RT-11 cannot start this; name its first label after .END");
  if (flags.map !== undefined) deliver(flags.map, formatMap(linked));
  if (flags.out !== undefined && format) deliver(flags.out, writeImage(program, format));
  conclude(flags.out, describe(program));
}

function show(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) (isError(diagnostic) ? complain : warn)(formatDiagnostic(diagnostic));
}

function conclude(out: string | undefined, contents: string): void {
  say(out === undefined || out === PRINTED ? `No errors: ${contents}.` : `Wrote ${out}: ${contents}.`);
}

function describe({ segments, start }: Program): string {
  const bytes = segments.reduce((total, segment) => total + segment.bytes.length, 0);
  const from = segments.length > 0 ? ` from ${octal(segments[0].address)}` : "";
  return `${counted(bytes, "byte")}${from}${start === undefined ? "" : `, starting at ${octal(start)}`}`;
}
