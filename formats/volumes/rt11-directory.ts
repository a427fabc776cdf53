/**
 * RT-11's directory: a chain of two-block segments, whose entries describe the volume's areas in the order in which
 * they lie on it. Each area is a file or is empty.
 */
import { InputError } from "../../core/errors.ts";
import type { ByteStore } from "../../core/storage.ts";
import { bytesOf, wordsOf } from "../words.ts";
import { BLOCK_BYTES, isoDate, readBlocks } from "./volume.ts";

export const TENTATIVE = 0o400;
export const EMPTY = 0o1000;
export const PERMANENT = 0o2000;
const END_OF_SEGMENT = 0o4000;
export const PROTECTED = 0o100000;

export const FIRST_SEGMENT_BLOCK = 6;
export const MOST_SEGMENTS = 31;
/** Block numbers and lengths are single words. */
export const MOST_BLOCKS = 0xffff;

const SEGMENT_BLOCKS = 2;
const SEGMENT_WORDS = 512;
const HEADER_WORDS = 5;
const ENTRY_WORDS = 7;
/** RT-11 needs room in a segment for the entries that it adds while it makes a file. */
const SPARE_ENTRIES = 3;
const MOST_EXTRA_BYTES = 126;

export interface Entry {
  readonly status: number;
  /** Three words of Radix-50: two of name, one of type. */
  readonly name: readonly number[];
  readonly blocks: number;
  /** The job and channel of a tentative file. */
  readonly owner: number;
  readonly date: number;
  readonly extra: readonly number[];
}

export interface Directory {
  readonly segments: number;
  readonly extraWords: number;
  /** Where the first entry's area starts. */
  readonly firstBlock: number;
  readonly entries: readonly Entry[];
}

export function emptyArea(blocks: number): Entry {
  return { status: EMPTY, name: [0, 0, 0], blocks, owner: 0, date: 0, extra: [] };
}

export function blockAfterDirectory(segments: number): number {
  return FIRST_SEGMENT_BLOCK + SEGMENT_BLOCKS * segments;
}

function readSegment(store: ByteStore, number: number): Uint16Array {
  return wordsOf(readBlocks(store, blockAfterDirectory(number - 1), SEGMENT_BLOCKS));
}

/** The home block is no guide: early versions and other people's tools leave it blank. */
export function hasRt11Directory(store: ByteStore): boolean {
  const [segments, next, , extraBytes, firstBlock, status] = readSegment(store, 1);
  return (
    segments >= 1 &&
    segments <= MOST_SEGMENTS &&
    next <= segments &&
    extraBytes % 2 === 0 &&
    extraBytes <= MOST_EXTRA_BYTES &&
    firstBlock >= blockAfterDirectory(segments) &&
    (status & (TENTATIVE | EMPTY | PERMANENT | END_OF_SEGMENT)) !== 0
  );
}

/** Reads as far as the directory is sound. `damage` says what stopped it. */
export function readDirectory(store: ByteStore): Directory & { damage?: string } {
  const [segments, , , extraBytes, firstBlock] = readSegment(store, 1);
  const entries: Entry[] = [];
  const directory = { segments, extraWords: extraBytes / 2, firstBlock, entries };
  const visited = new Set<number>();
  let block = firstBlock;
  for (let number = 1; number !== 0; ) {
    const damaged = (cause: string) => ({ ...directory, damage: `directory segment ${number} ${cause}` });
    if (number > segments) return damaged(`is linked to, but there are only ${segments}`);
    if (visited.has(number)) return damaged("is linked to twice");
    visited.add(number);

    const words = readSegment(store, number);
    const [, next, , , start] = words;
    if (start < block) return damaged("overlaps the one before it");
    // Blocks that no segment accounts for stay out of use.
    if (start > block) entries.push({ ...emptyArea(start - block), status: TENTATIVE });
    block = start;
    for (const entry of entriesIn(words, directory.extraWords)) {
      if (!(entry.status & (TENTATIVE | EMPTY | PERMANENT))) return damaged("has an entry of no known kind");
      block += entry.blocks;
      if (block > MOST_BLOCKS + 1) return damaged(`describes more than ${MOST_BLOCKS} blocks`);
      entries.push(entry);
    }
    number = next;
  }
  return directory;
}

function* entriesIn(words: Uint16Array, extraWords: number): Generator<Entry> {
  const size = ENTRY_WORDS + extraWords;
  for (let at = HEADER_WORDS; at + size <= SEGMENT_WORDS && !(words[at] & END_OF_SEGMENT); at += size) {
    const [status, name1, name2, type, blocks, owner, date, ...extra] = words.subarray(at, at + size);
    yield { status, name: [name1, name2, type], blocks, owner, date, extra };
  }
}

/** The segments in use, packed afresh, as they go on the volume from `FIRST_SEGMENT_BLOCK`. */
export function encodeDirectory({ segments, extraWords, firstBlock, entries }: Directory): Uint8Array {
  const size = ENTRY_WORDS + extraWords;
  const capacity = Math.floor((SEGMENT_WORDS - HEADER_WORDS - 1) / size);
  if (entries.length > segments * capacity) {
    throw new InputError("the directory is full; delete some files, or make a volume with more --segments");
  }
  const perSegment = Math.max(capacity - SPARE_ENTRIES, Math.ceil(entries.length / segments));
  const used = Math.max(1, Math.ceil(entries.length / perSegment));
  const words = new Uint16Array(used * SEGMENT_WORDS);
  let block = firstBlock;
  for (let number = 1; number <= used; number++) {
    let at = (number - 1) * SEGMENT_WORDS;
    words.set([segments, number < used ? number + 1 : 0, used, 2 * extraWords, block], at);
    at += HEADER_WORDS;
    for (const entry of entries.slice((number - 1) * perSegment, number * perSegment)) {
      words.set([entry.status, ...entry.name, entry.blocks, entry.owner, entry.date, ...entry.extra], at);
      block += entry.blocks;
      at += size;
    }
    words[at] = END_OF_SEGMENT;
  }
  return bytesOf(words);
}

export function writeDirectory(store: ByteStore, encoded: Uint8Array): void {
  store.write(FIRST_SEGMENT_BLOCK * BLOCK_BYTES, encoded);
}

const FIRST_YEAR = 1972;
const LAST_YEAR = 2099;

/** A date word holds, from the top: the years' 32s (two bits), month (four), day (five) and the rest of the years. */
export function decodeDate(word: number): string | undefined {
  return isoDate(FIRST_YEAR + 32 * (word >> 14) + (word & 0o37), (word >> 10) & 0o17, (word >> 5) & 0o37);
}

/** From "1985-06-30", with or without a time after it. */
export function encodeDate(date: string): number {
  const [year, month, day] = date.slice(0, 10).split("-").map(Number);
  if (!(year >= FIRST_YEAR && year <= LAST_YEAR)) {
    throw new InputError(`RT-11 cannot store the date ${date}; choose one from ${FIRST_YEAR} to ${LAST_YEAR}`);
  }
  const years = year - FIRST_YEAR;
  return ((years >> 5) << 14) | (month << 10) | (day << 5) | (years & 0o37);
}
