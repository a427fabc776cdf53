/**
 * Keeps a second emulator off an image that one is writing. A writer leaves a file beside the image, named for its
 * process, and then looks for others' files. Two that start together may both give way, but never both go on.
 */
import { readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { errorCode, withFile } from "../host-files.ts";

const HOST = hostname().replace(/[^\w-]/g, "_");
const HOLDER = /^(\d+)@([\w-]*)\.lock$/;

/** The real paths of the images that this process has locked. */
const lockedHere = new Set<string>();

function lockPrefix(image: string): string {
  return `.${basename(image)}.`;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function namesBeside(image: string): string[] {
  try {
    return readdirSync(dirname(image));
  } catch {
    return [];
  }
}

/** Returns the lock files that killed processes have left behind. */
function checkLocks(path: string, image: string, what = "image"): string[] {
  const stale: string[] = [];
  const prefix = lockPrefix(image);
  for (const name of namesBeside(image).filter((name) => name.startsWith(prefix))) {
    const [, pid, host] = HOLDER.exec(name.slice(prefix.length)) ?? [];
    if (pid === undefined || (host === HOST && Number(pid) === process.pid)) continue;
    const lock = join(dirname(image), name);
    if (host !== HOST || isRunning(Number(pid))) {
      const holder = `process ${pid}${host === HOST ? "" : ` on ${host}`}`;
      const cure = `stop it first, or delete ${lock} if it has gone`;
      throw new InputError(`another emulator (${holder}) is writing to this ${what}; ${cure}`, { file: path });
    }
    stale.push(lock);
  }
  return stale;
}

function unclaimedPath(path: string): string {
  const image = withFile(path, () => realpathSync(path));
  if (lockedHere.has(image))
    throw new InputError("this image is in two drives; give one of them a copy", { file: path });
  return image;
}

export function refuseIfLocked(path: string): void {
  checkLocks(path, unclaimedPath(path));
}

/** Returns the function that unlocks it. The end of the process does so too. */
export function lockImage(path: string, what = "image"): () => void {
  const image = unclaimedPath(path);
  const lock = join(dirname(image), `${lockPrefix(image)}${process.pid}@${HOST}.lock`);
  const unlock = (): void => {
    rmSync(lock, { force: true });
    lockedHere.delete(image);
    process.off("exit", unlock);
  };
  withFile(lock, () => writeFileSync(lock, ""));
  lockedHere.add(image);
  process.setMaxListeners(0).on("exit", unlock);
  try {
    for (const stale of checkLocks(path, image, what)) withFile(stale, () => rmSync(stale, { force: true }));
  } catch (error) {
    unlock();
    throw error;
  }
  return unlock;
}
