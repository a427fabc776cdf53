/** The CDTSN's disk, from outside: making it ready, and finding what the guest has filed there. */
import { InputError } from "../../../core/errors.ts";
import { Medium } from "../../../core/media.ts";
import { type ByteStore, MemoryStore, readBytes } from "../../../core/storage.ts";
import { toLatin1 } from "../../../core/text.ts";
import { Rt11Volume } from "../../../formats/volumes/rt11.ts";
import { EMPTY, hasRt11Directory, MOST_BLOCKS, readDirectory } from "../../../formats/volumes/rt11-directory.ts";
import { BLOCK_BYTES, type VolumeFile } from "../../../formats/volumes/volume.ts";
import type { CdtsnSettings } from "./settings.ts";

const NOISE_FLAG = "NOISE.DEL";
export const DETECTION_LOG = "CURREN.DLF";

const KINDS = { TSF: "signal", CAL: "calibration", NOI: "noise", RAW: "raw" } as const;

export interface EventFile {
  readonly number: number;
  readonly kind: (typeof KINDS)[keyof typeof KINDS];
  readonly file: VolumeFile;
}

/** The user's disk, checked, or else a new one. */
export function prepareDisk(given: Medium | undefined, unit: string, noise: CdtsnSettings["noise"]): Medium {
  const disk = given ?? new Medium(new MemoryStore());
  const refuse = (cause: string): never => {
    throw new InputError(`${unit} ${cause}; attach one made by "pdp11 disk create FILE --size 65535", or by --out`);
  };
  const isNew = disk.length === 0;
  if (disk.writeLocked) refuse("is write-locked, and the CDTSN files its events there");
  if (isNew) Rt11Volume.create(disk, { blocks: MOST_BLOCKS, label: "CDTSN" });
  if (!hasRt11Directory(disk)) refuse("is not an RT-11 volume");
  const { damage, extraWords } = readDirectory(disk);
  if (damage) refuse(`is damaged: ${damage}`);
  if (extraWords > 0) refuse("has extra words in its directory entries, which the CDTSN does not keep");

  const volume = new Rt11Volume(disk);
  const deletesNoise = volume.files.some(({ name }) => name === NOISE_FLAG);
  const wanted = noise === undefined ? isNew || deletesNoise : noise === "delete";
  if (wanted && !deletesNoise) volume.put(NOISE_FLAG, toLatin1("While this file exists, DEMUX deletes noise.\r\n"));
  if (!wanted && deletesNoise) volume.delete(NOISE_FLAG);
  return disk;
}

export function filesOn(disk: ByteStore): readonly VolumeFile[] {
  return hasRt11Directory(disk) ? new Rt11Volume(disk).files : [];
}

/** In order of number. */
export function eventsOn(disk: ByteStore): EventFile[] {
  const events = filesOn(disk).flatMap((file) => {
    const [, digits, type] = /^E(\d{5})\.(TSF|CAL|NOI|RAW)$/.exec(file.name) ?? [];
    return digits ? [{ number: Number(digits), kind: KINDS[type as keyof typeof KINDS], file }] : [];
  });
  return events.sort((one, other) => one.number - other.number);
}

/** The disk as far as its last file. A short image reads as zeros past its end, and grows when it is written. */
export function usedPartOf(disk: ByteStore): Uint8Array {
  if (!hasRt11Directory(disk)) return readBytes(disk);
  const { firstBlock, entries } = readDirectory(disk);
  const used = entries.slice(0, 1 + entries.findLastIndex(({ status }) => (status & EMPTY) === 0));
  return readBytes(disk, 0, BLOCK_BYTES * used.reduce((end, { blocks }) => end + blocks, firstBlock));
}
