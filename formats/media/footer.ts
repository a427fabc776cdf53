/** SIMH 4 may end a disk image with a block that describes it, and is no part of the disk. */
import { type ByteStore, readBytes } from "../../core/storage.ts";

const FOOTER_BYTES = 512;
const SMALLEST_SECTOR = 128;

export function hasSimhFooter(store: ByteStore): boolean {
  if (store.length <= FOOTER_BYTES || store.length % SMALLEST_SECTOR !== 0) return false;
  return String.fromCharCode(...readBytes(store, store.length - FOOTER_BYTES, 4)) === "simh";
}

/** The disk alone. If it grows or shrinks, the footer moves so that it stays last. */
export class WithoutFooter implements ByteStore {
  private readonly footer: Uint8Array;

  constructor(private readonly image: ByteStore) {
    this.footer = readBytes(image, this.length, FOOTER_BYTES);
  }

  get length(): number {
    return this.image.length - FOOTER_BYTES;
  }

  read(offset: number, into: Uint8Array): void {
    this.image.read(offset, into);
    into.fill(0, Math.max(0, this.length - offset));
  }

  write(offset: number, bytes: Uint8Array): void {
    this.truncate(Math.max(this.length, offset + bytes.length));
    this.image.write(offset, bytes);
  }

  truncate(length: number): void {
    if (length === this.length) return;
    this.image.truncate(Math.min(length, this.length));
    this.image.write(length, this.footer);
  }
}
