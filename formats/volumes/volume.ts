/** What a disk's file system looks like from outside, whichever system wrote it. */
import { type ByteStore, readBytes } from "../../core/storage.ts";

export const BLOCK_BYTES = 512;

export interface VolumeFile {
  /** "DKDRV.MAC". */
  readonly name: string;
  /** Files-11 only: the directory, as "[11,10]". */
  readonly directory?: string;
  /** Files-11 only. RSX writes it in octal. */
  readonly version?: number;
  readonly blocks: number;
  /** "1980-01-29". */
  readonly date?: string;
  /** RT-11 only: the file may not be deleted or replaced. */
  readonly protected?: boolean;
  /** The image ends before the file does. What is missing reads as zeros. */
  readonly cutShort: boolean;
  /** The bytes as they are stored, with the counts of any records. */
  read(): Uint8Array;
  /** The file as lines that end in LF, or undefined if it is not text. With `force`, it is taken for text regardless. */
  readText(force?: boolean): Uint8Array | undefined;
}

export interface Volume {
  readonly format: "RT-11" | "Files-11";
  readonly label: string;
  readonly files: readonly VolumeFile[];
  /** Undefined if the volume is too damaged to tell. */
  readonly freeBlocks: number | undefined;
  /** Damage that was stepped over in order to list the rest. */
  readonly warnings: readonly string[];
}

export function readBlocks(store: ByteStore, first: number, count = 1): Uint8Array {
  return readBytes(store, first * BLOCK_BYTES, count * BLOCK_BYTES);
}

export function blocksFor(byteCount: number): number {
  return Math.ceil(byteCount / BLOCK_BYTES);
}

/** "[11,10]DKDRV.MAC;1", or just the name on RT-11. */
export function fullName({ directory = "", name, version }: VolumeFile): string {
  return directory + name + (version === undefined ? "" : `;${version.toString(8)}`);
}

/** As "1980-01-29", or undefined if there is no such day. The month counts from 1. */
export function isoDate(year: number, month: number, day: number): string | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 ? date.toISOString().slice(0, 10) : undefined;
}
