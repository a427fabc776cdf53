/** Builds the system that a scenario asks for. */
import { InputError } from "../../core/errors.ts";
import { baseName, type FileSource, folderOf, layeredFiles, memoryFiles, readRequired } from "../../core/files.ts";
import { Medium } from "../../core/media.ts";
import { counted } from "../../core/numbers.ts";
import { MemoryStore } from "../../core/storage.ts";
import { nearest, suggest } from "../../core/suggest.ts";
import { decodeText } from "../../core/text.ts";
import { unpack } from "../../formats/media/unpack.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import { selectTraces } from "../../formats/waveforms/select.ts";
import type { Replay, System, SystemRequest } from "../../machine/applications/application.ts";
import { BUNDLED_FILES } from "../../machine/bundled.ts";
import { checkDescription, type DescriptionSource } from "../../machine/description.ts";
import { READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { resumeSnapshot } from "../../machine/snapshot-file.ts";
import { withEnd } from "../../machine/software.ts";
import { startSystem } from "../../machine/system.ts";
import { describeTarget, type Image } from "../../machine/target.ts";
import { repairText } from "../../macro11/repair/repair.ts";
import type { BoardType } from "../../qbus/board.ts";
import { forKey, pathIn, placed, type Scenario } from "./read.ts";
import { eachRequest, ioRequestsOf } from "./requests.ts";
import { STAND_IN } from "./stand-in.ts";

/** What `attach` takes for an empty disk or tape. */
const BLANK = "blank";

export interface BuildOptions {
  /** Holds the scenario and all that it names. */
  readonly files: FileSource;
  /** Boards of the user's own, which `[set]` or a description can name. */
  readonly boardTypes?: readonly BoardType[];
  /** Opens a disk or a tape, whose file must not be changed. By default, it is read whole from `files`. */
  readonly openImage?: (path: string, unit?: string) => Image;
  /** The DTI-11B guide's text, and the defects to leave in, in place of the scenario's own. */
  readonly manual?: string;
  readonly asPrinted?: readonly number[];
}

export function buildSystem(scenario: Scenario, options: BuildOptions): System {
  const files = layeredFiles(BUNDLED_FILES, options.files);
  const existing = (key: string, path: string): string => needFile(scenario, files, key, path);
  const optional = (key: "manual" | "picks" | "resume"): string | undefined =>
    scenario[key] === undefined ? undefined : existing(key, scenario[key]);

  const { source, images, notes: imageNotes } = describe(scenario, files, options);
  const notes = [...imageNotes];
  const programs = scenario.program.map((path) => existing("program", path));
  const sources = ownSources(scenario, files, programs, notes);
  const manual = options.manual ?? optional("manual");
  const asPrinted = options.asPrinted ?? scenario["as-printed"];
  if (asPrinted?.length && !manual) {
    throw new InputError('"as-printed" is about the guide\'s listings; add "manual"', scenario.locate(["as-printed"]));
  }
  const description = checkDescription(source);
  const hasSoftware = description.software.sources.length + sources.paths.length > 0 || description.cpu.halt === "odt";
  if (description.application === "program" && !hasSoftware) {
    const place = scenario.locate(["system"]);
    throw new InputError('this system has no software; add "program", with a list of files, or "source"', place);
  }

  const request = {
    description,
    files: sources.files,
    programs: sources.paths,
    includePaths: scenario.include.map((path) => existing("include", path)),
    libraries: scenario.library.map((path) => existing("library", path)),
    defines: scenario.define,
    replay: readReplay(scenario, files, notes),
    duration: scenario.for,
    media: Object.fromEntries([...images].map(([unit, { medium }]) => [unit, medium])),
    requests: scenario.request.length > 0 ? ioRequestsOf(scenario, files) : undefined,
    manual,
    asPrinted,
    picks: optional("picks"),
  };
  const system = start(scenario, request);
  const resume = optional("resume");
  if (resume) forKey(scenario, ["resume"], () => resumeSnapshot(system.machine, resume, readRequired(files, resume)));
  return { ...system, notes: [...notes, ...system.notes] };
}

/** A system knows its requests only by number, so its complaints get their lines here. */
function start(scenario: Scenario, request: SystemRequest): System {
  try {
    return startSystem(request);
  } catch (error) {
    const [mentionsRequests, number] =
      /\brequests?\b(?: (\d+):)?/.exec(error instanceof Error ? error.message : "") ?? [];
    const path = mentionsRequests
      ? ["request", eachRequest(scenario).at(Number(number ?? 1) - 1)?.index ?? 0]
      : ["system"];
    throw placed(scenario, path, error);
  }
}

function needFile(scenario: Scenario, files: FileSource, key: string, written: string): string {
  const path = pathIn(scenario, written);
  const siblings = files.list(folderOf(path)) ?? [];
  if (siblings.includes(baseName(path)) || files.list(path) || files.read(path)) return path;
  const guess = nearest(baseName(path), siblings);
  const cure = guess
    ? `did you mean "${written.slice(0, -baseName(path).length)}${guess}"?`
    : "a path starts from the scenario's own folder";
  throw new InputError(`${key}: there is no file "${written}"; ${cure}`, scenario.locate([key]));
}

function describe(scenario: Scenario, files: FileSource, options: BuildOptions) {
  const { system, locate } = scenario;
  const isReady = READY_SYSTEMS.includes(system.toLowerCase());
  if (!isReady && !/[./\\]/.test(system)) {
    throw new InputError(`there is no ready system "${system}"; ${suggest(system, READY_SYSTEMS)}`, locate(["system"]));
  }
  // A member of an archive is no file of its own.
  const found = (key: string, path: string): string =>
    /\.zip:/i.test(path) ? pathIn(scenario, path) : needFile(scenario, files, key, path);
  const target = describeTarget(isReady ? system : found("system", system), {
    files,
    attach: Object.entries(scenario.attach).map(([unit, path]) => [
      unit,
      path === BLANK ? BLANK : found("attach", path),
    ]),
    overrides: scenario.set,
    locate: { set: (path) => locate(["set", ...path]), attach: (path) => locate(["attach", ...path]) },
    open(path, unit) {
      if (path === BLANK) return { medium: new Medium(new MemoryStore()), notes: [] };
      return options.openImage?.(path, unit) ?? readImage(files, path);
    },
  });
  return { ...target, source: withStandIns(scenario, target.source, options.boardTypes ?? []) };
}

function readImage(files: FileSource, path: string): Image {
  const [{ bytes }] = unpack(path, readRequired(files, path));
  return { medium: new Medium(new MemoryStore(bytes)), notes: [] };
}

/** A stand-in that has the name of one of the system's boards takes its slot. */
function withStandIns(scenario: Scenario, source: DescriptionSource, types: readonly BoardType[]): DescriptionSource {
  const standIns = scenario["stand-in"];
  const boards = Object.entries(standIns).map(([name, table]) => [name, { ...table, board: STAND_IN.name }]);
  return {
    ...source,
    table: { ...source.table, ...Object.fromEntries(boards) },
    boardTypes: [...types, STAND_IN],
    locate: (path) => (Object.hasOwn(standIns, path[0]) ? scenario.locate(["stand-in", ...path]) : source.locate(path)),
  };
}

/** Source that is written in the scenario goes by the scenario's name, and its lines keep their numbers. */
function ownSources(
  scenario: Scenario,
  files: FileSource,
  programs: readonly string[],
  notes: string[],
): { files: FileSource; paths: string[] } {
  const texts: Record<string, string> = {};
  const paths = [...programs];
  if (scenario.source !== undefined) {
    const line = scenario.locate(["source"])?.line ?? 1;
    const keyLine = decodeText(readRequired(files, scenario.file)).split("\n")[line - 1];
    const text = "\n".repeat(/("""|''')\s*$/.test(keyLine) ? line : line - 1) + scenario.source;
    texts[scenario.file] = withEnd(text);
    paths.push(scenario.file);
  }
  for (const path of scenario.repair ? paths : []) {
    const { text, changes } = repairText(
      texts[path] ?? decodeText(readRequired(files, path)),
      path,
      Object.keys(scenario.define),
    );
    texts[path] = text;
    const reasons = [...new Set(changes.map(({ reason }) => reason))].join(", ");
    if (changes.length > 0) notes.push(`${path}: ${counted(changes.length, "repair")} (${reasons})`);
  }
  return { files: layeredFiles(memoryFiles(texts), files), paths };
}

function readReplay(scenario: Scenario, files: FileSource, notes: string[]): Replay | undefined {
  if (scenario.replay.length === 0) return undefined;
  const paths = scenario.replay.map((path) => needFile(scenario, files, "replay", path));
  const { select: patterns, from, to, map } = scenario;
  const read = forKey(scenario, ["replay"], () => readWaveforms(files, paths));
  notes.push(...read.notes);
  return {
    traces: forKey(scenario, [patterns ? "select" : "replay"], () => selectTraces(read.traces, { patterns, from, to })),
    map,
  };
}
