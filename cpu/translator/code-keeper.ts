/** Decides what is worth translating, and keeps the translations true to memory. */
import type { Parts } from "../parts.ts";
import { CodeCache, type Region, SLOTS } from "./code-cache.ts";
import { detoursFor } from "./detours.ts";
import { writeDispatcher } from "./dispatcher.ts";
import { entryFits, slotOf } from "./layout.ts";
import { PatchLog } from "./patch-log.ts";
import { type CodePage, Planner } from "./planner.ts";
import { Profile, Seen } from "./profile.ts";
import { RegionWriter } from "./region-writer.ts";
import { type Compiled, compile, type FunctionTable, importable, newTable } from "./wasm/host.ts";

export interface Tuning {
  /** How often an instruction is interpreted before a region is translated from it. */
  readonly hot: number;
  /**
   * What translating costs, in interpreted instructions: for a region, and for each step of it. The interpreter must
   * earn that first, so however a program changes its code, translating never takes much longer than interpreting.
   */
  readonly regionCost: number;
  readonly stepCost: number;
}

const USUAL_TUNING: Tuning = { hot: 300, regionCost: 4000, stepCost: 150 };

/** In instructions. */
const USUAL_STRIDE = 3;
const MOST_CREDIT = 500_000;
/** After a search for an old region has failed, the instruction runs this often before the next. */
const SEARCH_INTERVAL = 32;
/** A region this small is copied into a new one that leads to it. */
const SMALL_REGION = 40;

export class CodeKeeper {
  /** Runs translated code from the PC. It is there once anything has been translated. */
  dispatch: Compiled = () => 0;
  tuning = USUAL_TUNING;
  readonly cache: CodeCache;
  readonly profile = new Profile();
  private readonly patches = new PatchLog();
  private readonly words: Uint16Array;
  private table: FunctionTable | undefined = undefined;
  private detours: Record<string, Compiled> | undefined = undefined;
  private credit = 0;

  constructor(
    private readonly parts: Parts,
    private readonly entries: Int32Array,
    private readonly constants: ReadonlyMap<string, number>,
  ) {
    const { memory, world } = parts.bus;
    this.words = memory.words;
    this.cache = new CodeCache(memory.words, parts.memory.translatedWords, entries);
    memory.onOutsideWrite = (address, length) => this.noteOutsideWrite(address, length);
    world.snapshots.onRestore(() => this.cache.recheck(0, memory.size));
    parts.memory.onCodeChange = (physical, before) => this.noteCodeChange(physical, before);
  }

  /** A stride of instructions is about to be interpreted, from `pc`. */
  warm(pc: number, physical: number): void {
    const { profile } = this;
    const record = profile.recordOf(pc, this.words[physical >> 1]);
    const heat = profile.heat[record]++;
    profile.seen[record] |= Seen.Run;
    if (this.credit < MOST_CREDIT) this.credit += USUAL_STRIDE;

    if (
      profile.seen[record] & Seen.AsEntrance &&
      heat % SEARCH_INTERVAL === 0 &&
      this.placeOldRegion(pc, physical - pc)
    ) {
      profile.heat[record] = 0;
    } else if (heat + 1 >= this.tuning.hot && this.credit >= 0) {
      profile.heat[record] = 0;
      this.translate(pc, physical - pc);
    }
  }

  /** A region has exited at a patched instruction. If that is a new variant, the region must be translated again. */
  notePatchedExit(region: Region, knownWords: readonly number[], physical: number): void {
    const word = this.words[physical >> 1];
    if (!knownWords.includes(word) && this.patches.noteValue(physical, word)) this.cache.retire(region);
  }

  private noteOutsideWrite(address: number, length: number): void {
    const marks = this.parts.memory.translatedWords;
    const end = (address + length + 1) >> 1;
    let word = address >> 1;
    while (word < end && marks[word] === 0) word++;
    if (word < end) this.cache.recheck(address, address + length);
  }

  /** A program that writes to code which it cannot run is an operating system loading another, and not patching. */
  private noteCodeChange(physical: number, before: number): void {
    const { mmu, state } = this.parts;
    const stale = this.cache.recheck(physical, physical + 2);
    if (stale.some(({ offset }) => mmu.peek((physical - offset) | state.instructionSpace) === physical)) {
      this.patches.noteChange(physical, before, this.words[physical >> 1], state.instructions);
    }
  }

  private placeOldRegion(pc: number, offset: number): boolean {
    const { start, end } = this.boundsOfPage(pc);
    const fits = (region: Region): boolean =>
      region.start >= start &&
      region.end <= end &&
      this.cache.matches(region, offset) &&
      !region.addresses.some((address) => this.patches.valuesOf(address + offset));
    const region = this.cache.candidates(pc).find(fits);
    if (region !== undefined) this.cache.place(region, offset);
    return region !== undefined;
  }

  private translate(pc: number, offset: number): void {
    const { state, decoder, bus } = this.parts;
    const page = this.pageAround(pc, offset);
    const plan = new Planner(page, decoder).plan(pc);
    if (plan === undefined) return;
    const { source, entrances, exits } = new RegionWriter(plan, state.model.times, this.constants).write();
    this.credit -= this.tuning.regionCost + exits.length * this.tuning.stepCost;

    const memory = bus.memory.wasm as object;
    if (this.table === undefined || this.cache.isFull) {
      this.cache.clear();
      this.table = newTable(SLOTS);
      this.dispatch = compile(writeDispatcher(this.constants), { memory, table: this.table });
      this.detours ??= importable(detoursFor(this.parts), memory);
    }
    const region = this.cache.add(plan, entrances, exits);
    this.table.set(region.slot, compile(source, { memory, ...this.detours }));
    this.cache.place(region, offset);
    for (const address of entrances.keys()) this.profile.note(address, page.word(address), Seen.AsEntrance);
  }

  private boundsOfPage(pc: number): { start: number; end: number } {
    const { mmu, state } = this.parts;
    const { start, end } = mmu.selectCodeWindow(pc | state.instructionSpace);
    return { start: start - state.instructionSpace, end: end - state.instructionSpace };
  }

  private pageAround(pc: number, offset: number): CodePage {
    const { profile, patches, entries, cache } = this;
    const word = (address: number): number => this.words[(address + offset) >> 1];
    // Otherwise this is only another way into a region, which needs no copy of the rest.
    const isNewCode = this.parts.memory.translatedWords[(pc + offset) >> 1] === 0;
    return {
      ...this.boundsOfPage(pc),
      word,
      isWanted: (address, isInStride) => {
        const entry = entries[(address + offset) >> 1];
        if (entryFits(entry, address)) return isNewCode && cache.inSlot(slotOf(entry)).exits.length <= SMALL_REGION;
        const hasRun = isInStride || profile.has(address, word(address), Seen.Run);
        return hasRun || patches.valuesOf(address + offset) !== undefined;
      },
      has: (address, seen) => profile.has(address, word(address), seen),
      patches: (address) => patches.valuesOf(address + offset),
    };
  }
}
