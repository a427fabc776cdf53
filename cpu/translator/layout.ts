/** What translated code and the rest of the processor share, and the names by which the code's texts know it. */
import { STACK_LIMIT } from "../architecture.ts";
import { Window } from "../mmu.ts";
import type { Parts } from "../parts.ts";

/** The words that are handed over whenever translated code starts or stops. */
export enum Handover {
  /** Together these are the 64-bit `meter`, so that one subtraction counts both instructions and time. */
  Instructions,
  Budget,
  Nz,
  V,
  C,
  Status,
  /** A priority below this would let a request in. */
  RequestLevel,
  /** Set when something listens for traps, returns, priorities or registers, which only the interpreter announces. */
  IsWatched,
  Fields,
}

/**
 * An entry, kept for each word of memory, tells where translated code for it starts: the region's slot, the block,
 * and the high bits of the virtual address for which it was translated. Zero means none.
 */
export const SLOT_BITS = 13;
export const BLOCK_BITS = 9;

export function entryFor(slot: number, block: number, pc: number): number {
  return ((pc >> 6) << (SLOT_BITS + BLOCK_BITS)) | (block << SLOT_BITS) | slot;
}

export function entryFits(entry: number, pc: number): boolean {
  return entry !== 0 && entry >>> (SLOT_BITS + BLOCK_BITS) === pc >> 6;
}

export function slotOf(entry: number): number {
  return entry & ((1 << SLOT_BITS) - 1);
}

/** Why translated code stopped: one of these, or the number of the step that a region leaves to the interpreter. */
export enum Exit {
  /** Nothing has been translated for the PC. */
  Elsewhere = -1,
  /** Part of the region lies outside its page as that is now mapped. */
  Unmapped = 0o177777,
}

/** A region returns the new PC, or else the complement of its exit. */
export const REGION_PARAMETERS = ["block", "codeOffset", "codeStart", "codeEnd", "dataPages"];

/** Byte offsets and sizes. Main memory is at 0. */
export function constantsFor(parts: Parts, handover: Int32Array, entries: Int32Array): Map<string, number> {
  const { state, mmu, memory, floatStatus } = parts;
  const handedOver = (field: Handover): number => handover.byteOffset + 4 * field;
  return new Map(
    Object.entries({
      REGISTERS: state.registers.byteOffset,
      STACK_POINTERS: state.stackPointers.byteOffset,
      SPACES: state.spaces.byteOffset,
      ACCUMULATORS: floatStatus.accumulators.byteOffset,
      FPS: floatStatus.statusWord.byteOffset,
      TRANSLATED: memory.translatedWords.byteOffset,
      ENTRIES: entries.byteOffset,

      METER: handedOver(Handover.Instructions),
      NZ: handedOver(Handover.Nz),
      V: handedOver(Handover.V),
      C: handedOver(Handover.C),
      STATUS: handedOver(Handover.Status),
      REQUEST_LEVEL: handedOver(Handover.RequestLevel),
      IS_WATCHED: handedOver(Handover.IsWatched),

      WINDOW_BYTES: 4 * Window.Fields,
      START: mmu.windows.byteOffset + 4 * Window.Start,
      PHYSICAL: mmu.windows.byteOffset + 4 * Window.Physical,
      READABLE: mmu.windows.byteOffset + 4 * Window.Readable,
      WRITABLE: mmu.windows.byteOffset + 4 * Window.Writable,
      ENDS_IN_PSW: mmu.endsInPsw.byteOffset,

      MEMORY_SIZE: parts.bus.memory.size,
      STACK_LIMIT,
      PSW_BITS: state.model.bits.psw,
      SHIFT_STEP: state.model.times.shiftStep,
    }),
  );
}

/** The text for where a space's windows start. Spaces are numbered as in `State.spaces`. */
export function pagesOf(space: string): string {
  return `(load32((${space}) << 2, SPACES) >>> 13) * WINDOW_BYTES`;
}

export const INSTRUCTION_PAGES = pagesOf("(load32(0, STATUS) >> 14) * 2");
