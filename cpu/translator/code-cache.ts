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

export interface Region extends Pick<Plan, "start" | "end">, Omit<WrittenRegion, "source"> {
  readonly slot: number;
  /** The words that it takes for granted, and their addresses. */
  readonly words: Uint16Array;
  readonly addresses: Uint16Array;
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
  private readonly placements = new Map<number, Placement[]>();

  /** Each of these has an element for every word of memory. */
  constructor(
    private readonly words: Uint16Array,
    private readonly marks: Uint8Array,
    private readonly entries: Int32Array,
  ) {}

  get isFull(): boolean {
    return this.regions.length === SLOTS || this.steps > MOST_STEPS;
  }

  inSlot(slot: number): Region {
    return this.regions[slot] as Region;
  }

  add({ start, end, fixedWords }: Plan, entrances: Region["entrances"], exits: Region["exits"]): Region {
    const [words, addresses] = [Uint16Array.from(fixedWords.values()), Uint16Array.from(fixedWords.keys())];
    const region = { slot: this.regions.length, start, end, words, addresses, entrances, exits };
    this.regions.push(region);
    this.steps += region.exits.length;
    for (const address of region.entrances.keys()) {
      this.byEntrance.set(address, [region, ...this.candidates(address)].slice(0, MOST_CANDIDATES));
    }
    return region;
  }

  /** The regions that can be entered at this virtual address, if memory holds their words. */
  candidates(address: number): readonly Region[] {
    return this.byEntrance.get(address) ?? [];
  }

  matches({ addresses, words }: Region, offset: number): boolean {
    for (let index = 0; index < addresses.length; index++) {
      if (this.words[(addresses[index] + offset) >> 1] !== words[index]) return false;
    }
    return true;
  }

  place(region: Region, offset: number): void {
    const chunk = Math.floor((region.start + offset) / CHUNK_BYTES);
    if (!this.placementsIn(chunk).some((other) => other.region === region && other.offset === offset)) {
      if (region.addresses.some((address) => this.marks[(address + offset) >> 1] === MOST_MARKS)) {
        this.unplace(region.start + offset, region.end + offset, () => true);
      }
      for (const address of region.addresses) this.marks[(address + offset) >> 1]++;
      this.placements.set(chunk, [...this.placementsIn(chunk), { region, offset }]);
    }
    for (const [address, block] of region.entrances) {
      this.entries[(address + offset) >> 1] = entryFor(region.slot, block, address);
    }
  }

  /** Memory has been written between these physical addresses. Gives the placements that this has ended. */
  recheck(from: number, to: number): Placement[] {
    return this.unplace(from, to, ({ region, offset }) => !this.matches(region, offset));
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

  private placementsIn(chunk: number): readonly Placement[] {
    return this.placements.get(chunk) ?? [];
  }

  private unplace(from: number, to: number, isStale: (placement: Placement) => boolean): Placement[] {
    const ended: Placement[] = [];
    for (let chunk = Math.floor(from / CHUNK_BYTES) - 1; chunk * CHUNK_BYTES < to; chunk++) {
      const kept: Placement[] = [];
      for (const placement of this.placementsIn(chunk)) {
        const { region, offset } = placement;
        const overlaps = region.start + offset < to && region.end + offset > from;
        (overlaps && isStale(placement) ? ended : kept).push(placement);
      }
      this.placements.set(chunk, kept);
    }
    for (const { region, offset } of ended) {
      for (const address of region.addresses) this.marks[(address + offset) >> 1]--;
      for (const address of region.entrances.keys()) {
        const word = (address + offset) >> 1;
        if (slotOf(this.entries[word]) === region.slot) this.entries[word] = 0;
      }
    }
    return ended;
  }
}
