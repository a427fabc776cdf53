/** A Files-11 level 1 (ODS-1) volume, as RSX-11M writes it. It can only be read. */
import { InputError } from "../../core/errors.ts";
import type { ByteStore } from "../../core/storage.ts";
import { decodeRad50 } from "../rad50.ts";
import { recordsAsLines, splitRecords } from "../records.ts";
import { wordsOf } from "../words.ts";
import { type FileHeader, Files11Index } from "./files11-headers.ts";
import { looksLikeText, mayBeText, withHostLineEnds } from "./text-files.ts";
import { BLOCK_BYTES, blocksFor, type Volume, type VolumeFile } from "./volume.ts";

const STORAGE_BITMAP = 2;
const MASTER_DIRECTORY = 4;
const ENTRY_WORDS = 8;

/** Record types. A sequenced record is a variable one that starts with a line number. */
const [FIXED, VARIABLE, SEQUENCED] = [1, 2, 3];
/** Record attributes. With neither kind of carriage control, the records hold their own line ends. */
const [FORTRAN_CONTROL, IMPLIED_CONTROL] = [1, 2];

interface DirectoryEntry {
  readonly number: number;
  readonly sequence: number;
  readonly name: string;
  readonly version: number;
}

export class Files11Volume implements Volume {
  readonly format = "Files-11";
  readonly label: string;
  readonly files: VolumeFile[] = [];
  readonly warnings: string[] = [];
  readonly freeBlocks: number | undefined;
  private readonly index: Files11Index;
  /** Directories that share blocks could otherwise make a small image list for ever. */
  private directoryBytesLeft: number;

  constructor(store: ByteStore, home: Uint8Array) {
    this.index = new Files11Index(store, home);
    this.label = this.index.label;
    this.directoryBytesLeft = store.length;
    const master = this.entriesOf(MASTER_DIRECTORY);
    this.addFiles("[0,0]", master);
    for (const { number, name } of master) {
      if (number === MASTER_DIRECTORY || !name.endsWith(".DIR")) continue;
      const directory = directoryName(name);
      this.unlessDamaged(directory, () => this.addFiles(directory, this.entriesOf(number)));
    }
    this.freeBlocks = this.unlessDamaged("the map of free blocks", () => this.countFreeBlocks());
  }

  private entriesOf(directory: number): DirectoryEntry[] {
    const header = this.index.header(directory);
    this.directoryBytesLeft -= header.bytes;
    if (this.directoryBytesLeft < 0) throw new InputError("the directories are larger than the image");
    const words = wordsOf(this.index.read(header));
    const entries: DirectoryEntry[] = [];
    for (let at = 0; at + ENTRY_WORDS <= words.length; at += ENTRY_WORDS) {
      const [number, sequence, , name1, name2, name3, type, version] = words.subarray(at, at + ENTRY_WORDS);
      const name = decodeRad50([name1, name2, name3]) + (type === 0 ? "" : `.${decodeRad50([type])}`);
      if (number !== 0) entries.push({ number, sequence, name, version });
    }
    return entries;
  }

  private addFiles(directory: string, entries: readonly DirectoryEntry[]): void {
    for (const { number, sequence, name, version } of entries) {
      this.unlessDamaged(directory + name, () => {
        const header = this.index.header(number);
        if (header.sequence !== sequence) throw new InputError("it was deleted, and its header is another file's");
        const read = (): Uint8Array => this.index.read(header);
        const readText = (force = false): Uint8Array | undefined =>
          force || mayBeText(name) ? textOf(header, read(), force) : undefined;
        const { bytes, date, cutShort } = header;
        this.files.push({ directory, name, version, blocks: blocksFor(bytes), date, cutShort, read, readText });
      });
    }
  }

  /** After a block of its own accounts, the bitmap has a one for each free block. */
  private countFreeBlocks(): number {
    let free = 0;
    for (const byte of this.index.read(this.index.header(STORAGE_BITMAP)).subarray(BLOCK_BYTES)) {
      for (let bits = byte; bits !== 0; bits &= bits - 1) free++;
    }
    return free;
  }

  private unlessDamaged<Result>(what: string, read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warnings.push(`${what} is left out: ${error.message}`);
      return undefined;
    }
  }
}

/** 011010.DIR is the directory [11,10]. */
function directoryName(fileName: string): string {
  const code = /^([0-7]{3})([0-7]{3})\.DIR$/.exec(fileName);
  const parts = code ? [code[1], code[2]].map(Number) : [fileName.slice(0, -".DIR".length)];
  return `[${parts.join(",")}]`;
}

function recordsOf({ recordType, recordSize }: FileHeader, bytes: Uint8Array): Uint8Array[] | undefined {
  if (recordType === VARIABLE) return splitRecords(bytes);
  if (recordType === SEQUENCED) return splitRecords(bytes)?.map((record) => record.subarray(2));
  if (recordType !== FIXED || recordSize === 0) return undefined;
  const step = recordSize + (recordSize & 1);
  return Array.from({ length: Math.ceil(bytes.length / step) }, (_, index) =>
    bytes.subarray(index * step, index * step + recordSize),
  );
}

function textOf(header: FileHeader, bytes: Uint8Array, force: boolean): Uint8Array | undefined {
  const records = recordsOf(header, bytes);
  if (!records) return force ? withHostLineEnds(bytes) : undefined;
  const isLines = (header.attributes & (FORTRAN_CONTROL | IMPLIED_CONTROL)) !== 0;
  if (isLines) {
    const text = recordsAsLines(records);
    return force || looksLikeText(text.filter((byte) => byte !== 0)) ? text : undefined;
  }
  const stream = recordsAsLines(records, []);
  if (!force && (header.recordType === FIXED || !looksLikeText(stream))) return undefined;
  return stream.includes(0o12) ? withHostLineEnds(stream) : recordsAsLines(records);
}
