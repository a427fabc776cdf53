/** Works out what the user means by the files that they have dropped on the page. */
import { InputError } from "../../core/errors.ts";
import { baseName, extensionOf, memoryFiles } from "../../core/files.ts";
import { decodeText } from "../../core/text.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import { looksLikeScenario } from "../../workbench/scenario/read.ts";
import { succeeding } from "./problems.ts";
import { readySetup, type Setup } from "./setup.ts";
import { start } from "./start.ts";

const PROGRAMS = [".mac", ".obj", ".lda", ".sav"];
const IMAGES = /\.(dsk|disk|img|tap|rk0?5?|rl0?[12]?|r[adx]\d\d)(\.(gz|zst|zip))?$/i;

/** The systems that are there to run a program or a driver of the user's. */
const HOSTS = ["rsx", "rt11"];

/** Seismograms are read as a folder, so that a stray file among them is passed over. */
const WAVEFORMS = "seismograms";

/** Contents by path. */
type Files = Readonly<Record<string, Uint8Array>>;

export interface Drop {
  readonly files: Files;
  /** What is open now. */
  readonly present: Setup;
  /** Whether that system records, so that a seismogram should go to it. */
  readonly records: boolean;
}

export function setupFor(drop: Drop): Setup {
  const { files, present } = drop;
  const paths = Object.keys(files).sort();
  const tables = paths.filter((path) => extensionOf(path) === ".toml");
  const description = tables.find((path) => !looksLikeScenario(path, memoryFiles(files)));
  if (description) return { kind: "system", path: description, files };
  if (tables.length > 0) return { kind: "scenario", path: tables[0], files };

  const programs = paths.filter((path) => PROGRAMS.includes(extensionOf(path)));
  if (programs.length > 0) {
    const host = HOSTS.find((name) => baseName(present.path).replace(/\.toml$/, "") === name) ?? "bare";
    return { kind: "system", path: host, files, programs: modulesAmong(programs, files) };
  }

  const image: Setup = { kind: "image", path: paths[0], files };
  if (paths.length === 1 && (IMAGES.test(paths[0]) || (!holdsWaveforms(files) && succeeding(() => start(image))))) {
    return image;
  }
  return replayOf(drop);
}

function replayOf({ files, present, records }: Drop): Setup {
  try {
    readWaveforms(memoryFiles(asFolder(files)), [WAVEFORMS]);
  } catch (error) {
    throw error instanceof InputError && error.place?.file === WAVEFORMS ? unknownKind(Object.keys(files)) : error;
  }
  const host = present.kind === "system" && (records || present.programs) ? present : readySetup("anza");
  const kept = Object.entries(host.files).filter(([path]) => !path.startsWith(`${WAVEFORMS}/`));
  return { ...host, files: { ...Object.fromEntries(kept), ...asFolder(files) }, replay: [WAVEFORMS], faults: [] };
}

function holdsWaveforms(files: Files): boolean {
  return succeeding(() => readWaveforms(memoryFiles(files), Object.keys(files))) !== undefined;
}

function asFolder(files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([path, bytes]) => [`${WAVEFORMS}/${path}`, bytes]));
}

/** A file that another includes is no module of its own. */
function modulesAmong(programs: readonly string[], files: Files): string[] {
  const texts = programs.filter((path) => extensionOf(path) === ".mac").map((path) => decodeText(files[path]));
  const asked = texts.flatMap((text) => text.toLowerCase().match(/^[^;\n]*\.(include|library)\b.*$/gm) ?? []);
  const wanted = new Set(asked.flatMap((line) => line.split(/[^\w.$-]+/)));
  const isWanted = (name: string): boolean => wanted.has(name) || wanted.has(name.replace(/\.mac$/, ""));
  return programs.filter((path) => !isWanted(baseName(path).toLowerCase()));
}

function unknownKind([first, ...others]: readonly string[]): InputError {
  const subject = others.length > 0 ? "neither this nor the files with it are" : "this is not";
  const kinds = "a seismogram (miniSEED, SAC, WAV, CSV), MACRO-11 source (.mac), or a disk or tape image that boots";
  return new InputError(`${subject} of a kind that the lab knows; give it ${kinds}`, { file: first });
}
