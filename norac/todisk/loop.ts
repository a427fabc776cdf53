/**
 * The disk loop: a store of fixed size, cut into tracks that are filled in turn. Nothing is ever updated in place and
 * there is no directory, so a crash can tear only the entry being written, and its checksum then shows it.
 */
import { InputError } from "../../core/errors.ts";
import { grouped } from "../../core/numbers.ts";
import { type ByteStore, readBytes } from "../../core/storage.ts";
import { fromLatin1, toLatin1 } from "../../core/text.ts";
import { crc32c } from "../../formats/checksums.ts";
import { viewOf } from "../../formats/waveforms/reader.ts";
import { firstIndexWhere } from "../../formats/waveforms/search.ts";
import type { Second } from "../pieces.ts";

const VERSION = 1;
const LABEL_BYTES = 128;
const LABEL = /^NORAC disk loop, version (\d+)(?:, (\d{1,4}) tracks of (\d{1,8}) bytes)?/;

/** Starting a track gives up all that was on it, so each is a small share of the loop. */
const FEWEST_TRACKS = 32;
export const LARGEST_TRACK = 16 * 2 ** 20;

/** An entry is these fields and a block. */
const AT = { mark: 0, checksum: 4, length: 8, serial: 12, second: 20, block: 28 } as const;
const MARK = toLatin1("NRAC");

interface Position {
  /** Counts every block that the loop has ever stored. */
  readonly serial: number;
  readonly second: Second;
  readonly track: number;
  /** Where it lies in the store. */
  readonly offset: number;
  readonly end: number;
}

export interface Entry extends Position {
  readonly block: Uint8Array;
}

export interface LoopReader {
  /** The next block, or undefined until there is another. */
  next(): Entry | undefined;
  /** Blocks that were overwritten before it came to them, or are damaged. */
  readonly lost: number;
}

/** Makes a blank store, of the size that it is to keep, into an empty loop. */
export function formatLoop(store: ByteStore): void {
  const tracks = Math.max(FEWEST_TRACKS, Math.ceil(store.length / LARGEST_TRACK));
  const trackBytes = Math.floor((store.length - LABEL_BYTES) / tracks);
  const label = `NORAC disk loop, version ${VERSION}, ${tracks} tracks of ${trackBytes} bytes`;
  store.write(0, toLatin1(`${label.padEnd(LABEL_BYTES - 1)}\n`));
}

export class Loop {
  private readonly trackCount: number;
  private readonly trackBytes: number;
  /** The first entry of each track that has any, the oldest first. */
  private firsts: Position[] = [];
  private last: Position | undefined;

  constructor(
    private readonly store: ByteStore,
    private readonly file = "the disk loop",
  ) {
    const label = LABEL.exec(fromLatin1(readBytes(store, 0, LABEL_BYTES))) ?? [];
    const [, version, tracks, trackBytes] = label.map(Number);
    if (version > VERSION) {
      throw new InputError(`this loop has version ${version}, from a later release; upgrade pdp11`, { file });
    }
    if (!(tracks > 1 && trackBytes > AT.block && trackBytes <= LARGEST_TRACK)) {
      throw new InputError("this is not a NORAC disk loop; move it away, or choose another folder", { file });
    }
    this.trackCount = tracks;
    this.trackBytes = trackBytes;
    this.recover();
  }

  get bytes(): number {
    return this.startOf(this.trackCount);
  }

  get oldest(): Second | undefined {
    return this.firsts.at(0)?.second;
  }

  get newest(): Second | undefined {
    return this.last?.second;
  }

  get blockCount(): number {
    return this.nextSerial - (this.firsts.at(0)?.serial ?? 0);
  }

  /** Some blocks have been overwritten. */
  get hasWrapped(): boolean {
    return this.blockCount < this.nextSerial;
  }

  /** Each block's second is later than the one before. On return it is in the store. */
  append(second: Second, block: Uint8Array): void {
    const bytes = new Uint8Array(AT.block + block.length);
    const { track, offset } = this.roomFor(bytes.length);
    const position = { serial: this.nextSerial, second, track, offset, end: offset + bytes.length };
    const view = viewOf(bytes);
    bytes.set(MARK, AT.mark);
    view.setUint32(AT.length, block.length);
    view.setFloat64(AT.serial, position.serial);
    view.setFloat64(AT.second, second);
    bytes.set(block, AT.block);
    view.setInt32(AT.checksum, checksumOf(bytes, offset));
    this.store.write(offset, bytes);
    if (track !== this.last?.track) this.firsts = [...this.firsts.filter((first) => first.track !== track), position];
    this.last = position;
  }

