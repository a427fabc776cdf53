/** Works out what the user means by the files that they have dropped on the page. */
import { InputError } from "../../core/errors.ts";
import { extensionOf, memoryFiles } from "../../core/files.ts";
import { decodeText } from "../../core/text.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import { type Setup, start } from "./setup.ts";

const PROGRAMS = [".mac", ".obj", ".lda", ".sav"];
const IMAGES = /\.(dsk|disk|img|tap|rk0?5?|rl0?[12]?|r[adx]\d\d)(\.(gz|zst|zip))?$/i;

const RECORDER = "images/anza.toml";
const NO_SOFTWARE = "images/bare.toml";

export interface Drop {
  /** Contents by file name. */
  readonly files: Readonly<Record<string, Uint8Array>>;
  /** What is open now. */
  readonly present: Setup;
  /** Whether that system records, so that a seismogram should go to it. */
  readonly records: boolean;
}

export function setupFor({ files, present, records }: Drop): Setup {
  const names = Object.keys(files).sort();
  const programs = names.filter((name) => PROGRAMS.includes(extensionOf(name)));
  const description = names.find((name) => extensionOf(name) === ".toml");
  if (description) return { kind: "system", path: description, files };

  if (programs.length > 0) return { kind: "system", path: NO_SOFTWARE, files, programs: modulesAmong(programs, files) };

  const image: Setup = { kind: "image", path: names[0], files };
  if (names.length === 1 && IMAGES.test(names[0])) return image;
  try {
    readWaveforms(memoryFiles(inFolder(files)), [FOLDER]);
  } catch (error) {
    if (names.length === 1 && boots(image)) return image;
    throw error instanceof InputError && error.place?.file === FOLDER ? unknownKind(names) : error;
  }
  const host = present.kind === "system" && (records || present.programs) ? present : undefined;
  const kept = Object.entries(host?.files ?? {}).filter(([path]) => !path.startsWith(`${FOLDER}/`));
  return {
    kind: "system",
    path: host?.path ?? RECORDER,
    programs: host?.programs,
    files: { ...Object.fromEntries(kept), ...inFolder(files) },
    replay: [FOLDER],
  };
}

/** Seismograms are read as a folder, so that a stray file among them is passed over. */
const FOLDER = "dropped";

function inFolder(files: Drop["files"]): Drop["files"] {
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${FOLDER}/${name}`, bytes]));
}

/** A file that another includes is no module of its own. */
function modulesAmong(programs: readonly string[], files: Drop["files"]): string[] {
  const texts = programs.filter((name) => extensionOf(name) === ".mac").map((name) => decodeText(files[name]));
  const asked = texts.flatMap((text) => text.toLowerCase().match(/^[^;\n]*\.(include|library)\b.*$/gm) ?? []);
  const wanted = new Set(asked.flatMap((line) => line.split(/[^\w.$-]+/)));
  const isWanted = (name: string): boolean => wanted.has(name) || wanted.has(name.replace(/\.mac$/, ""));
  return programs.filter((name) => !isWanted(name.toLowerCase()));
}

function boots(image: Setup): boolean {
  try {
    return start(image) !== undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function unknownKind([first, ...others]: readonly string[]): InputError {
  const subject = others.length > 0 ? "neither this nor the files with it are" : "this is not";
  const kinds = "a seismogram (miniSEED, SAC, WAV, CSV), MACRO-11 source (.mac), or a disk or tape image that boots";
  return new InputError(`${subject} of a kind that the lab knows; give it ${kinds}`, { file: first });
}
