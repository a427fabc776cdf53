/** Physical addresses have 22 bits. The top 8 KB are the I/O page, and memory may fill the rest. */
export const ADDRESS_SPACE = 0o20000000;
export const IO_PAGE = 0o17760000;

/** Main memory. The two views agree only on a little-endian host, which the PDP-11 also is. */
export class Memory {
  /** In bytes. */
  readonly size: number;
  readonly bytes: Uint8Array;
  readonly words: Uint16Array;
  /** Told of every write that does not come from the processor, so that translated code is never stale. */
  onOutsideWrite: ((address: number, length: number) => void) | undefined;

  constructor(size: number) {
    this.size = Math.min(size, IO_PAGE);
    this.bytes = new Uint8Array(this.size);
    this.words = new Uint16Array(this.bytes.buffer);
  }

  /** For DMA, loaders and debuggers. The bytes must fit. */
  write(address: number, bytes: Uint8Array): void {
    this.bytes.set(bytes, address);
    this.onOutsideWrite?.(address, bytes.length);
  }

  writeWord(address: number, value: number): void {
    this.words[address >> 1] = value;
    this.onOutsideWrite?.(address & ~1, 2);
  }

  readWord(address: number): number {
    return this.words[address >> 1];
  }
}
