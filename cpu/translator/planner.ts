/** Finds a region: the code that has run, and that can be reached from a hot instruction without leaving its page. */
import { Operand } from "../architecture.ts";
import type { Decoder, Instruction } from "../decoder.ts";
import { Form } from "../instruction-set.ts";
import { addressAfter, type Block, fallsThrough, isTranslatable, type Plan, type Step, targetOf } from "./plan.ts";
import { Seen } from "./profile.ts";

/** Bigger regions take the host's optimiser too long. It must stay below what `BLOCK_BITS` can count. */
const MOST_STEPS = 200;
/** A return compares its address with this many at most, before it goes by way of the dispatcher. */
const MOST_RETURN_SITES = 4;

/** One page of code, as it is mapped now. */
export interface CodePage {
  readonly start: number;
  readonly end: number;
  word(address: number): number;
  /** Whether the instruction has run, and is not better left to a region that already has it. */
  isWanted(address: number, isInStride: boolean): boolean;
  has(address: number, seen: Seen): boolean;
  /** What the word has held, if the program keeps changing it. */
  patches(address: number): readonly number[] | undefined;
}

export class Planner {
  private readonly steps = new Map<number, Step>();
  private readonly fixedWords = new Map<number, number>();
  private readonly waysIn = new Set<number>();
  /** Where blocks must start. */
  private readonly leaders = new Set<number>();
  private readonly returnSites: number[] = [];
  /** Subroutines wait until the code that calls them has had its share of the region. */
  private readonly queue: number[] = [];
  private readonly calls: number[] = [];
  private end = 0;

  constructor(
    private readonly page: CodePage,
    private readonly decoder: Decoder,
  ) {}

  /** There is no plan if the first instruction cannot be translated. */
  plan(root: number): Plan | undefined {
    this.addWayIn(root);
    for (let at = this.queue.shift(); at !== undefined; at = this.queue.shift() ?? this.calls.shift()) {
      this.follow(at, root);
    }
    if (!this.steps.get(root)?.variants.length) return undefined;

    const sites = this.returnSites.filter((site) => this.steps.has(site));
    const returnSites = sites.length <= MOST_RETURN_SITES ? sites : [];
    const leaders = [...this.leaders].filter((address) => this.steps.has(address)).sort((a, b) => a - b);
    return {
      blocks: leaders.map((address) => this.blockAt(address, returnSites)),
      fixedWords: this.fixedWords,
      returnSites,
      start: leaders[0],
      end: this.end,
    };
  }

  private addWayIn(address: number): void {
    this.waysIn.add(address);
    this.leaders.add(address);
    this.queue.push(address);
  }

  /** Takes instructions in a row, and notes where else they lead. */
  private follow(from: number, root: number): void {
    let address = from;
    let isInStride = false;
    while (!this.steps.has(address)) {
      const hasRoom = this.steps.size < MOST_STEPS && address >= this.page.start && address < this.page.end;
      if (!hasRoom || address & 1 || (address !== root && !this.page.isWanted(address, isInStride))) return;
      const step = this.read(address);
      if (step === undefined) return;
      this.steps.set(address, step);
      this.noteJumps(step);
      if (!step.variants.some(fallsThrough)) return;
      address = step.next;
      isInStride = step.variants.every(({ goesStraightOn }) => goesStraightOn);
    }
    this.leaders.add(address);
  }

  private read(address: number): Step | undefined {
    const { page, decoder } = this;
    const current = decoder.decode(page.word(address));
    const next = addressAfter(address, current);
    if (next > page.end) return undefined;

    const patches = page.patches(address);
    const variants = [...new Set([current.word, ...(patches ?? [])])]
      .map((word) => decoder.decode(word))
      .filter((variant) => addressAfter(address, variant) <= page.end && isTranslatable(variant));
    if (variants.length > 0) {
      // An immediate operand that is written to is a variable.
      const end = variants.some(writesItsImmediate) ? next - 2 : next;
      for (let at = address; at < end; at += 2) {
        if (page.patches(at) === undefined) this.fixedWords.set(at, page.word(at));
      }
    }
    const usesIo = page.has(next, Seen.AfterIo);
    const takesDetours = page.has(next, Seen.AfterMapping);
    return { address, next, variants, isPatched: patches !== undefined, usesIo, takesDetours };
  }

  private noteJumps(step: Step): void {
    this.end = Math.max(this.end, step.next);
    if (step.variants.length === 0) this.addWayIn(step.next);
    for (const variant of step.variants) {
      const next = addressAfter(step.address, variant);
      this.end = Math.max(this.end, next);
      if (next !== step.next || step.usesIo) this.addWayIn(next);
      if (variant.form === Form.Jsr || variant.form === Form.Trap) this.addWayIn(next);
      const target = targetOf(variant, next, this.fixedWords);
      if (target === undefined) continue;
      this.leaders.add(target);
      if (variant.form === Form.Jsr) {
        this.waysIn.add(target);
        this.calls.push(target);
        if (target >= this.page.start && target < this.page.end) this.returnSites.push(next);
      } else this.queue.push(target);
    }
  }

  private blockAt(address: number, returnSites: readonly number[]): Block {
    const steps: Step[] = [];
    const targets: number[] = [];
    for (let step = this.steps.get(address); step !== undefined; step = this.steps.get(step.next)) {
      if (steps.length > 0 && this.leaders.has(step.address)) {
        targets.push(step.address);
        break;
      }
      steps.push(step);
      for (const variant of step.variants) {
        const next = addressAfter(step.address, variant);
        if (next !== step.next) targets.push(next);
        const target = targetOf(variant, next, this.fixedWords);
        if (target !== undefined) targets.push(target);
        if (variant.form === Form.Rts) targets.push(...returnSites);
      }
      if (!step.variants.some(fallsThrough)) break;
    }
    const isWayIn = this.waysIn.has(address);
    return { address, steps, isWayIn, targets: targets.filter((target) => this.steps.has(target)) };
  }
}

function writesItsImmediate({ destination, use }: Instruction): boolean {
  return destination === Operand.Immediate && (use === "write" || use === "modify");
}
