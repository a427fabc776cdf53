/** The bytes behind a disk or a tape. The faces supply stores that are files; the core needs only this. */

export interface ByteStore {
  readonly length: number;
  /** Fills `into` from `offset`, with zeros past the end. */
  read(offset: number, into: Uint8Array): void;
  /** Grows the store as needed. The bytes are copied, so the caller may reuse them. */
  write(offset: number, bytes: Uint8Array): void;
  truncate(length: number): void;
}

export function readBytes(store: ByteStore, offset = 0, length = store.length - offset): Uint8Array {
  const bytes = new Uint8Array(length);
  store.read(offset, bytes);
  return bytes;
}

/** Small enough that a blank disk costs little, large enough that a long tape needs few. */
const PAGE_BYTES = 0x10000;

/** A store in memory. Pages that were never written take no room. */
export class MemoryStore implements ByteStore {
  length = 0;
  private readonly pages: (Uint8Array | undefined)[] = [];

  constructor(contents?: Uint8Array) {
    if (contents) this.write(0, contents);
  }

  read(offset: number, into: Uint8Array): void {
    eachPage(offset, into, (page, start, piece) => {
      const stored = this.pages[page];
      if (stored) piece.set(stored.subarray(start, start + piece.length));
      else piece.fill(0);
    });
  }

  write(offset: number, bytes: Uint8Array): void {
    eachPage(offset, bytes, (page, start, piece) => {
      this.pages[page] ??= new Uint8Array(PAGE_BYTES);
      this.pages[page].set(piece, start);
    });
    this.length = Math.max(this.length, offset + bytes.length);
  }

  truncate(length: number): void {
    if (length < this.length) {
      this.pages.length = Math.ceil(length / PAGE_BYTES);
      this.pages[Math.floor(length / PAGE_BYTES)]?.fill(0, length % PAGE_BYTES);
    }
    this.length = length;
  }
}

function eachPage(
  offset: number,
  bytes: Uint8Array,
  visit: (page: number, start: number, piece: Uint8Array) => void,
): void {
  for (let done = 0; done < bytes.length; ) {
    const start = (offset + done) % PAGE_BYTES;
    const piece = bytes.subarray(done, done + PAGE_BYTES - start);
    visit(Math.floor((offset + done) / PAGE_BYTES), start, piece);
    done += piece.length;
  }
}
