import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";
import type { ByteStore } from "../core/storage.ts";
import { withFile } from "./host-files.ts";

/** A store that is a file. Nothing is buffered, so a finished write outlives the process. */
export class FileStore implements ByteStore {
  length: number;
  private readonly descriptor: number;

  /** @param name What to call the file in messages. */
  constructor(
    path: string,
    flags: "r" | "r+" | "w+",
    private readonly name = path,
  ) {
    this.descriptor = withFile(name, () => openSync(path, flags));
    this.length = fstatSync(this.descriptor).size;
  }

  read(offset: number, into: Uint8Array): void {
    const count = withFile(this.name, () => readSync(this.descriptor, into, 0, into.length, offset));
    into.fill(0, count);
  }

  write(offset: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      done += withFile(this.name, () => writeSync(this.descriptor, bytes, done, bytes.length - done, offset + done));
    }
    this.length = Math.max(this.length, offset + bytes.length);
  }

  truncate(length: number): void {
    withFile(this.name, () => ftruncateSync(this.descriptor, length));
    this.length = length;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
