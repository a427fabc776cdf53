/** The index of a Files-11 level 1 volume: one header block for each file, which says where its blocks lie. */
import { InputError } from "../../core/errors.ts";
import type { ByteStore } from "../../core/storage.ts";
import { fromLatin1 } from "../../core/text.ts";
import { wordAt, wordsOf } from "../words.ts";
import { BLOCK_BYTES, blocksFor, isoDate, readBlocks } from "./volume.ts";

/** Byte offsets in the home block, a header, and a header's identification and map areas. */
const HOME = { bitmapSize: 0, bitmapBlock: 2, level: 12, label: 14, format: 496 };
const HEADER = { number: 2, sequence: 4, recordType: 14, attributes: 15, recordSize: 16, endBlock: 22, endByte: 26 };
const IDENTIFICATION = { created: 25 };
const MAP = { extension: 2, wordsInUse: 8, pointers: 10 };

const LEVEL_1 = 1;
/** If block 1 is bad, the home block is at a multiple of 256. */
const HOME_BLOCKS = [1, 256, 512, 768, 1024];
const INDEX_FILE = 1;
/** These follow the index's bitmap, so that the index file's own header can be found. */
const HEADERS_IN_PLACE = 16;
const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");

interface Extent {
  readonly start: number;
  readonly blocks: number;
}

export interface FileHeader {
  readonly sequence: number;
  readonly recordType: number;
  readonly attributes: number;
  readonly recordSize: number;
  /** Up to the end-of-file mark. */
  readonly bytes: number;
  readonly date: string | undefined;
  readonly extents: readonly Extent[];
  readonly cutShort: boolean;
}

export function findHomeBlock(store: ByteStore): Uint8Array | undefined {
  return HOME_BLOCKS.map((block) => readBlocks(store, block)).find(
    (home) => home[HOME.level + 1] === LEVEL_1 && textAt(home, HOME.format, 10) === "DECFILE11A",
  );
}

export class Files11Index {
  readonly label: string;
  private readonly bitmapSize: number;
  private readonly firstHeaderBlock: number;
  /** A header that is damaged has its fault here instead. */
  private readonly headers = new Map<number, FileHeader | InputError>();
  /** Each header belongs to one file, which also keeps a chain of them from looping. */
  private readonly claimed = new Set<number>();
  private readonly indexBlocks: number[] = [];

  constructor(
    private readonly store: ByteStore,
    home: Uint8Array,
  ) {
    this.label = textAt(home, HOME.label, 12);
    this.bitmapSize = wordAt(home, HOME.bitmapSize);
    this.firstHeaderBlock = longAt(home, HOME.bitmapBlock) + this.bitmapSize;
    this.header(INDEX_FILE);
  }

  header(number: number): FileHeader {
    let header = this.headers.get(number);
    try {
      header ??= this.decodeHeader(number);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      header = error;
    }
    this.headers.set(number, header);
    if (header instanceof InputError) throw header;
    return header;
  }

  read({ extents, bytes }: FileHeader): Uint8Array {
    const content = new Uint8Array(bytes);
    let offset = 0;
    for (const { start, blocks } of extents) {
      this.store.read(start * BLOCK_BYTES, content.subarray(offset, offset + blocks * BLOCK_BYTES));
      offset += blocks * BLOCK_BYTES;
    }
    return content;
  }

  private decodeHeader(number: number): FileHeader {
    const block = this.readHeaderBlock(number);
    const extents = this.followMap(block, number === INDEX_FILE);
    const allocated = BLOCK_BYTES * extents.reduce((total, { blocks }) => total + blocks, 0);
    if (allocated > MOST_OVERHANG * this.store.length) throw new InputError("it is far larger than the image");
    // The file system's own files, and those written block by block, have no end-of-file mark.
    const endBlock = longAt(block, HEADER.endBlock);
    const marked = (endBlock - 1) * BLOCK_BYTES + wordAt(block, HEADER.endByte);
    const bytes = endBlock === 0 ? allocated : Math.min(allocated, marked);
    return {
      sequence: wordAt(block, HEADER.sequence),
      recordType: block[HEADER.recordType],
      attributes: block[HEADER.attributes],
      recordSize: wordAt(block, HEADER.recordSize),
      bytes,
      date: decodeDate(textAt(block, 2 * block[0] + IDENTIFICATION.created, 7)),
      extents,
      cutShort: endOf(extents, blocksFor(bytes)) * BLOCK_BYTES > this.store.length,
    };
  }

  /** A file in many pieces has further headers. The index file's may lie in the pieces found so far. */
  private followMap(first: Uint8Array, isIndex: boolean): Extent[] {
    const extents: Extent[] = [];
    for (let block: Uint8Array | undefined = first; block; ) {
      const map: Uint8Array = block.subarray(2 * block[1]);
      const end = Math.min(map.length, MAP.pointers + 2 * map[MAP.wordsInUse]);
      for (let at = MAP.pointers; at + 4 <= end; at += 4) {
        const extent = { start: (map[at] << 16) | wordAt(map, at + 2), blocks: map[at + 1] + 1 };
        extents.push(extent);
        for (let i = 0; isIndex && i < extent.blocks; i++) this.indexBlocks.push(extent.start + i);
      }
      const extension = wordAt(map, MAP.extension);
      block = extension === 0 ? undefined : this.readHeaderBlock(extension);
    }
    return extents;
  }

  private readHeaderBlock(number: number): Uint8Array {
    // The index file starts with the boot block and the home block.
    const place: number | undefined =
      number <= HEADERS_IN_PLACE ? this.firstHeaderBlock + number - 1 : this.indexBlocks[1 + this.bitmapSize + number];
    if (place === undefined) throw new InputError(`header ${number} is outside the index file`);
    if (this.claimed.has(number)) throw new InputError(`header ${number} is used twice`);
    this.claimed.add(number);

    const block = readBlocks(this.store, place);
    const words = wordsOf(block);
    const checksum = words.subarray(0, -1).reduce((sum, word) => (sum + word) & 0xffff, 0);
    if (wordAt(block, HEADER.number) !== number) throw new InputError(`header ${number} is missing`);
    if (checksum !== words.at(-1)) throw new InputError(`header ${number} has a wrong checksum`);
    return block;
  }
}

/** An image may be shorter than its disk, but a file many times its size is damage, and would exhaust memory. */
const MOST_OVERHANG = 4;

/** The block after the highest of a file's first `count`. */
function endOf(extents: readonly Extent[], count: number): number {
  let [end, left] = [0, count];
  for (const { start, blocks } of extents) {
    if (left > 0) end = Math.max(end, start + Math.min(blocks, left));
    left -= blocks;
  }
  return end;
}

/** Files-11 puts the high word first. */
function longAt(bytes: Uint8Array, offset: number): number {
  return wordAt(bytes, offset) * 0x10000 + wordAt(bytes, offset + 2);
}

function textAt(bytes: Uint8Array, offset: number, length: number): string {
  return fromLatin1(bytes.subarray(offset, offset + length).filter((byte) => byte !== 0)).trim();
}

/** "29JAN80". After 1999 the tens of the year run on past "9", into ":" and ";". */
function decodeDate(text: string): string | undefined {
  const match = /^(\d\d)([A-Z]{3})([0-?])(\d)$/.exec(text);
  if (!match) return undefined;
  const year = 1900 + 10 * (match[3].charCodeAt(0) - "0".charCodeAt(0)) + Number(match[4]);
  return isoDate(year, MONTHS.indexOf(match[2]) + 1, Number(match[1]));
}
