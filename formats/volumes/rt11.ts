/** An RT-11 volume: contiguous files, in one directory. */
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import type { ByteStore } from "../../core/storage.ts";
import { fromLatin1, toLatin1 } from "../../core/text.ts";
import { decodeRad50, encodeRad50 } from "../rad50.ts";
import { bytesOf } from "../words.ts";
import {
  blockAfterDirectory,
  type Directory,
  decodeDate,
  EMPTY,
  type Entry,
  emptyArea,
  encodeDate,
  encodeDirectory,
  FIRST_SEGMENT_BLOCK,
  MOST_BLOCKS,
  MOST_SEGMENTS,
  PERMANENT,
  PROTECTED,
  readDirectory,
  writeDirectory,
} from "./rt11-directory.ts";
import { fromRt11Text } from "./text-files.ts";
import { BLOCK_BYTES, blocksFor, readBlocks, type Volume, type VolumeFile } from "./volume.ts";

const HOME_BLOCK = 1;
/** Offsets in the home block. The cluster size is followed by the directory's block and the system's version. */
const HOME = { clusterSize: 0o722, label: 0o730, owner: 0o744, system: 0o760 };
const LABEL_LENGTH = 12;

export interface Rt11Layout {
  readonly blocks: number;
  readonly label?: string;
  /** Each holds about 70 files. The default suits the size. */
  readonly segments?: number;
}

export class Rt11Volume implements Volume {
  readonly format = "RT-11";
  readonly label: string;
  readonly warnings: readonly string[];
  private directory: Directory;

  /** Use `openVolume` unless the store is known to hold an RT-11 directory. */
  constructor(private readonly store: ByteStore) {
    const { damage, ...directory } = readDirectory(store);
    this.directory = directory;
    this.warnings = damage ? [`${damage}; the files from there on cannot be listed`] : [];
    const label = readBlocks(store, HOME_BLOCK).subarray(HOME.label, HOME.label + LABEL_LENGTH);
    this.label = fromLatin1(label.filter((byte) => byte !== 0)).trim();
  }

  /** Writes a home block and an empty directory. */
  static create(store: ByteStore, layout: Rt11Layout): Rt11Volume {
    const { blocks, label = "RT11A", segments = usualSegments(blocks) } = layout;
    checkLayout({ blocks, label, segments });
    const home = new Uint8Array(BLOCK_BYTES);
    home.set(bytesOf([1, FIRST_SEGMENT_BLOCK, ...encodeRad50("V3A")]), HOME.clusterSize);
    home.set(toLatin1(label.padEnd(LABEL_LENGTH)), HOME.label);
    home.set(toLatin1("".padEnd(LABEL_LENGTH)), HOME.owner);
    home.set(toLatin1("DECRT11A".padEnd(LABEL_LENGTH)), HOME.system);
    store.write((blocks - 1) * BLOCK_BYTES, new Uint8Array(BLOCK_BYTES));
    store.write(HOME_BLOCK * BLOCK_BYTES, home);

    const firstBlock = blockAfterDirectory(segments);
    const entries = [emptyArea(blocks - firstBlock)];
    writeDirectory(store, encodeDirectory({ segments, extraWords: 0, firstBlock, entries }));
    return new Rt11Volume(store);
  }

  get files(): VolumeFile[] {
    const files: VolumeFile[] = [];
    let block = this.directory.firstBlock;
    for (const entry of this.directory.entries) {
      if (entry.status & PERMANENT) files.push(this.describe(entry, block));
      block += entry.blocks;
    }
    return files;
  }

  get freeBlocks(): number | undefined {
    return this.warnings.length > 0 ? undefined : totalBlocks(this.directory.entries.filter(isEmpty));
  }

  /**
   * Adds a file, or replaces the one of that name. The bytes go on as they are: see `toRt11Text` for text.
   * If it is refused, the volume is unchanged.
   */
  put(name: string, bytes: Uint8Array, date?: string): void {
    const file: Entry = {
      ...emptyArea(blocksFor(bytes.length)),
      status: PERMANENT,
      name: encodeName(name),
      date: date === undefined ? 0 : encodeDate(date),
    };
    const entries = this.entriesWithout(nameOf(file));
    const index = bestFit(entries, file);
    const rest = entries[index].blocks - file.blocks;
    // RT-11 expects the last entry to be an empty area, even one of no blocks.
    entries.splice(index, 1, file, ...(rest > 0 || index === entries.length - 1 ? [emptyArea(rest)] : []));

    const padded = new Uint8Array(file.blocks * BLOCK_BYTES);
    padded.set(bytes);
    const start = this.directory.firstBlock + totalBlocks(entries.slice(0, index));
    this.change(entries, () => this.store.write(start * BLOCK_BYTES, padded));
  }

