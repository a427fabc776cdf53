/** The library's functions: the core, with the host's files behind it. */
import { type FileSource, layeredFiles, memoryFiles } from "../../core/files.ts";
import type { Engine } from "../../cpu/settings.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import { checkDescription, type Overrides } from "../../machine/description.ts";
import { withEnd } from "../../machine/software.ts";
import { startSystem } from "../../machine/system.ts";
import { describeTarget } from "../../machine/target.ts";
import { buildProgram } from "../../macro11/build.ts";
import type { Program } from "../../macro11/program.ts";
import type { BoardType } from "../../qbus/board.ts";
import { Emulator } from "../../workbench/emulator.ts";
import type { ScenarioResult } from "../../workbench/scenario/result.ts";
import { runScenario as runWithFiles, type ScenarioOptions } from "../../workbench/scenario/run.ts";
import { HOST_FILES } from "../host-files.ts";
import { openImage, withImages } from "../media/open-image.ts";

export interface AssembleOptions {
  /** MACRO-11 text, which needs no `.END`. Messages call it "source.mac". */
  readonly source?: string;
  /** The paths of `.mac` and `.obj` modules, or of one `.lda` or `.sav`. */
  readonly program?: readonly string[];
  /** Contents by path, which are looked at before the host's files. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly include?: readonly string[];
  readonly library?: readonly string[];
  readonly define?: Readonly<Record<string, number>>;
}

export interface EmulateOptions extends AssembleOptions {
  /** A ready system, a `.toml` description or an image. By default `bare` if there is a program, and `anza` if not. */
  readonly system?: string;
  /** As `--set`: { "dti.slots": 250 }. */
  readonly set?: Overrides;
  /** Images by unit. The guest's writes go to private copies. */
  readonly attach?: Readonly<Record<string, string>>;
  /** Seismograms to send: the paths of files and folders, or traces. */
  readonly replay?: readonly (string | Trace)[];
  /** Boards of your own, which `set` or a description can name. */
  readonly boardTypes?: readonly BoardType[];
  readonly engine?: Engine;
}

export interface RunScenarioOptions extends Pick<ScenarioOptions, "boardTypes" | "coverage" | "manual" | "asPrinted"> {
  /** Contents by path, which are looked at before the host's files. The scenario itself may be among them. */
  readonly files?: AssembleOptions["files"];
}

const SOURCE_NAME = "source.mac";

/** Builds a system, and leaves it at power-on. */
export function emulate(options: EmulateOptions = {}): Emulator {
  const { paths, ...assembly } = assemblyOf(options);
  const { files } = assembly;
  const { source, images, notes } = describeTarget(options.system ?? (paths.length > 0 ? "bare" : "anza"), {
    files,
    attach: Object.entries(options.attach ?? {}),
    overrides: options.set ?? {},
    locate: { set: () => ({ file: "set" }), attach: () => ({ file: "attach" }) },
    open: (path, unit) => openImage(path, { unit }),
  });
  const replay = options.replay && tracesOf(options.replay, files);
  const system = startSystem({
    ...assembly,
    description: checkDescription({ ...source, boardTypes: options.boardTypes }),
    programs: paths,
    replay,
    engine: options.engine,
    media: Object.fromEntries([...images].map(([unit, { medium }]) => [unit, medium])),
  });
  return new Emulator({ ...system, notes: [...notes, ...(replay?.notes ?? []), ...system.notes] });
}

/** Assembles and links. Throws an `AssemblyError` that holds every error. */
export function assemble(options: AssembleOptions): Program {
  const { paths, ...assembly } = assemblyOf(options);
  return buildProgram(paths, assembly);
}

/** Runs a scenario file, as `pdp11 test` does. One that cannot be understood throws an `InputError`. */
export function runScenario(path: string, options: RunScenarioOptions = {}): ScenarioResult {
  return withImages((open) => runWithFiles(path, { ...options, files: filesWith(options.files), openImage: open }));
}

/** Reads files and folders in any of the formats that `--replay` takes. There is a trace for each unbroken run. */
export function readSeismograms(paths: readonly string[]): readonly Trace[] {
  return readWaveforms(HOST_FILES, paths).traces;
}

interface Assembly {
  readonly paths: string[];
  readonly files: FileSource;
  readonly includePaths?: readonly string[];
  readonly libraries?: readonly string[];
  readonly defines?: Readonly<Record<string, number>>;
}

function assemblyOf({ source, program = [], files = {}, include, library, define }: AssembleOptions): Assembly {
  const inline: Record<string, string> = source === undefined ? {} : { [SOURCE_NAME]: withEnd(source) };
  return {
    paths: [...Object.keys(inline), ...program],
    files: filesWith({ ...files, ...inline }),
    includePaths: include,
    libraries: library,
    defines: define,
  };
}

function filesWith(contents: AssembleOptions["files"] = {}): FileSource {
  return layeredFiles(memoryFiles(contents), HOST_FILES);
}

function tracesOf(
  replay: readonly (string | Trace)[],
  files: FileSource,
): { traces: Trace[]; notes: readonly string[] } {
  const paths = replay.filter((item) => typeof item === "string");
  const read = paths.length > 0 ? readWaveforms(files, paths) : { traces: [], notes: [] };
  return { traces: [...read.traces, ...replay.filter((item) => typeof item !== "string")], notes: read.notes };
}
