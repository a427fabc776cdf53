/**
 * The translated regions, and where in memory they stand.
 *
 * A region depends only on its virtual addresses and its words. When a program or an overlay is loaded again, anywhere
 * in memory, its old regions are placed there without being translated afresh.
 */
import { entryFor, SLOT_BITS, slotOf } from "./layout.ts";
import type { Plan } from "./plan.ts";
import type { WrittenRegion } from "./region-writer.ts";

/** Slot 0 is never used, so that no entry is zero. */
export const SLOTS = 1 << SLOT_BITS;
/** With `SLOTS`, this bounds the host's memory. The cache starts again when it is full. */
const MOST_STEPS = 200_000;
/** Of the regions that could start at one virtual address, only the newest are tried. */
const MOST_CANDIDATES = 16;
/** Placements are listed by the physical block of this many bytes in which they start. None is longer. */
const CHUNK_BYTES = 0o20000;
/** `marks` counts the placements that depend on a word, in one byte. */
const MOST_MARKS = 255;

export interface Region extends Pick<Plan, "fixedWords" | "start" | "end">, Omit<WrittenRegion, "source"> {
  readonly slot: number;
}

/** A region that stands `offset` bytes above its virtual addresses. */
interface Placement {
  readonly region: Region;
  readonly offset: number;
}

export class CodeCache {
  private regions: (Region | undefined)[] = [undefined];
  private steps = 0;
  private readonly byEntrance = new Map<number, Region[]>();
  private readonly placements = new Map<number, Set<Placement>>();

  /** Each of these has an element for every word of memory. */
  constructor(
    private readonly words: Uint16Array,
    private readonly marks: Uint8Array,
    private readonly entries: Int32Array,
  ) {}

  get nextSlot(): number {
    return this.regions.length;
  }

  get isFull(): boolean {
    return this.regions.length === SLOTS || this.steps > MOST_STEPS;
  }

  inSlot(slot: number): Region {
    return this.regions[slot] as Region;
  }

  add(region: Region): void {
    this.regions.push(region);
    this.steps += region.exits.length;
    for (const address of region.entrances.keys()) {
      this.byEntrance.set(address, [region, ...this.candidates(address)].slice(0, MOST_CANDIDATES));
    }
  }

  /** The regions that can be entered at this virtual address, if memory holds their words. */
  candidates(address: number): readonly Region[] {
    return this.byEntrance.get(address) ?? [];
  }

  matches(region: Region, offset: number): boolean {
    for (const [address, word] of region.fixedWords) {
      if (this.words[(address + offset) >> 1] !== word) return false;
    }
    return true;
  }

  place(region: Region, offset: number): void {
    const chunk = Math.floor((region.start + offset) / CHUNK_BYTES);
    const neighbours = this.placements.get(chunk) ?? new Set();
    if (![...neighbours].some((other) => other.region === region && other.offset === offset)) {
      const addresses = [...region.fixedWords.keys()];
      if (addresses.some((address) => this.marks[(address + offset) >> 1] === MOST_MARKS)) {
        this.unplace(region.start + offset, region.end + offset, () => true);
      }
      for (const address of addresses) this.marks[(address + offset) >> 1]++;
      this.placements.set(chunk, neighbours.add({ region, offset }));
    }
    for (const [address, block] of region.entrances) {
      this.entries[(address + offset) >> 1] = entryFor(region.slot, block, address);
    }
  }

  /** Memory has been written between these physical addresses. */
  recheck(from: number, to: number): void {
    this.unplace(from, to, ({ region, offset }) => !this.matches(region, offset));
  }

  /** For a region that has proved too narrow. It is never placed again. */
  retire(retired: Region): void {
    this.unplace(0, 2 * this.words.length, ({ region }) => region === retired);
    for (const address of retired.entrances.keys()) {
      const others = this.candidates(address).filter((region) => region !== retired);
      this.byEntrance.set(address, others);
    }
  }

  clear(): void {
    this.unplace(0, 2 * this.words.length, () => true);
    this.byEntrance.clear();
    this.regions = [undefined];
    this.steps = 0;
  }

  private unplace(from: number, to: number, isStale: (placement: Placement) => boolean): void {
    for (let chunk = Math.floor(from / CHUNK_BYTES) - 1; chunk * CHUNK_BYTES < to; chunk++) {
      const placements = this.placements.get(chunk);
      for (const placement of placements ?? []) {
        const { region, offset } = placement;
        if (region.start + offset >= to || region.end + offset <= from || !isStale(placement)) continue;
        placements?.delete(placement);
        for (const address of region.fixedWords.keys()) this.marks[(address + offset) >> 1]--;
        for (const address of region.entrances.keys()) {
          const word = (address + offset) >> 1;
          if (slotOf(this.entries[word]) === region.slot) this.entries[word] = 0;
        }
      }
    }
  }
}
