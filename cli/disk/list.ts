/** `pdp11 disk list`. */
import { counted, grouped } from "../../core/numbers.ts";
import { selectFiles } from "../../formats/volumes/select.ts";
import { fullName, type VolumeFile } from "../../formats/volumes/volume.ts";
import { print } from "../messages.ts";
import { writeOutput } from "../output-file.ts";
import { refuseOverwriting } from "../overwriting.ts";
import { readVolume } from "./image.ts";

export function list(image: string, names: readonly string[], flags: { json?: string }): void {
  refuseOverwriting([image], [flags.json]);
  const volume = readVolume(image);
  const { format, label, freeBlocks } = volume;
  const files = names.length > 0 ? selectFiles(volume, names, image) : volume.files;
  if (flags.json) writeOutput(flags.json, `${JSON.stringify({ format, label, freeBlocks, files }, null, 2)}\n`);

  print(`${format} volume ${label}`.trim());
  const width = files.reduce((widest, file) => Math.max(widest, fullName(file).length), 0);
  for (const file of files) print(describe(file, width));
  const used = files.reduce((total, { blocks }) => total + blocks, 0);
  const free = freeBlocks === undefined ? "" : `; ${grouped(freeBlocks)} free`;
  print(`${counted(files.length, "file")} in ${counted(used, "block")}${free}`);
}

function describe(file: VolumeFile, width: number): string {
  const notes = [file.date, file.protected && "protected", file.cutShort && "cut short"].filter(Boolean);
  return [fullName(file).padEnd(width), String(file.blocks).padStart(5), ...notes].join("  ");
}
