/** The processor's own registers on the I/O page. Offsets are from the start of the page. */
import type { Bus } from "../qbus/bus.ts";
import type { RegisterBinding } from "../qbus/io-page.ts";
import { merge, type RegisterLayout, register } from "../qbus/registers.ts";
import { CpuError, Mode, Psw } from "./architecture.ts";
import { OWN_BOARD } from "./memory-path.ts";
import { Mmr0, Mmr3, type Mmu, Pdr } from "./mmu.ts";
import type { CpuSettings } from "./settings.ts";
import type { State } from "./state.ts";

const IO_PAGE_START = 0o160000;

const PSW = register("PSW", 0o17776, "Processor status word", {
  C: [Psw.C, "read-write", "Carry"],
  V: [Psw.V, "read-write", "Overflow"],
  Z: [Psw.Z, "read-write", "Zero"],
  N: [Psw.N, "read-write", "Negative"],
  T: [Psw.Trace, "read-only", "Trap after each instruction. Only a trap or a return changes it"],
  PRIORITY: [Psw.Priority, "read-write", "Requests at or below this level wait"],
  SUSPENDED: [0o400, "read-write", "Reserved for the commercial instruction set"],
  SET: [Psw.RegisterSet, "read-write", "Which R0 to R5 are in use"],
  PREVIOUS: [Psw.PreviousMode, "read-write", "The mode before the last trap"],
  MODE: [Psw.CurrentMode, "read-write", "0 kernel, 1 supervisor, 3 user"],
});

const PIRQ = register("PIRQ", 0o17772, "Program interrupt requests", {
  LEVEL: [0o16, "read-only", "The highest level requested"],
  PRIORITY: [0o340, "read-only", "The same, placed as in the PSW"],
  REQUESTS: [0o177000, "read-write", "One bit for each of levels 1 to 7"],
});

const CPUERR = register("CPUERR", 0o17766, "CPU error: why a trap to 4 happened. Any write clears it", {
  RED: [CpuError.RedStack, "clear-only", "A trap's frame could not be pushed"],
  YELLOW: [CpuError.YellowStack, "clear-only", "The kernel pushed below 400"],
  TIMEOUT: [CpuError.IoTimeout, "clear-only", "Nothing answered on the I/O page"],
  NXM: [CpuError.NoMemory, "clear-only", "No memory answered"],
  ADDRESS: [CpuError.Address, "clear-only", "An odd address, or an instruction fetched from one of these registers"],
  HALT: [CpuError.IllegalHalt, "clear-only", "HALT outside kernel mode"],
});

const HITMISS = register("HITMISS", 0o17752, "Cache hits", {
  HITS: [0o77, "read-only", "One bit for each of the last six reads"],
});

const MAINT = register("MAINT", 0o17750, "Maintenance", {
  POK: [0o1, "read-only", "Power is good"],
  RESTART: [0o6, "read-only", "The power-up mode"],
  MODULE: [0o360, "read-only", "1 for a KDJ11-A"],
  FPA: [0o400, "read-only", "The floating-point accelerator is fitted"],
});

const CCR = register("CCR", 0o17746, "Cache control", {
  PARITY: [0o2303, "read-write", "Parity controls, which are only stored"],
  MISS: [0o14, "read-write", "Force misses"],
  SPARE: [0o60, "read-write", "No effect"],
  FLUSH: [0o400, "write-only", "Empty the cache"],
  BYPASS: [0o1000, "read-write", "Bypass the cache"],
});

const MSER = register("MSER", 0o17744, "Memory system error. Memory here has no parity errors, so it reads 0");

const MMR0 = register("MMR0", 0o17572, "Memory management status", {
  ENABLE: [Mmr0.Enable, "read-write", "Addresses are mapped"],
  PAGE: [0o16, "read-only", "The page of the access that was aborted"],
  DATA: [0o20, "read-only", "It was in data space"],
  MODE: [0o140, "read-only", "Its mode"],
  READONLY: [Mmr0.ReadOnly, "read-write", "Abort: a write to a read-only page"],
  LENGTH: [Mmr0.PageLength, "read-write", "Abort: outside the page's length"],
  ABSENT: [Mmr0.NotResident, "read-write", "Abort: the page is not resident"],
});

const MMR1 = register("MMR1", 0o17574, "The registers that the aborted instruction stepped", {
  FIRST: [0o377, "read-only", "The step, then the register's number in the low three bits"],
  SECOND: [0o177400, "read-only", "The same for a second register"],
});

const MMR2 = register("MMR2", 0o17576, "The address of the aborted instruction", {
  PC: [0o177777, "read-only", "A virtual address"],
});

const MMR3 = register("MMR3", 0o12516, "Memory management options", {
  UDATA: [Mmr3.UserData, "read-write", "User mode has a data space"],
  SDATA: [Mmr3.SupervisorData, "read-write", "Supervisor mode has one"],
  KDATA: [Mmr3.KernelData, "read-write", "Kernel mode has one"],
  CSM: [Mmr3.Csm, "read-write", "CSM is allowed"],
  WIDE: [Mmr3.Wide, "read-write", "Addresses have 22 bits, not 18"],
  IOMAP: [0o40, "read-write", "No effect on the Q-bus"],
});

