/** Turns a file of the user's into a disk or a tape that can go into a drive. */
import { statSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import { baseName, extensionOf, readRequired } from "../../core/files.ts";
import { Medium } from "../../core/media.ts";
import { type ByteStore, MemoryStore, readBytes } from "../../core/storage.ts";
import { nearest, suggest } from "../../core/suggest.ts";
import { hasSimhFooter, WithoutFooter } from "../../formats/media/footer.ts";
import { looksLikeTape } from "../../formats/media/identify.ts";
import { PrivateCopy } from "../../formats/media/private-copy.ts";
import { packingOf, type UnpackedFile, unpack } from "../../formats/media/unpack.ts";
import { modelFor, notesOnDisk, notesOnTape } from "../../machine/media/image-notes.ts";
import { parseUnit } from "../../machine/media/units.ts";
import { FileStore } from "../file-store.ts";
import { HOST_FILES, withFile } from "../host-files.ts";
import { lockImage, refuseIfLocked } from "./image-lock.ts";

export interface OpenOptions {
  /** The guest's writes go to the file, not to a private copy. */
  readonly write?: boolean;
  /** The drive that it is for, if that is known, so that the notes can say how well it fits. */
  readonly unit?: string;
}

export interface OpenImage {
  readonly medium: Medium;
  readonly notes: string[];
  /** Gives what to tell the user, if changes are being dropped. */
  close(): string | undefined;
}

interface Source {
  readonly store: ByteStore;
  readonly notes: readonly string[];
  /** What the user must do for the guest's writes to be kept. Undefined if they are. */
  readonly toKeep?: string;
  release?(): void;
}

const IMAGE_EXTENSIONS = /^\.(dsk|disk|img|tap|rk0?5?|rl0?[12]?|r[adx]\d\d)$/;

/** @param path A file, or one member of a zip file, as "disks.zip:system.dsk". */
export function openImage(path: string, { write = false, unit = "" }: OpenOptions = {}): OpenImage {
  const source = openSource(path, write);
  const { board } = parseUnit(unit);
  const isTape = unit === "" ? looksLikeTape(source.store) : board === "tape";
  const hasFooter = !isTape && hasSimhFooter(source.store);
  const medium = new Medium(hasFooter ? new WithoutFooter(source.store) : source.store);
  const model = modelFor(board, medium.length);

  const notes = [...source.notes];
  if (hasFooter) notes.push("its last 512 bytes are SIMH's footer, and no part of the disk");
  if (isTape) notes.push(...notesOnTape(medium));
  if (model) notes.push(...notesOnDisk(medium, model));
  return {
    medium,
    notes: notes.map((note) => `${path}: ${note}`),
    close() {
      source.release?.();
      const isDropping = medium.changes > 0 && source.toKeep !== undefined;
      return isDropping ? `${path}: the guest's changes were dropped; to keep them, ${source.toKeep}` : undefined;
    },
  };
}

/** Lends `work` a way to open images, each as a private copy, and closes them all after it. */
export function withImages<Result>(work: (open: (path: string, unit?: string) => OpenImage) => Result): Result {
  const images: OpenImage[] = [];
  try {
    return work((path, unit) => {
      const image = openImage(path, { unit });
      images.push(image);
      return image;
    });
  } finally {
    for (const image of images) image.close();
  }
}

function openSource(path: string, write: boolean): Source {
  const statusOf = (file: string) => withFile(file, () => statSync(file, { throwIfNoEntry: false }));
  const [, archive = path, member] = (statusOf(path) ? undefined : /^(.+\.zip):(.+)$/i.exec(path)) ?? [];
  const status = statusOf(archive);
  if (status === undefined) throw new InputError(`no such file; ${cureForMissing(archive)}`, { file: archive });
  if (!status.isFile()) return openInMemory(archive, member, write);

  const file = new FileStore(archive, "r");
  const isPlain = member === undefined && packingOf(readBytes(file, 0, 4)) === undefined;
  if (isPlain && !write) {
    refuseIfLocked(path);
    return { store: new PrivateCopy(file), notes: [], toKeep: "add --write", release: () => file.close() };
  }
  file.close();
  return isPlain ? openForWriting(path) : openInMemory(archive, member, write);
}

function cureForMissing(path: string): string {
  const folder = path.slice(0, path.length - baseName(path).length);
  const guess = nearest(baseName(path), HOST_FILES.list(folder || ".") ?? []);
  return guess ? `did you mean "${folder}${guess}"?` : "check the name and the folder";
}

function openForWriting(path: string): Source {
  const store = new FileStore(path, "r+");
  const unlock = lockImage(path);
  const release = (): void => {
    store.close();
    unlock();
  };
  return { store, notes: [], release };
}

/** For a file that is compressed, or a pipe. */
function openInMemory(path: string, member: string | undefined, write: boolean): Source {
  const packed = readRequired(HOST_FILES, path);
  const packing = packingOf(packed);
  const toKeep = `${packing ? "unpack it" : "copy it to a plain file"}, and use that with --write`;
  if (write) throw new InputError(`this file cannot be written to; ${toKeep}`, { file: path });
  const { name, bytes } = chooseMember(path, unpack(path, packed), member);
  return { store: new MemoryStore(bytes), notes: packing ? [`unpacked ${name} in memory`] : [], toKeep };
}

function chooseMember(path: string, files: readonly UnpackedFile[], member: string | undefined): UnpackedFile {
  const images = files.filter(({ name }) => IMAGE_EXTENSIONS.test(extensionOf(name)));
  const candidates = images.length > 0 ? images : files;
  const names = candidates.map(({ name }) => name);
  if (member !== undefined) {
    const isNamed = (name: string): boolean => name.toLowerCase() === member.toLowerCase();
    const found = files.find(({ name }) => isNamed(name)) ?? files.find(({ name }) => isNamed(baseName(name)));
    if (found) return found;
    throw new InputError(`there is no ${member} in it; ${suggest(member, names)}`, { file: path });
  }
  if (candidates.length === 1) return candidates[0];
  throw new InputError(`it holds ${names.join(", ")}; choose one, as ${path}:${names[0]}`, { file: path });
}
