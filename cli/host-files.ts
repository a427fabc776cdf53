/** The host's own files, with its errors put into words. */
import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { InputError } from "../core/errors.ts";
import type { FileSource } from "../core/files.ts";

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission is denied; check who may use it and its folder",
  EPERM: "permission is denied; check who may use it and its folder",
  EROFS: "its disk is read-only; choose another place",
  ENOSPC: "the disk is full; make room, or choose another place",
  EDQUOT: "the disk quota is used up; make room, or choose another place",
  ENOENT: "its folder does not exist; make the folder, or check the name",
  ENOTDIR: "part of its path is a file, not a folder; check the name",
  EEXIST: "a file is in the way; choose another name",
  EISDIR: "this is a folder; name a file",
  ERR_FS_FILE_TOO_LARGE: "the file is over the limit of 2 GB; split it",
};

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? "";
}

/** Does something to a file. If the host refuses, the error names the file, the cause and the cure. */
export function withFile<Result>(file: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (errorCode(error) === "") throw error;
    throw new InputError(CAUSES[errorCode(error)] ?? (error as Error).message, { file });
  }
}

function unlessAbsent<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes(errorCode(error))) return undefined;
    throw error;
  }
}

export const HOST_FILES: FileSource = {
  read: (path) => withFile(path, () => unlessAbsent(() => plain(readFileSync(path)))),
  readPart: (path, offset, length) => withFile(path, () => unlessAbsent(() => readPart(path, offset, length))),
  list: (path) =>
    withFile(path, () => unlessAbsent(() => (statSync(path).isDirectory() ? readdirSync(path).sort() : undefined))),
};

/** A Buffer's `slice` does not copy, which the core has no reason to expect. */
function plain(buffer: Buffer): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

/** A pipe cannot be read twice, so only a regular file gives parts. */
function readPart(path: string, offset: number, length: number): Uint8Array | undefined {
  if (!statSync(path).isFile()) return undefined;
  const descriptor = openSync(path, "r");
  try {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
  } finally {
    closeSync(descriptor);
  }
}
