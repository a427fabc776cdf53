/** Opens the volume in a disk image, or makes a new one. */
import { InputError } from "../../core/errors.ts";
import { parseSize } from "../../core/numbers.ts";
import type { ByteStore } from "../../core/storage.ts";
import { suggest } from "../../core/suggest.ts";
import { bytesOf } from "../words.ts";
import { Files11Volume } from "./files11.ts";
import { findHomeBlock } from "./files11-headers.ts";
import { floppyBlocks } from "./floppy.ts";
import { Rt11Volume } from "./rt11.ts";
import { hasRt11Directory, MOST_BLOCKS } from "./rt11-directory.ts";
import { BLOCK_BYTES, blocksFor, type Volume } from "./volume.ts";

interface Disk {
  /** What RT-11 uses of it. */
  readonly blocks: number;
  readonly imageBytes: number;
  readonly listsBadBlocks?: boolean;
  readonly interleaved?: boolean;
}

export const DISKS: Readonly<Record<string, Disk>> = {
  rk05: { blocks: 4800, imageBytes: 4872 * BLOCK_BYTES },
  rl01: { blocks: 10210, imageBytes: 10240 * BLOCK_BYTES, listsBadBlocks: true },
  rl02: { blocks: 20450, imageBytes: 20480 * BLOCK_BYTES, listsBadBlocks: true },
  rx01: { blocks: 494, imageBytes: 256256, interleaved: true },
  rx02: { blocks: 988, imageBytes: 512512, interleaved: true },
};

const RL_TRACK_BLOCKS = 20;

/** `file` is what to call the image in messages. */
export function openVolume(image: ByteStore, file: string): Volume {
  for (const store of [floppyBlocks(image), image]) {
    if (!store) continue;
    const home = findHomeBlock(store);
    if (hasRt11Directory(store)) return new Rt11Volume(store);
    if (home) return openFiles11(store, home, file);
  }
  throw new InputError("this is neither an RT-11 nor a Files-11 level 1 volume; name a disk image of one", { file });
}

function openFiles11(store: ByteStore, home: Uint8Array, file: string): Volume {
  try {
    return new Files11Volume(store, home);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`this Files-11 volume cannot be read: ${error.message}; find a sound copy`, { file });
  }
}

export interface NewVolume {
  /** A name in `DISKS`, a number of blocks, or a size such as "10M". The default is "rk05". */
  readonly size?: string;
  readonly label?: string;
  readonly segments?: number;
}

/** Makes an empty RT-11 volume in an empty store. */
export function createVolume(image: ByteStore, { size = "rk05", label, segments }: NewVolume = {}): Rt11Volume {
  const { blocks, imageBytes, listsBadBlocks, interleaved } = diskOf(size);
  if (blocks > 0 && blocks <= MOST_BLOCKS) image.write(imageBytes - 1, new Uint8Array(1));
  if (listsBadBlocks) writeBadBlockList(image);
  return Rt11Volume.create((interleaved && floppyBlocks(image)) || image, { blocks, label, segments });
}

function diskOf(size: string): Disk {
  const name = size.toLowerCase();
  if (Object.hasOwn(DISKS, name)) return DISKS[name];
  if (!/^\d/.test(size)) {
    throw new InputError(`"${size}" is not a disk or a number of blocks; ${suggest(size, Object.keys(DISKS))}`);
  }
  const asked = /^\d+$/.test(size) ? Number(size) : blocksFor(parseSize(size));
  // A partition of 32 MB is one block more than RT-11 can use.
  return { blocks: asked === MOST_BLOCKS + 1 ? MOST_BLOCKS : asked, imageBytes: asked * BLOCK_BYTES };
}

/** An RL's last track holds copies of its serial number and its list of bad sectors, which ends at a word of ones. */
function writeBadBlockList(image: ByteStore): void {
  const list = new Uint8Array(BLOCK_BYTES * 2).fill(0xff);
  list.set(bytesOf([1, 1, 0, 0]));
  for (let block = RL_TRACK_BLOCKS; block > 0; block -= 2) image.write(image.length - block * BLOCK_BYTES, list);
}
