/** Physical addresses have 22 bits. The top 8 KB are the I/O page, and memory may fill the rest. */
export const ADDRESS_SPACE = 0o20000000;
export const IO_PAGE = 0o17760000;

/** Room for the processor's registers, and for its tables about each word of memory. */
const SPARE_BYTES = 32768;
const SPARE_BYTES_PER_WORD = 6;

/** Main memory. The two views agree only on a little-endian host, which the PDP-11 also is. */
export class Memory {
  /** In bytes. */
  readonly size: number;
  readonly bytes: Uint8Array;
  readonly words: Uint16Array;
  /** Where translated code finds main memory, at offset 0, and all that was claimed after it. */
  readonly wasm: WasmMemory | undefined;
  /** Told of every write that does not come from the processor, so that translated code is never stale. */
  onOutsideWrite: ((address: number, length: number) => void) | undefined;
  private readonly buffer: ArrayBuffer;
  private claimed: number;

  constructor(size: number) {
    this.size = Math.min(size, IO_PAGE);
    const total = this.size + (this.size >> 1) * SPARE_BYTES_PER_WORD + SPARE_BYTES;
    this.wasm = wasmMemory(total);
    this.buffer = this.wasm?.buffer ?? new ArrayBuffer(total);
    this.bytes = new Uint8Array(this.buffer, 0, this.size);
    this.words = new Uint16Array(this.buffer, 0, this.size >> 1);
    this.claimed = this.size;
  }

  /** For the processor: an array that lies beyond main memory, where both of its engines can reach it. */
  claim<View extends ArrayBufferView>(
    View: new (buffer: ArrayBuffer, offset: number, length: number) => View,
    length: number,
  ): View {
    const view = new View(this.buffer, (this.claimed + 15) & ~15, length);
    this.claimed = view.byteOffset + view.byteLength;
    return view;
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

/** A `WebAssembly.Memory`, for which the core has no types. */
interface WasmMemory {
  readonly buffer: ArrayBuffer;
}

const WASM_PAGE_BYTES = 65536;

/** Memory that WebAssembly can address, unless the host has none to give. */
function wasmMemory(bytes: number): WasmMemory | undefined {
  const host = globalThis as unknown as { WebAssembly: { Memory: new (limits: object) => WasmMemory } };
  const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
  try {
    return new host.WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return undefined;
  }
}
