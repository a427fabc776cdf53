/** The 64 KB that a program can address, and which bytes of it have been loaded. */
import { ADDRESS_SPACE } from "../limits.ts";
import type { Segment } from "../program.ts";

export class MemoryImage {
  readonly bytes = new Uint8Array(ADDRESS_SPACE);
  readonly isLoaded = new Uint8Array(ADDRESS_SPACE);

  static of(segments: readonly Segment[]): MemoryImage {
    const image = new MemoryImage();
    for (const { address, bytes } of segments) image.store(address, bytes);
    return image;
  }

  store(address: number, bytes: ArrayLike<number>): void {
    for (let i = 0; i < bytes.length; i++) {
      this.bytes[(address + i) % ADDRESS_SPACE] = bytes[i];
      this.isLoaded[(address + i) % ADDRESS_SPACE] = 1;
    }
  }

  storeWords(address: number, ...words: readonly number[]): void {
    for (const [index, word] of words.entries()) this.store(address + 2 * index, [word, word >> 8]);
  }

  word(address: number): number {
    return this.bytes[address] | (this.bytes[address + 1] << 8);
  }

  /** The runs of loaded bytes, in order. */
  segments(): Segment[] {
    const segments: Segment[] = [];
    for (let address = this.isLoaded.indexOf(1); address >= 0; ) {
      const gap = this.isLoaded.indexOf(0, address);
      const end = gap < 0 ? ADDRESS_SPACE : gap;
      segments.push({ address, bytes: this.bytes.slice(address, end) });
      address = this.isLoaded.indexOf(1, end);
    }
    return segments;
  }
}