  /** Reads from the first block of that second or later, and follows the loop as it grows. */
  readFrom(from: Second = -Infinity): LoopReader {
    const start = this.firsts.at(this.trackBefore(({ second }) => second > from));
    let previous = from > (this.newest ?? Infinity) ? this.last : undefined;
    let serial = previous ? previous.serial + 1 : (start?.serial ?? 0);
    const reader = {
      lost: 0,
      next: (): Entry | undefined => {
        while (serial < this.nextSerial) {
          const index = this.trackBefore((first) => first.serial > serial);
          const first = this.firsts[index];
          const following = this.firsts.at(index + 1)?.serial ?? this.nextSerial;
          const offset = previous && previous.serial >= first.serial ? previous.end : first.offset;
          const entry = this.search(first.track, offset, serial, following);
          reader.lost += (entry?.serial ?? following) - serial;
          serial = entry ? entry.serial + 1 : following;
          previous = entry;
          if (entry && entry.second >= from) return entry;
        }
        return undefined;
      },
    };
    return reader;
  }

  private get nextSerial(): number {
    return this.last ? this.last.serial + 1 : 0;
  }

  private startOf(track: number): number {
    return LABEL_BYTES + track * this.trackBytes;
  }

  private roomFor(length: number): Pick<Position, "track" | "offset"> {
    const { last, file } = this;
    if (length > this.trackBytes) {
      const cause = `one second takes ${grouped(length)} bytes, but a track of the loop has ${grouped(this.trackBytes)}`;
      throw new InputError(`${cause}; start a loop with a greater loop.size, or take fewer channels`, { file });
    }
    if (last && last.end + length <= this.startOf(last.track + 1)) return { track: last.track, offset: last.end };
    const track = last ? (last.track + 1) % this.trackCount : 0;
    return { track, offset: this.startOf(track) };
  }

  /** The index of the track before the first that begins too late, or else of the oldest. */
  private trackBefore(isTooLate: (first: Position) => boolean): number {
    return Math.max(0, firstIndexWhere(this.firsts.length, (index) => isTooLate(this.firsts[index])) - 1);
  }

  private recover(): void {
    for (let track = 0; track < this.trackCount; track++) {
      const isBlank = readBytes(this.store, this.startOf(track), AT.block).every((byte) => byte === 0);
      const found = isBlank ? undefined : this.search(track, this.startOf(track), 0, Infinity);
      if (!found) continue;
      const { block: _, ...position } = found;
      this.firsts.push(position);
    }
    this.firsts.sort((a, b) => a.serial - b.serial);
    for (
      let entry = this.firsts.at(-1);
      entry;
      entry = this.search(entry.track, entry.end, entry.serial + 1, Infinity)
    ) {
      this.last = entry;
    }
  }

  /**
   * The first whole entry from `from` on whose serial number is from `least` up to `limit`. That passes over damage,
   * and over what is left of the track's last lap.
   */
  private search(track: number, from: number, least: number, limit: number): Entry | undefined {
    const trackEnd = this.startOf(track + 1);
    const entryAt = (offset: number): Entry | undefined => {
      const header = viewOf(readBytes(this.store, offset, AT.block));
      const serial = header.getFloat64(AT.serial);
      const end = offset + AT.block + header.getUint32(AT.length);
      if (!(serial >= least && serial < limit) || end > trackEnd) return undefined;
      const bytes = readBytes(this.store, offset, end - offset);
      if (header.getInt32(AT.checksum) !== checksumOf(bytes, offset)) return undefined;
      return { serial, second: header.getFloat64(AT.second), track, offset, end, block: bytes.subarray(AT.block) };
    };
    const expected = entryAt(from);
    if (expected) return expected;
    const rest = readBytes(this.store, from, trackEnd - from);
    for (let at = rest.indexOf(MARK[0], 1); at >= 0; at = rest.indexOf(MARK[0], at + 1)) {
      const found = MARK.every((byte, index) => rest[at + index] === byte) ? entryAt(from + at) : undefined;
      if (found) return found;
    }
    return undefined;
  }
}

/** It depends on the entry's place, so samples that happen to spell an entry are not taken for one. */
function checksumOf(entry: Uint8Array, offset: number): number {
  return crc32c(entry.subarray(AT.length), offset | 0);
}