const PDR = register("KIPDR0", 0o12300, "Page descriptor", {
  ACCESS: [Pdr.Resident | Pdr.Writable, "read-write", "1 read-only, 3 read and write; otherwise not resident"],
  DOWNWARD: [Pdr.Downward, "read-write", "The page grows down from its top"],
  W: [Pdr.Written, "read-only", "The page has been written"],
  LENGTH: [Pdr.Length, "read-write", "The last 64-byte block, or the first if it grows down"],
  BYPASS: [0o100000, "read-write", "Bypass the cache"],
});

const PAR = register("KIPAR0", 0o12340, "Page address", {
  BLOCK: [0o177777, "read-write", "Where the page starts, in 64-byte blocks"],
});

/** For the reference docs. One pair of page registers stands for all 48. */
export const CPU_REGISTERS: readonly RegisterLayout[] = [
  ...[PSW, PIRQ, CPUERR, HITMISS, MAINT, CCR, MSER],
  ...[MMR0, MMR1, MMR2, MMR3, PDR, PAR],
];

const PAGE_REGISTER_BLOCKS = [
  { mode: Mode.Kernel, letter: "K", offset: 0o12300 },
  { mode: Mode.Supervisor, letter: "S", offset: 0o12200 },
  { mode: Mode.User, letter: "U", offset: 0o17600 },
];

const RESTART_MODES = { vector: 0, odt: 1, bootstrap: 2 };

export function mapCpuRegisters(bus: Bus, state: State, mmu: Mmu, settings: CpuSettings): void {
  const { bits, hasSystemRegisters } = state.model;
  bus.ioPage.map(OWN_BOARD, IO_PAGE_START, [
    bind(
      PSW,
      () => state.psw,
      (value) => {
        state.psw = value;
      },
    ),
    bind(
      MMR0,
      () => mmu.registers.mmr0,
      (value) => mmu.setMmr0(value),
    ),
    bind(MMR1, () => mmu.mmr1),
    bind(MMR2, () => mmu.mmr2),
    bind(
      MMR3,
      () => mmu.registers.mmr3,
      (value) => mmu.setMmr3(value & bits.mmr3),
    ),
    ...pageRegisters(mmu, state.model.hasFullMapping),
    ...(hasSystemRegisters ? systemRegisters(bus, state, settings) : []),
  ]);
}

/** `store` is given the register's new contents, in which only the bits that a program can write have changed. */
function bind(layout: RegisterLayout, peek: () => number, store?: (value: number) => void): RegisterBinding {
  const writable = layout.bits["read-write"];
  return { layout, peek, write: (value, lanes) => store?.(merge(peek(), value, lanes & writable)) };
}

function pageRegisters(mmu: Mmu, hasFullMapping: boolean): RegisterBinding[] {
  const { par, pdr } = mmu.registers;
  const blocks = PAGE_REGISTER_BLOCKS.filter(({ mode }) => hasFullMapping || mode !== Mode.Supervisor);
  return blocks.flatMap(({ mode, letter, offset }) =>
    Array.from({ length: hasFullMapping ? 16 : 8 }, (_, index) => {
      const page = 16 * mode + index;
      const name = (kind: string): string => `${letter}${index < 8 ? "I" : "D"}${kind}${index & 7}`;
      const [parOffset, pdrOffset] = [offset + 0o40 + 2 * index, offset + 2 * index];
      mmu.placePageRegisters(page, parOffset, pdrOffset);
      return [
        bind(
          { ...PDR, name: name("PDR"), offset: pdrOffset },
          () => pdr[page],
          (value) => mmu.setPage(page, par[page], value),
        ),
        bind(
          { ...PAR, name: name("PAR"), offset: parOffset },
          () => par[page],
          (value) => mmu.setPage(page, value, pdr[page]),
        ),
      ];
    }).flat(),
  );
}

function systemRegisters(bus: Bus, state: State, { restart, accelerator }: CpuSettings): RegisterBinding[] {
  const cache = bus.world.snapshots.keep("cpu.cache", { control: 0 });
  const jumpers = (RESTART_MODES[restart] << 1) | (1 << 4) | (accelerator ? MAINT.masks.FPA : 0);
  const highestRequest = (): number => 31 - Math.clz32(state.programRequests | 1);
  return [
    bind(
      PIRQ,
      () => (state.programRequests << 8) | (highestRequest() << 5) | (highestRequest() << 1),
      (value) => {
        state.programRequests = value >> 8;
        state.needsAttention = true;
      },
    ),
    bind(
      CPUERR,
      () => state.errors,
      () => {
        state.errors = 0;
      },
    ),
    bind(
      CCR,
      () => cache.control,
      (value) => {
        cache.control = value;
      },
    ),
    bind(HITMISS, () => (cache.control & (CCR.masks.MISS | CCR.masks.BYPASS) ? 0 : HITMISS.masks.HITS)),
    bind(MAINT, () => jumpers | Number(state.powerOk)),
    bind(MSER, () => 0),
  ];
}