  delete(name: string): void {
    this.change(this.entriesWithout(name.toUpperCase()));
  }

  private change(entries: Entry[], writeData?: () => void): void {
    const directory = { ...this.directory, entries };
    const encoded = encodeDirectory(directory);
    writeData?.();
    writeDirectory(this.store, encoded);
    this.directory = directory;
  }

  /** The entries as they would be with a file deleted and neighbouring empty areas joined. */
  private entriesWithout(name: string): Entry[] {
    if (this.warnings.length > 0) {
      throw new InputError(`${this.warnings[0]}; copy what can be read to a new volume, and change that`);
    }
    const entries: Entry[] = [];
    for (const entry of this.directory.entries) {
      const goes = (entry.status & PERMANENT) !== 0 && nameOf(entry) === name;
      if (goes && entry.status & PROTECTED) {
        throw new InputError(`${name} is protected; UNPROTECT it under RT-11, or use another name`);
      }
      const previous = entries.at(-1);
      if (!goes && !isEmpty(entry)) entries.push(entry);
      else if (previous && isEmpty(previous)) entries[entries.length - 1] = emptyArea(previous.blocks + entry.blocks);
      else entries.push(emptyArea(entry.blocks));
    }
    return entries;
  }

  private describe(entry: Entry, start: number): VolumeFile {
    const name = nameOf(entry);
    const read = (): Uint8Array => readBlocks(this.store, start, entry.blocks);
    return {
      name,
      blocks: entry.blocks,
      date: decodeDate(entry.date),
      protected: (entry.status & PROTECTED) !== 0,
      cutShort: entry.blocks > 0 && (start + entry.blocks) * BLOCK_BYTES > this.store.length,
      read,
      readText: (force) => fromRt11Text(name, read(), force),
    };
  }
}

function isEmpty({ status }: Entry): boolean {
  return (status & (EMPTY | PERMANENT)) === EMPTY;
}

function totalBlocks(entries: readonly Entry[]): number {
  return entries.reduce((total, { blocks }) => total + blocks, 0);
}

function nameOf({ name }: Entry): string {
  const type = decodeRad50(name.slice(2));
  return decodeRad50(name.slice(0, 2)) + (type === "" ? "" : `.${type}`);
}

function encodeName(name: string): number[] {
  const match = /^([A-Z0-9$]{1,6})(?:\.([A-Z0-9$]{0,3}))?$/i.exec(name);
  if (match) return [...encodeRad50(match[1], 2), ...encodeRad50(match[2] ?? "", 1)];
  throw new InputError(
    `"${name}" is not an RT-11 name, which has up to six letters or digits, a dot and up to three more; ` +
      "rename the file, or use --as",
  );
}

/** The index of the smallest empty area that will hold the file. */
function bestFit(entries: readonly Entry[], file: Entry): number {
  const areas = entries.filter(isEmpty).sort((a, b) => a.blocks - b.blocks);
  const area = areas.find(({ blocks }) => blocks >= file.blocks);
  if (area) return entries.indexOf(area);
  const cure = totalBlocks(areas) >= file.blocks ? "SQUEEZE the volume under RT-11" : "delete some files";
  throw new InputError(
    `${nameOf(file)} needs ${counted(file.blocks, "block")}, and the largest free area has ` +
      `${areas.at(-1)?.blocks ?? 0}; ${cure}, or make a larger volume`,
  );
}

function usualSegments(blocks: number): number {
  if (blocks <= 512) return 1;
  if (blocks <= 2048) return 4;
  return blocks <= 12288 ? 16 : MOST_SEGMENTS;
}

function checkLayout({ blocks, label, segments }: Required<Rt11Layout>): void {
  if (!Number.isInteger(segments) || segments < 1 || segments > MOST_SEGMENTS) {
    throw new InputError(`a directory has from 1 to ${MOST_SEGMENTS} segments; choose a number in that range`);
  }
  const fewest = blockAfterDirectory(segments) + 1;
  if (!Number.isInteger(blocks) || blocks < fewest || blocks > MOST_BLOCKS) {
    throw new InputError(`an RT-11 volume has from ${fewest} to ${MOST_BLOCKS} blocks; choose a size in that range`);
  }
  if (label.length > LABEL_LENGTH || /[^ -~]/.test(label)) {
    throw new InputError(`a label has up to ${LABEL_LENGTH} ASCII characters; choose another than "${label}"`);
  }
}
