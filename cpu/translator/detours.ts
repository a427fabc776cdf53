/**
 * Two kinds of access fall outside every window, and are too common to leave translated code for: the first write to a
 * page, and an operating system's use of the page registers. Neither takes time, nor can be noticed by a board.
 */
import { IO_PAGE } from "../../qbus/memory.ts";
import { MAPPED_PAGES } from "../mmu.ts";
import type { Parts } from "../parts.ts";
import type { Compiled } from "./wasm/host.ts";

const NO_WAY = -1;

export function detoursFor({ mmu, memory, bus }: Parts): Record<string, Compiled> {
  const { par, pdr } = mmu.registers;

  return {
    /** Where translated code can find this operand. The page of the instruction at `pc` must stay as it is. */
    locate(address: number, size: number, writing: number, pc: number): number {
      const physical = address & (size - 1) ? undefined : mmu.peek(address, writing !== 0);
      if (physical === undefined) return NO_WAY;
      let place = physical;
      if (physical >= bus.memory.size) {
        const index = physical >= IO_PAGE ? mmu.pageRegisterAt(physical) : NO_WAY;
        const isOwnPage = writing !== 0 && index % MAPPED_PAGES === pc >> 13;
        if (index < 0 || isOwnPage || bus.world.events.wants.register) return NO_WAY;
        place = par.byteOffset + 2 * index + (physical & 1);
      } else if (writing !== 0 && memory.translatedWords[physical >> 1] !== 0) return NO_WAY;
      if (writing !== 0) mmu.markWritten(address >> 13);
      return place;
    },

    /** Translated code has stored into a page register, at the place that `locate` gave. */
    remap(place: number): number {
      const page = ((place - par.byteOffset) >> 1) % MAPPED_PAGES;
      mmu.setPage(page, par[page], pdr[page]);
      return 0;
    },
  };
}
