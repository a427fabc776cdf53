/** The controller's folder: its disk loop, SeedLink's ring, the archive and the configuration. */
import { appendFileSync, existsSync, renameSync, rmSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { ByteStore } from "../../core/storage.ts";
import type { Configuration } from "../../norac/configuration.ts";
import { Publisher } from "../../norac/seedlink/publisher.ts";
import { Ring } from "../../norac/seedlink/ring.ts";
import { Archiver } from "../../norac/todisk/archiver.ts";
import { formatLoop, Loop } from "../../norac/todisk/loop.ts";
import type { ArchiveFolder } from "../../norac/todisk/sds.ts";
import { ToDisk } from "../../norac/todisk/todisk.ts";
import { FileStore } from "../file-store.ts";
import { withFile } from "../host-files.ts";
import { lockImage } from "../media/image-lock.ts";
import { say, warn } from "../messages.ts";
import { makeFolder } from "../output-file.ts";
import { scratchPath } from "../scratch.ts";

export const FILES = {
  loop: "norac.loop",
  ring: "seedlink.ring",
  archive: "sds",
  configuration: "norac.toml",
} as const;

const LARGEST_USUAL_RING = 2 ** 30;
/** In milliseconds: about the most that a power cut can take from the loop. */
const SYNC_INTERVAL = 1000;
const FILL_BYTES = 2 ** 20;

/** Without a folder, the loop and the ring last only as long as the process, and nothing is archived. */
export function openFolder(folder: string | undefined, { loop: settings, seedlink }: Configuration): ToDisk {
  const loopPath = join(folder ?? "", FILES.loop);
  if (folder !== undefined) {
    makeFolder(folder);
    // Only a file that exists can be locked.
    withFile(loopPath, () => appendFileSync(loopPath, ""));
    lockImage(loopPath, "loop");
  }
  const openStore = (name: string, size: number, prepare?: (store: ByteStore) => void): FileStore => {
    if (folder !== undefined) return keptStore(join(folder, name), size, prepare);
    const store = new FileStore(scratchPath(name), "w+");
    store.truncate(size);
    prepare?.(store);
    return store;
  };

  const store = openStore(FILES.loop, settings.size, formatLoop);
  const loop = new Loop(store, loopPath);
  if (store.length !== settings.size) say(`${loopPath} keeps the size that it was made with.`);
  if (folder !== undefined) keepSynced(loopPath);

  const archiver =
    folder !== undefined && settings.archive
      ? new Archiver(loop, archiveIn(join(folder, FILES.archive)), warn)
      : undefined;
  const ringSize = seedlink.size ?? Math.min(store.length, LARGEST_USUAL_RING);
  const publisher =
    seedlink.listen === undefined ? undefined : new Publisher(new Ring(openStore(FILES.ring, ringSize)));
  return new ToDisk(loop, archiver, publisher);
}

/** For reading only, which is safe while a controller is writing. */
export function readLoop(folder: string): Loop {
  const path = folder.endsWith(FILES.loop) ? folder : join(folder, FILES.loop);
  if (!existsSync(path))
    throw new InputError('there is no disk loop here; name a folder that "pdp11 norac --out" has made', {
      file: folder,
    });
  return new Loop(new FileStore(path, "r"), path);
}

export function archiveIn(folder: string): ArchiveFolder {
  return {
    use(path, work) {
      const file = join(folder, path);
      const isNew = !existsSync(file);
      if (isNew) makeFolder(dirname(file));
      const store = new FileStore(file, isNew ? "w+" : "r+");
      try {
        return work(store, file);
      } finally {
        store.close();
      }
    },
  };
}

/** A new one takes all its room at once, so that a full disk shows at the start and cannot stop it later. */
function keptStore(path: string, size: number, prepare?: (store: ByteStore) => void): FileStore {
  if (statSync(path, { throwIfNoEntry: false })?.size) return new FileStore(path, "r+");
  const draft = `${path}.new`;
  const store = new FileStore(draft, "w+", path);
  try {
    const zeros = new Uint8Array(FILL_BYTES);
    while (store.length < size) store.write(store.length, zeros.subarray(0, size - store.length));
    prepare?.(store);
  } catch (error) {
    store.close();
    rmSync(draft, { force: true });
    throw error instanceof InputError ? new InputError(`${error.message}, or set a smaller loop.size`) : error;
  }
  store.close();
  withFile(path, () => renameSync(draft, path));
  return new FileStore(path, "r+");
}

/** A write outlives the process at once, but a power cut only once the system has been asked to put it on the disk. */
function keepSynced(path: string): void {
  const again = (): void => void setTimeout(sync, SYNC_INTERVAL).unref();
  async function sync(): Promise<void> {
    try {
      const file = await open(path, "r+");
      await file.datasync().finally(() => file.close());
      again();
    } catch (error) {
      warn(`${path}: cannot be flushed to the disk, so a power cut may take more than its last second (${error})`);
    }
  }
  again();
}
