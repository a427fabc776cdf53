/** `pdp11 disk put`, `delete` and `create`. */
import { existsSync } from "node:fs";
import { formatInstant, parseInstant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { baseName, readRequired } from "../../core/files.ts";
import { counted, grouped } from "../../core/numbers.ts";
import { MemoryStore } from "../../core/storage.ts";
import { packingOf } from "../../formats/media/unpack.ts";
import { createVolume, type NewVolume, openVolume } from "../../formats/volumes/open.ts";
import { Rt11Volume } from "../../formats/volumes/rt11.ts";
import { selectFiles } from "../../formats/volumes/select.ts";
import { toRt11Text } from "../../formats/volumes/text-files.ts";
import { FileStore } from "../file-store.ts";
import { forFlag } from "../flags.ts";
import { HOST_FILES } from "../host-files.ts";
import { say } from "../messages.ts";
import { OutputFile } from "../output-file.ts";
import type { ConversionFlags } from "./image.ts";

interface PutFlags extends ConversionFlags {
  readonly as?: string;
  readonly date?: string;
}

type Change = (volume: Rt11Volume) => void;

export function put(image: string, paths: readonly string[], flags: PutFlags): void {
  if (flags.as !== undefined && paths.length > 1)
    throw new InputError("--as names one file; put the others separately");
  const volume = changeImage(image, putting(paths, flags));
  say(`Put ${counted(paths.length, "file")} on ${image}; ${describeRoom(volume)}`);
}

export function remove(image: string, names: readonly string[]): void {
  let count = 0;
  const volume = changeImage(image, (changing) => {
    const files = selectFiles(changing, names, image);
    for (const { name } of files) changing.delete(name);
    count = files.length;
  });
  say(`Deleted ${counted(count, "file")} from ${image}; ${describeRoom(volume)}`);
}

export function create(image: string, paths: string[], flags: PutFlags & NewVolume & { force?: boolean }): void {
  if (existsSync(image) && !flags.force) {
    throw new InputError("this file exists; choose another name, or add --force to replace it", { file: image });
  }
  const putFiles = putting(paths, flags);
  const output = new OutputFile(image);
  const volume = forFlag(image, () => createVolume(output.store, flags));
  forFlag(image, () => putFiles(volume));
  output.commit();
  say(`Made ${image} with ${counted(paths.length, "file")}; ${describeRoom(volume)}`);
}

function describeRoom({ freeBlocks = 0 }: Rt11Volume): string {
  return `${grouped(freeBlocks)} ${freeBlocks === 1 ? "block is" : "blocks are"} free`;
}

function putting(paths: readonly string[], { as, date, text, binary }: PutFlags): Change {
  const day = date === undefined ? undefined : forFlag("--date", () => formatInstant(parseInstant(date)).slice(0, 10));
  const files = new Map<string, Uint8Array>();
  for (const path of paths) {
    const name = (as ?? baseName(path)).toUpperCase();
    if (files.has(name))
      throw new InputError(`an earlier file is also ${name}; put this one with --as`, { file: path });
    const bytes = HOST_FILES.read(path) ?? readRequired(HOST_FILES, path);
    files.set(name, (binary ? undefined : toRt11Text(name, bytes, text)) ?? bytes);
  }
  return (volume) => {
    for (const [name, bytes] of files) volume.put(name, bytes, day);
  };
}

/** Rehearses on a copy, so that the image takes either all of the change or none. */
function changeImage(image: string, change: Change): Rt11Volume {
  const bytes = readRequired(HOST_FILES, image);
  if (packingOf(bytes)) throw new InputError("a compressed image cannot be changed; unpack it first", { file: image });
  const copy = openVolume(new MemoryStore(bytes), image);
  if (!(copy instanceof Rt11Volume)) {
    throw new InputError("a Files-11 volume can only be read; make an RT-11 volume, and use FLX under RSX", {
      file: image,
    });
  }
  forFlag(image, () => change(copy));
  const store = new FileStore(image, "r+");
  change(openVolume(store, image) as Rt11Volume);
  store.close();
  return copy;
}
