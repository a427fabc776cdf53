import { type ByteStore, MemoryStore, readBytes } from "../../core/storage.ts";

const PAGE_BYTES = 0x10000;

/** A copy of a store, made a page at a time as it is written to, so that a large image opens at once. */
export class PrivateCopy implements ByteStore {
  private readonly changed = new MemoryStore();
  private readonly copiedPages = new Set<number>();
  /** How much of the original still shows through. */
  private visible: number;

  constructor(private readonly original: ByteStore) {
    this.visible = original.length;
    this.changed.truncate(original.length);
  }

  get length(): number {
    return this.changed.length;
  }

  read(offset: number, into: Uint8Array): void {
    this.changed.read(offset, into);
    const end = Math.min(offset + into.length, this.visible);
    for (let from = offset; from < end; ) {
      const page = Math.floor(from / PAGE_BYTES);
      const to = Math.min(end, (page + 1) * PAGE_BYTES);
      if (!this.copiedPages.has(page)) this.original.read(from, into.subarray(from - offset, to - offset));
      from = to;
    }
  }

  write(offset: number, bytes: Uint8Array): void {
    for (let page = Math.floor(offset / PAGE_BYTES); page * PAGE_BYTES < offset + bytes.length; page++) {
      const start = page * PAGE_BYTES;
      if (start < this.visible && !this.copiedPages.has(page)) {
        this.changed.write(start, readBytes(this.original, start, Math.min(PAGE_BYTES, this.visible - start)));
      }
      this.copiedPages.add(page);
    }
    this.changed.write(offset, bytes);
  }

  truncate(length: number): void {
    this.visible = Math.min(this.visible, length);
    this.changed.truncate(length);
  }
}
