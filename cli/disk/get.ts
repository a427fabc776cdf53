/** `pdp11 disk get`. */
import { dirname, join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { fromLatin1 } from "../../core/text.ts";
import { hasWildcards, selectFiles } from "../../formats/volumes/select.ts";
import { fullName, type VolumeFile } from "../../formats/volumes/volume.ts";
import { HOST_FILES } from "../host-files.ts";
import { print, say, warn } from "../messages.ts";
import { makeFolder, writeOutput } from "../output-file.ts";
import { refuseOverwriting } from "../overwriting.ts";
import { type ConversionFlags, readVolume } from "./image.ts";

interface GetFlags extends ConversionFlags {
  readonly out?: string;
  readonly force?: boolean;
}

export function get(image: string, names: readonly string[], flags: GetFlags): void {
  const files = selectFiles(readVolume(image), names, image);
  for (const file of files.filter(({ cutShort }) => cutShort)) {
    warn(`${image}: the image ends before ${fullName(file)} does; the rest of it reads as zeros`);
  }
  const { out = "." } = flags;
  if (out === "-") {
    for (const file of files) show(contentOf(file, flags));
    return;
  }
  const isFolder = files.length > 1 || names.some(hasWildcards) || /[/\\]$/.test(out) || HOST_FILES.list(out);
  const paths = isFolder ? hostNames(files).map((name) => join(out, name)) : [out];
  refuseOverwriting([image], paths);
  if (isFolder && !flags.force) {
    for (const [index, file] of files.entries()) refuseToReplace(paths[index], () => contentOf(file, flags));
  }
  for (const [index, file] of files.entries()) {
    if (isFolder) makeFolder(dirname(paths[index]));
    writeOutput(paths[index], contentOf(file, flags));
  }
  say(files.length === 1 ? `Wrote ${paths[0]}` : `Wrote ${counted(files.length, "file")} to ${out}`);
}

function contentOf(file: VolumeFile, { text, binary }: ConversionFlags): Uint8Array {
  return (binary ? undefined : file.readText(text)) ?? file.read();
}

/** A terminal is shown control characters, not sent them. */
function show(content: Uint8Array): void {
  if (process.stdout.isTTY) print(fromLatin1(content).replace(/\n$/, ""));
  else process.stdout.write(content);
}

function refuseToReplace(path: string, content: () => Uint8Array): void {
  const existing = HOST_FILES.read(path);
  if (existing && Buffer.compare(existing, content()) !== 0) {
    throw new InputError("a different file is already there; choose another folder, or add --force", { file: path });
  }
}

/** Files keep their names. Directories and versions appear only if some names would clash without them. */
function hostNames(files: readonly VolumeFile[]): string[] {
  const harmless = (name: string): string => name.replace(/^\.|^$|[^\w$.,]/g, "_");
  const inFolder = ({ directory, name }: VolumeFile): string =>
    join(directory ? harmless(directory.slice(1, -1)) : "", harmless(name));
  const versioned = (path: string, { version = 1 }: VolumeFile): string => `${path};${version.toString(8)}`;
  const schemes: ((file: VolumeFile) => string)[] = [
    (file) => harmless(file.name),
    inFolder,
    (file) => versioned(inFolder(file), file),
  ];
  const distinct = schemes.map((scheme) => files.map(scheme)).find((names) => new Set(names).size === files.length);
  return distinct ?? files.map((file, index) => `${inFolder(file)}~${index + 1}`);
}
