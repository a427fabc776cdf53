/** The way from a virtual address to memory or the I/O page. A size is in bytes: 1 or 2. */
import type { Bus } from "../qbus/bus.ts";
import { BUS_TIMEOUT } from "../qbus/dma.ts";
import { type MappedRegister, NO_REPLY } from "../qbus/io-page.ts";
import { IO_PAGE } from "../qbus/memory.ts";
import { CpuError, Trap } from "./architecture.ts";
import { type Mmu, Window } from "./mmu.ts";
import type { State } from "./state.ts";

/** The board name under which the processor's own registers are mapped. */
export const OWN_BOARD = "cpu";

/** Sees the processor's accesses, just before they happen. */
export interface AccessWatcher {
  writesMemory(physical: number, size: number, value: number): void;
  usesRegister?(register: MappedRegister, writing: boolean): void;
}

export enum Detour {
  None,
  /** A page's first write, or a page register. */
  Mapping,
  Io,
}

export class MemoryPath {
  /** For each word of memory, whether translated code depends on it. */
  readonly translatedWords: Uint8Array;
  /** Told when such a word has changed, with what it held before. */
  onCodeChange: ((physical: number, before: number) => void) | undefined = undefined;
  watcher: AccessWatcher | undefined = undefined;
  /** Why an access last fell outside its window. The translator clears it. */
  detour = Detour.None;

  private readonly windows: Int32Array;
  private readonly words: Uint16Array;
  private readonly bytes: Uint8Array;
  private readonly memorySize: number;

  constructor(
    private readonly state: State,
    private readonly mmu: Mmu,
    private readonly bus: Bus,
  ) {
    this.windows = mmu.windows;
    this.words = bus.memory.words;
    this.bytes = bus.memory.bytes;
    this.memorySize = bus.memory.size;
    this.translatedWords = bus.memory.claim(Uint8Array, this.words.length);
  }

  /** Where `address` lies in memory if it is inside its page's window, and otherwise -1. */
  throughWindow(address: number, size: number, limit: Window.Readable | Window.Writable): number {
    const { windows } = this;
    const window = (address >> 13) * Window.Fields;
    const offset = (address & 0o177777) - windows[window + Window.Start];
    const inside = offset >= 0 && offset >> 1 < windows[window + limit] && (offset & (size - 1)) === 0;
    return inside ? windows[window + Window.Physical] + offset : -1;
  }

  /** The first word of an instruction, which cannot come from a register inside the processor. */
  fetch(address: number): number {
    const { code } = this.mmu;
    const isInside = address >= code.start && address < code.end && (address & 1) === 0;
    return isInside ? this.words[(address + code.offset) >> 1] : this.fetchElsewhere(address);
  }

  /** The same as `readWord`, and quicker near the PC. */
  readCode(address: number): number {
    const { code } = this.mmu;
    return address >= code.start && address < code.end
      ? this.words[(address + code.offset) >> 1]
      : this.readWord(address);
  }

  readonly readWord = (address: number): number => {
    const physical = this.throughWindow(address, 2, Window.Readable);
    return physical >= 0 ? this.words[physical >> 1] : this.load(this.relocate(address, 2, false), 2);
  };

  readonly read = (address: number, size: number): number => {
    const physical = this.throughWindow(address, size, Window.Readable);
    if (physical < 0) return this.load(this.relocate(address, size, false), size) | 0;
    return size === 2 ? this.words[physical >> 1] : this.bytes[physical];
  };

  writeWord(address: number, value: number): void {
    this.store(this.locateForWriting(address, 2), 2, value);
  }

  /** The physical address, for `store`, and for `load` if the operand is to be modified. */
  readonly locateForWriting = (address: number, size: number): number => {
    const physical = this.throughWindow(address, size, Window.Writable);
    return physical >= 0 ? physical : this.relocate(address, size, true);
  };

  load(physical: number, size: number): number {
    if (physical >= this.memorySize) return this.loadRegister(physical, size);
    return size === 2 ? this.words[physical >> 1] : this.bytes[physical];
  }

  readonly store = (physical: number, size: number, value: number): void => {
    if (physical >= this.memorySize) this.storeRegister(physical, size, value);
    else if (this.watcher !== undefined || this.translatedWords[physical >> 1] !== 0) {
      this.storeWatched(physical, size, value);
    } else if (size === 2) this.words[physical >> 1] = value;
    else this.bytes[physical] = value;
  };

  private relocate(address: number, size: number, writing: boolean): number {
    if (address & (size - 1) && this.state.model.trapsOddAddresses) this.state.abort(Trap.OddAddress, CpuError.Address);
    if (this.detour === Detour.None) this.detour = Detour.Mapping;
    return this.mmu.relocate(address & -size, writing);
  }

  private fetchElsewhere(address: number): number {
    const inWindow = this.throughWindow(address, 2, Window.Readable);
    this.mmu.selectCodeWindow(address);
    if (inWindow >= 0) return this.words[inWindow >> 1];
    const physical = this.relocate(address, 2, false);
    if (physical >= IO_PAGE && this.bus.ioPage.at(physical)?.board === OWN_BOARD) {
      this.state.abort(Trap.OddAddress, CpuError.Address);
    }
    return this.load(physical, 2);
  }

  private storeWatched(physical: number, size: number, value: number): void {
    const word = physical >> 1;
    const before = this.words[word];
    this.watcher?.writesMemory(physical, size, value);
    if (size === 2) this.words[word] = value;
    else this.bytes[physical] = value;
    if (this.translatedWords[word] !== 0 && this.words[word] !== before) this.onCodeChange?.(physical & ~1, before);
  }

  private loadRegister(physical: number, size: number): number {
    this.select(physical, false);
    const word = this.bus.ioPage.read(physical);
    if (word === NO_REPLY) this.timeOut(physical);
    return size === 2 ? word : (word >> (8 * (physical & 1))) & 0o377;
  }

  private storeRegister(physical: number, size: number, value: number): void {
    this.select(physical, true);
    if (size === 2) this.bus.ioPage.writeWord(physical, value);
    else this.bus.ioPage.writeByte(physical, value);
  }

  /** Puts an address on the bus, and waits for a reply. */
  private select(physical: number, writing: boolean): void {
    const register = physical >= IO_PAGE ? this.bus.ioPage.at(physical, writing ? "write" : "read") : undefined;
    if (register === undefined) this.timeOut(physical);
    if (register.board !== OWN_BOARD) this.state.elapsed += this.state.model.times.ioAccess;
    if (this.mmu.pageRegisterAt(physical) < 0) this.detour = Detour.Io;
    this.watcher?.usesRegister?.(register, writing);
  }

  private timeOut(physical: number): never {
    this.state.elapsed += BUS_TIMEOUT;
    return this.state.abort(Trap.BusTimeout, physical >= IO_PAGE ? CpuError.IoTimeout : CpuError.NoMemory);
  }
}
