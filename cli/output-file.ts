/** Output that appears whole or not at all: it is written beside its place, and renamed when it is done. */
import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../core/errors.ts";
import { readBytes } from "../core/storage.ts";
import { encodeText } from "../core/text.ts";
import { FileStore } from "./file-store.ts";
import { withFile } from "./host-files.ts";
import { scratchPath } from "./scratch.ts";

let drafts = 0;

export class OutputFile {
  readonly store: FileStore;
  private readonly draft: string;
  /** Where the draft goes; undefined for a device or a pipe, such as /dev/stdout, which must be written to instead. */
  private readonly destination: string | undefined;
  private readonly removeDraft = (): void => rmSync(this.draft, { force: true });

  /** Fails at once if the file cannot be written, so open outputs before the work that fills them. */
  constructor(readonly path: string) {
    const existing = withFile(path, () => statSync(path, { throwIfNoEntry: false }));
    if (existing?.isDirectory()) throw new InputError("this is a folder; name a file to write", { file: path });
    if (existing && !existing.isFile()) {
      this.draft = scratchPath(`output-${drafts++}`);
    } else {
      this.destination = existing ? realpathSync(path) : path;
      this.draft = join(dirname(this.destination), `.${basename(path)}.${process.pid}-${drafts++}.part`);
    }
    this.store = new FileStore(this.draft, "w+", path);
    process.setMaxListeners(0).on("exit", this.removeDraft);
  }

  append(content: Uint8Array | string): void {
    this.store.write(this.store.length, typeof content === "string" ? encodeText(content) : content);
  }

  /** Puts the finished file in its place. Without this, whatever was there stays. */
  commit(): void {
    const { destination } = this;
    if (destination === undefined) withFile(this.path, () => writeFileSync(this.path, readBytes(this.store)));
    this.store.close();
    if (destination !== undefined) withFile(this.path, () => renameSync(this.draft, destination));
    process.off("exit", this.removeDraft);
  }
}

export function writeOutput(path: string, content: Uint8Array | string): void {
  const file = new OutputFile(path);
  file.append(content);
  file.commit();
}

export function makeFolder(path: string): void {
  withFile(path, () => mkdirSync(path, { recursive: true }));
}
