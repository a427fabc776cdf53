/**
 * Memory management: eight pages for each mode and space.
 *
 * Inside the processor a virtual address carries its space above its 16 bits, so `address >> 13` numbers its page.
 */
import type { Bus } from "../qbus/bus.ts";
import { ADDRESS_SPACE, IO_PAGE } from "../qbus/memory.ts";
import { Mode, Trap } from "./architecture.ts";
import type { State } from "./state.ts";

export enum Mmr0 {
  Enable = 0o000001,
  Page = 0o000176,
  ReadOnly = 0o020000,
  PageLength = 0o040000,
  NotResident = 0o100000,
  Aborts = 0o160000,
}

export enum Mmr3 {
  UserData = 0o01,
  SupervisorData = 0o02,
  KernelData = 0o04,
  Csm = 0o10,
  Wide = 0o20,
}

export enum Pdr {
  Resident = 0o000002,
  Writable = 0o000004,
  Downward = 0o000010,
  Written = 0o000100,
  Length = 0o077400,
}

/**
 * A window is the part of a page that is plain memory, where an access needs no other check. Both engines look there
 * first. These are its fields, in `Mmu.windows`.
 */
export enum Window {
  /** Its first 16-bit address, and where that lies in memory. */
  Start,
  Physical,
  /** How many words can be read, and how many written. */
  Readable,
  Writable,
  Fields,
}

const PAGE_BYTES = 0o20000;
const BLOCK_BYTES = 0o100;
export const MAPPED_PAGES = 64;
/** With memory management off, every mode uses one more space. */
const UNMAPPED_SPACE = MAPPED_PAGES << 13;
const ALL_PAGES = MAPPED_PAGES + 8;
const OPEN_FOR_WRITING = Pdr.Resident | Pdr.Writable | Pdr.Written;
const DATA_SPACE_ENABLES = [Mmr3.KernelData, Mmr3.SupervisorData, 0, Mmr3.UserData];

export class Mmu {
  readonly windows: Int32Array;
  /** For each page, whether its last word is the PSW and can be written. It is laid out as `windows` is. */
  readonly endsInPsw: Int32Array;
  /** The window from which instructions have been coming, as virtual addresses and their distance from memory's. */
  readonly code = { start: 0, end: 0, offset: 0 };
  readonly registers: {
    mmr0: number;
    /** MMR1 and MMR2 as they were when MMR0 froze them. */
    mmr1: number;
    mmr2: number;
    mmr3: number;
    readonly par: Uint16Array;
    readonly pdr: Uint16Array;
  };
  private readonly memorySize: number;
  private readonly pageRegisters = new Int8Array(PAGE_BYTES / 2).fill(-1);

  constructor(
    private readonly state: State,
    { memory, world }: Bus,
  ) {
    this.memorySize = memory.size;
    this.windows = memory.claim(Int32Array, ALL_PAGES * Window.Fields);
    this.endsInPsw = memory.claim(Int32Array, ALL_PAGES * Window.Fields);
    const both = memory.claim(Uint16Array, 2 * MAPPED_PAGES);
    const pages = { par: both.subarray(0, MAPPED_PAGES), pdr: both.subarray(MAPPED_PAGES) };
    this.registers = world.snapshots.keep("cpu.mmu", { mmr0: 0, mmr1: 0, mmr2: 0, mmr3: 0, ...pages });
    world.snapshots.onRestore(() => this.refresh());
    this.refresh();
  }

  get mmr1(): number {
    return (this.isFrozen ? this.registers.mmr1 : this.state.registerChanges) & this.state.model.bits.mmr1;
  }

  get mmr2(): number {
    return this.isFrozen ? this.registers.mmr2 : this.state.instructionAddress;
  }

  setMmr0(value: number): void {
    const { registers } = this;
    const freezes = (value & Mmr0.Aborts) !== 0;
    registers.mmr1 = freezes ? this.mmr1 : 0;
    registers.mmr2 = freezes ? this.mmr2 : 0;
    registers.mmr0 = value;
    this.assignSpaces();
  }

  setMmr3(value: number): void {
    const changed = this.registers.mmr3 ^ value;
    this.registers.mmr3 = value;
    if (changed & Mmr3.Wide) this.refresh();
    else this.assignSpaces();
  }

  /** A write to either register of a page clears its W bit. */
  setPage(page: number, par: number, pdr: number): void {
    this.registers.par[page] = par;
    this.registers.pdr[page] = pdr & this.state.model.bits.pdr & ~Pdr.Written;
    this.openWindow(page);
  }

  /** What INIT does. */
  reset(): void {
    this.setMmr0(0);
    this.setMmr3(0);
  }

  /** The physical address for a program's access, which is aborted if its page does not allow it. */
  relocate(address: number, writing: boolean): number {
    const page = address >> 13;
    const faults = this.faults(address, writing);
    if (faults !== 0) {
      if (!this.isFrozen) this.setMmr0((this.registers.mmr0 & ~Mmr0.Page) | faults | (page << 1));
      this.state.abort(Trap.MemoryManagement);
    }
    if (writing) this.markWritten(page);
    return this.physical(address);
  }

