/** Decides what is worth translating, and keeps the translations true to memory. */

import { Window } from "../mmu.ts";
import type { Parts } from "../parts.ts";
import { CodeCache, type Region, SLOTS } from "./code-cache.ts";
import { writeDispatcher } from "./dispatcher.ts";
import { entryFits, slotOf } from "./layout.ts";
import { PatchLog } from "./patch-log.ts";
import { type CodePage, Planner } from "./planner.ts";
import { RegionWriter } from "./region-writer.ts";
import { type Compiled, compile, type FunctionTable, newTable } from "./wasm/host.ts";

export interface Tuning {
  /** How often an instruction is interpreted before a region is translated from it: 255 at most. */
  readonly hot: number;
  /**
   * What translating costs, in interpreted instructions: for a region, and for each step of it. The interpreter must
   * earn that first, so however a program changes its code, translating never takes much longer than interpreting.
   */
  readonly regionCost: number;
  readonly stepCost: number;
}

const USUAL_TUNING: Tuning = { hot: 200, regionCost: 4000, stepCost: 150 };

const MOST_CREDIT = 500_000;
/** Old regions are looked for this often while an instruction warms up. */
const RETRY_MASK = 15;
/** A region this small is copied into a new one that leads to it. */
const SMALL_REGION = 40;

export class CodeKeeper {
  /** Runs translated code from the PC. It is there once anything has been translated. */
  dispatch: Compiled = () => 0;
  tuning = USUAL_TUNING;
  readonly cache: CodeCache;
  /** For each word: how often it has been interpreted, and whether the instruction before it used the I/O page. */
  private readonly heat: Uint8Array;
  readonly followsIo: Uint8Array;
  private readonly patches = new PatchLog();
  private table: FunctionTable | undefined;
  private credit = 0;

  constructor(
    private readonly parts: Parts,
    private readonly entries: Int32Array,
    private readonly constants: ReadonlyMap<string, number>,
  ) {
    const { memory, world } = parts.bus;
    this.heat = new Uint8Array(entries.length);
    this.followsIo = new Uint8Array(entries.length);
    this.cache = new CodeCache(memory.words, parts.memory.translatedWords, entries);
    memory.onOutsideWrite = (address, length) => this.noteOutsideWrite(address, length);
    world.snapshots.onRestore(() => this.cache.recheck(0, memory.size));
    parts.memory.onCodeChange = (physical, before) => {
      this.patches.noteChange(physical, before, memory.readWord(physical), parts.state.instructions);
      this.cache.recheck(physical, physical + 2);
    };
  }

  /** The instruction at `pc` is about to be interpreted. */
  warm(pc: number, physical: number): void {
    this.credit++;
    const heat = ++this.heat[physical >> 1];
    if (heat >= this.tuning.hot) {
      this.heat[physical >> 1] = 1;
      if (!this.placeOldRegion(pc, physical - pc) && this.credit >= 0) this.translate(pc, physical - pc);
    } else if ((heat & RETRY_MASK) === 2) this.placeOldRegion(pc, physical - pc);
  }

  /** A region has exited at a patched instruction. If that is a new variant, the region must be translated again. */
  notePatchedExit(region: Region, knownWords: readonly number[], physical: number): void {
    const word = this.parts.bus.memory.readWord(physical);
    if (!knownWords.includes(word) && this.patches.noteValue(physical, word)) this.cache.retire(region);
  }

  private noteOutsideWrite(address: number, length: number): void {
    const marks = this.parts.memory.translatedWords;
    let touchesCode = false;
    for (let word = address >> 1; word < (address + length + 1) >> 1; word++) {
      touchesCode ||= marks[word] !== 0;
      this.heat[word] = 0;
      this.followsIo[word] = 0;
    }
    if (touchesCode) this.cache.recheck(address, address + length);
  }

  private placeOldRegion(pc: number, offset: number): boolean {
    for (const region of this.cache.candidates(pc)) {
      const { start, end } = this.boundsOfPage(pc);
      if (region.start < start || region.end > end || !this.cache.matches(region, offset)) continue;
      if ([...region.fixedWords.keys()].some((address) => this.patches.valuesOf(address + offset))) continue;
      this.cache.place(region, offset);
      return true;
    }
    return false;
  }

  private translate(pc: number, offset: number): void {
    const { state, decoder, bus } = this.parts;
    const plan = new Planner(this.pageAround(pc, offset), decoder).plan(pc);
    if (plan === undefined) return;
    const { source, entrances, exits } = new RegionWriter(plan, state.model.times, this.constants).write();
    this.credit = Math.min(this.credit, MOST_CREDIT) - this.tuning.regionCost - exits.length * this.tuning.stepCost;

    const memory = bus.memory.wasm as object;
    if (this.table === undefined || this.cache.isFull) {
      this.cache.clear();
      this.table = newTable(SLOTS);
      this.dispatch = compile(writeDispatcher(this.constants), { memory, table: this.table });
    }
    const { fixedWords, start, end } = plan;
    const region = { slot: this.cache.nextSlot, fixedWords, start, end, entrances, exits };
    this.table.set(region.slot, compile(source, { memory }));
    this.cache.add(region);
    this.cache.place(region, offset);
  }

  private boundsOfPage(pc: number): { start: number; end: number } {
    const { mmu, state } = this.parts;
    const window = ((pc | state.instructionSpace) >> 13) * Window.Fields;
    const start = mmu.windows[window + Window.Start];
    return { start, end: start + 2 * mmu.windows[window + Window.Readable] };
  }

  private pageAround(pc: number, offset: number): CodePage {
    // Otherwise this is only another way into a region, which needs no copy of the rest.
    const isNewCode = this.parts.memory.translatedWords[(pc + offset) >> 1] === 0;
    return {
      ...this.boundsOfPage(pc),
      word: (address) => this.parts.bus.memory.readWord(address + offset),
      isWanted: (address) => {
        const word = (address + offset) >> 1;
        if (!entryFits(this.entries[word], address)) return this.heat[word] !== 0;
        return isNewCode && this.cache.inSlot(slotOf(this.entries[word])).exits.length <= SMALL_REGION;
      },
      followsIo: (address) => this.followsIo[(address + offset) >> 1] !== 0,
      patches: (address) => this.patches.valuesOf(address + offset),
    };
  }
}
