/** All that tells one processor from another. Every time is an estimate: see docs/processor.md. */
import type { Nanoseconds } from "../core/time.ts";
import type { CpuSettings } from "./settings.ts";

/** What an operand adds, by its addressing mode. */
export type ByMode = readonly Nanoseconds[];

export interface OperandTimes {
  readonly read: ByMode;
  readonly write: ByMode;
  readonly modify: ByMode;
  /** For JMP and JSR, which need only the address. */
  readonly address: ByMode;
  /** Saved when the operand or its address follows the instruction, and so has been fetched ahead. */
  readonly prefetched: Nanoseconds;
}

/** An instruction's time without its operands. */
export interface BaseTimes {
  readonly ordinary: Nanoseconds;
  readonly branch: Nanoseconds;
  readonly sob: Nanoseconds;
  readonly jsr: Nanoseconds;
  readonly rts: Nanoseconds;
  readonly rti: Nanoseconds;
  readonly conditionCodes: Nanoseconds;
  readonly priority: Nanoseconds;
  readonly previousSpace: Nanoseconds;
  readonly multiply: Nanoseconds;
  readonly divide: Nanoseconds;
  readonly shift: Nanoseconds;
  readonly reset: Nanoseconds;
  readonly floating: Nanoseconds;
}

/** What floating-point work adds, in F format and in D format. */
export type FloatTimes = Readonly<
  Record<"move" | "convert" | "add" | "multiply" | "divide", readonly [Nanoseconds, Nanoseconds]>
>;

export interface Times {
  readonly base: BaseTimes;
  readonly operand: OperandTimes;
  readonly float: FloatTimes;
  readonly branchTaken: Nanoseconds;
  readonly shiftStep: Nanoseconds;
  /** To enter a trap or an interrupt. */
  readonly trap: Nanoseconds;
  /** Added for each access to a board's register. */
  readonly ioAccess: Nanoseconds;
}

export interface Model {
  /** What MFPT reports. */
  readonly type: number;
  readonly missingInstructions: readonly string[];
  /** The bits that each register has. */
  readonly bits: { readonly psw: number; readonly pdr: number; readonly mmr1: number; readonly mmr3: number };
  /** Supervisor mode's page registers, and those of data space. */
  readonly hasFullMapping: boolean;
  /** The CPU error, memory error, cache, maintenance and PIRQ registers. */
  readonly hasSystemRegisters: boolean;
  /** Otherwise a word's address loses its low bit. */
  readonly trapsOddAddresses: boolean;
  /** The vectors for HALT outside kernel mode, and for JMP or JSR to a register. */
  readonly illegalHaltVector: 0o4 | 0o10;
  readonly illegalJumpVector: 0o4 | 0o10;
  /** The width of the addresses that ODT takes. */
  readonly odtAddressBits: number;
  readonly times: Times;
}

/** Four periods of the 15 MHz clock. */
const MICROCYCLE = 267;
/** The cache is write-through, so every write waits for the bus. */
const BUS_WRITE = 3;

function cycles(...counts: number[]): Nanoseconds[] {
  return counts.map((count) => count * MICROCYCLE);
}

function withBusWrite(...counts: number[]): Nanoseconds[] {
  return cycles(...counts.map((count, mode) => (mode === 0 ? count : count + BUS_WRITE)));
}

const KDJ11: Model = {
  type: 5,
  missingInstructions: [],
  bits: { psw: 0o174777, pdr: 0o177516, mmr1: 0o177777, mmr3: 0o77 },
  hasFullMapping: true,
  hasSystemRegisters: true,
  trapsOddAddresses: true,
  illegalHaltVector: 0o4,
  illegalJumpVector: 0o10,
  odtAddressBits: 22,
  times: {
    base: {
      ordinary: MICROCYCLE,
      branch: 2 * MICROCYCLE,
      sob: 3 * MICROCYCLE,
      jsr: (6 + BUS_WRITE) * MICROCYCLE,
      rts: 5 * MICROCYCLE,
      rti: 9 * MICROCYCLE,
      conditionCodes: 3 * MICROCYCLE,
      priority: 7 * MICROCYCLE,
      previousSpace: 5 * MICROCYCLE,
      multiply: 22 * MICROCYCLE,
      divide: 34 * MICROCYCLE,
      shift: 4 * MICROCYCLE,
      reset: 100_000,
      floating: 6 * MICROCYCLE,
    },
    operand: {
      read: cycles(0, 2, 2, 4, 3, 5, 4, 6),
      write: withBusWrite(0, 2, 2, 4, 3, 5, 4, 6),
      modify: withBusWrite(0, 3, 3, 5, 4, 6, 5, 7),
      address: cycles(0, 3, 3, 4, 4, 5, 4, 6),
      prefetched: MICROCYCLE,
    },
    float: {
      move: [1_600, 2_900],
      convert: [6_900, 8_500],
      add: [7_700, 11_200],
      multiply: [13_900, 43_800],
      divide: [14_700, 42_500],
    },
    branchTaken: 2 * MICROCYCLE,
    shiftStep: MICROCYCLE,
    trap: (19 + 2 * BUS_WRITE) * MICROCYCLE,
    ioAccess: 3 * MICROCYCLE,
  },
};

const KDJ11_WITH_FPJ11: Model = {
  ...KDJ11,
  times: {
    ...KDJ11.times,
    float: {
      move: [800, 1_900],
      convert: [1_600, 1_900],
      add: [1_300, 2_400],
      multiply: [2_100, 4_300],
      divide: [3_500, 6_900],
    },
  },
};

/** 1.7 µs between registers, 1.2 µs for each further memory cycle, and 300 ns for each further microcycle. */
const KDF11: Model = {
  type: 3,
  missingInstructions: ["SPL", "CSM", "TSTSET", "WRTLCK"],
  bits: { psw: 0o170777, pdr: 0o077516, mmr1: 0, mmr3: 0o60 },
  hasFullMapping: false,
  hasSystemRegisters: false,
  trapsOddAddresses: false,
  illegalHaltVector: 0o10,
  illegalJumpVector: 0o4,
  odtAddressBits: 18,
  times: {
    base: {
      ordinary: 1_700,
      branch: 1_700,
      sob: 2_600,
      jsr: 3_800,
      rts: 3_200,
      rti: 4_700,
      conditionCodes: 2_600,
      priority: 4_100,
      previousSpace: 4_100,
      multiply: 24_500,
      divide: 50_000,
      shift: 3_800,
      reset: 100_000,
      floating: 4_700,
    },
    operand: {
      read: [0, 1_200, 1_200, 2_400, 1_500, 2_700, 2_700, 3_900],
      write: [0, 1_800, 1_800, 3_000, 1_800, 3_000, 3_000, 4_200],
      modify: [0, 2_400, 2_400, 3_600, 2_700, 3_900, 3_900, 5_100],
      address: [0, 300, 600, 1_500, 600, 1_800, 1_800, 3_000],
      prefetched: 0,
    },
    float: {
      move: [4_500, 8_000],
      convert: [30_000, 40_000],
      add: [35_000, 45_000],
      multiply: [75_000, 190_000],
      divide: [85_000, 235_000],
    },
    branchTaken: 0,
    shiftStep: 900,
    trap: 7_700,
    ioAccess: 0,
  },
};

export function modelFor({ model, accelerator }: CpuSettings): Model {
  if (model === "kdf11") return KDF11;
  return accelerator ? KDJ11_WITH_FPJ11 : KDJ11;
}