  markWritten(page: number): void {
    if (page >= MAPPED_PAGES || this.registers.pdr[page] & Pdr.Written) return;
    this.registers.pdr[page] |= Pdr.Written;
    this.openWindow(page);
  }

  /** Says where on the I/O page a page's two registers are. */
  placePageRegisters(page: number, parOffset: number, pdrOffset: number): void {
    this.pageRegisters[parOffset >> 1] = page;
    this.pageRegisters[pdrOffset >> 1] = MAPPED_PAGES + page;
  }

  /** Counting the PARs and then the PDRs, which of them is at this address on the I/O page. Negative for neither. */
  pageRegisterAt(physical: number): number {
    return this.pageRegisters[(physical & (PAGE_BYTES - 1)) >> 1];
  }

  selectCodeWindow(address: number): Mmu["code"] {
    const { windows, code } = this;
    const window = (address >> 13) * Window.Fields;
    code.start = (address & ~0o177777) | windows[window + Window.Start];
    code.end = code.start + 2 * windows[window + Window.Readable];
    code.offset = windows[window + Window.Physical] - code.start;
    return code;
  }

  /** Where an access would go, with no side effects. */
  peek(address: number, writing = false): number | undefined {
    return this.faults(address, writing) === 0 ? this.physical(address) : undefined;
  }

  private get isFrozen(): boolean {
    return (this.registers.mmr0 & Mmr0.Aborts) !== 0;
  }

  /** The abort bits of MMR0 that an access would set. */
  private faults(address: number, writing: boolean): number {
    if (address >= UNMAPPED_SPACE) return 0;
    const pdr = this.registers.pdr[address >> 13];
    const offset = address & (PAGE_BYTES - 1);
    const length = offset < firstByte(pdr) || offset >= endByte(pdr) ? Mmr0.PageLength : 0;
    if (!(pdr & Pdr.Resident)) return length | Mmr0.NotResident;
    return writing && !(pdr & Pdr.Writable) ? length | Mmr0.ReadOnly : length;
  }

  /** The top 8 KB of a 16- or 18-bit address space are the I/O page. */
  private physical(address: number): number {
    const size = this.spaceSize(address);
    const base = address >= UNMAPPED_SPACE ? address & -PAGE_BYTES : this.registers.par[address >> 13] * BLOCK_BYTES;
    const physical = (base + (address & (PAGE_BYTES - 1))) & (size - 1);
    return physical >= size - PAGE_BYTES ? physical | IO_PAGE : physical;
  }

  private spaceSize(address: number): number {
    if (address >= UNMAPPED_SPACE) return 1 << 16;
    return this.registers.mmr3 & Mmr3.Wide ? ADDRESS_SPACE : 1 << 18;
  }

  private openWindow(page: number): void {
    const pdr = page < MAPPED_PAGES ? this.registers.pdr[page] : Pdr.Length | OPEN_FOR_WRITING;
    const start = page * PAGE_BYTES + firstByte(pdr);
    const physical = this.physical(start);
    const memoryLeft = Math.min(this.memorySize, this.spaceSize(start) - PAGE_BYTES) - physical;
    const bytes = pdr & Pdr.Resident ? Math.max(0, Math.min(endByte(pdr) - firstByte(pdr), memoryLeft)) : 0;
    const window = page * Window.Fields;
    if (this.code.start >> 13 === page) this.code.end = 0;
    this.windows[window + Window.Start] = start & 0o177777;
    this.windows[window + Window.Physical] = physical;
    this.windows[window + Window.Readable] = bytes >> 1;
    // The first write must go the long way, to set W.
    const isWritable = (pdr & OPEN_FOR_WRITING) === OPEN_FOR_WRITING;
    this.windows[window + Window.Writable] = isWritable ? bytes >> 1 : 0;
    const isPsw = endByte(pdr) === PAGE_BYTES && this.physical((page + 1) * PAGE_BYTES - 2) === ADDRESS_SPACE - 2;
    this.endsInPsw[window] = Number(isWritable && isPsw);
  }

  private assignSpaces(): void {
    const { mmr0, mmr3 } = this.registers;
    const { spaces } = this.state;
    for (let mode = 0; mode <= Mode.User; mode++) {
      const instructions = (2 * mode) << 16;
      const data = mmr3 & DATA_SPACE_ENABLES[mode] ? instructions + (1 << 16) : instructions;
      spaces[2 * mode] = mmr0 & Mmr0.Enable ? instructions : UNMAPPED_SPACE;
      spaces[2 * mode + 1] = mmr0 & Mmr0.Enable ? data : UNMAPPED_SPACE;
    }
    this.state.selectSpaces();
  }

  private refresh(): void {
    for (let page = 0; page < ALL_PAGES; page++) this.openWindow(page);
    this.assignSpaces();
  }
}

function firstByte(pdr: number): number {
  return pdr & Pdr.Downward ? (pdr & Pdr.Length) >> 2 : 0;
}

function endByte(pdr: number): number {
  return pdr & Pdr.Downward ? PAGE_BYTES : ((pdr & Pdr.Length) >> 2) + BLOCK_BYTES;
}
