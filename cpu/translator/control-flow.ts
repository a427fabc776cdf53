/**
 * Turns a region's jumps into WebAssembly's nested blocks and loops.
 *
 * Blocks keep their order. Each backward jump makes a loop, stretched until the loops nest. A jump into the middle of a
 * loop goes to its head, which passes it on: the variable `block` says to where.
 */
import type { Block } from "./plan.ts";
import { Opcode } from "./wasm/encoding.ts";
import type { Writer } from "./wasm/writer.ts";

/** The blocks from `first` to `last`: a loop, a single block, or the whole region. */
interface Span {
  readonly first: number;
  readonly last: number;
  readonly isLoop: boolean;
  readonly parts: readonly Span[];
}

export class ControlFlow {
  /** The blocks at which the region can be entered. */
  readonly entrances: number[];
  private readonly numbers: Map<number, number>;
  private readonly jumps: readonly (readonly [from: number, to: number])[];
  /** For each block that heads a loop, the loop's last block. */
  private readonly loopEnds: number[] = [];
  /** The spans around the block that is being written, outermost first. */
  private readonly around: Span[] = [];
  private current = 0;

  constructor(
    private readonly blocks: readonly Block[],
    private readonly writer: Writer,
  ) {
    this.numbers = new Map(blocks.map(({ address }, number) => [address, number]));
    this.jumps = blocks.flatMap(({ targets }, from) => targets.map((to) => [from, this.numbers.get(to) ?? 0] as const));
    for (const [from, to] of this.jumps) {
      if (to <= from) this.loopEnds[to] = from;
    }
    for (let head = blocks.length - 1; head >= 0; head--) {
      for (let inner = head + 1; inner <= this.loopEnds[head]; inner++) {
        this.loopEnds[head] = Math.max(this.loopEnds[head], this.loopEnds[inner] ?? 0);
      }
    }
    this.entrances = [...blocks.keys()].filter((number) => blocks[number].isWayIn || !this.isInInnermostLoop(number));
  }

  write(writeBlock: (block: Block) => void): void {
    const last = this.blocks.length - 1;
    this.writeSpan({ first: 0, last, isLoop: false, parts: this.divide(0, last, false) }, writeBlock);
  }

  /** Returns false if the address is not in the region. */
  jump(address: number): boolean {
    const to = this.numbers.get(address);
    if (to === undefined) return false;
    this.writer.write("block = to", { to });
    if (to <= this.current) this.writer.branch(`loop ${to}`);
    else this.writer.branch(partOf(this.around.findLast(({ last }) => to <= last) as Span, to));
    return true;
  }

  /** Such loops run fastest with no way in but their head. */
  private isInInnermostLoop(number: number): boolean {
    const head = this.loopEnds.findLastIndex((end, at) => at <= number && end >= number);
    return head >= 0 && head < number && !this.loopEnds.some((_, at) => at > head && at <= this.loopEnds[head]);
  }

  private divide(from: number, to: number, isLoop: boolean): Span[] {
    const parts: Span[] = [];
    for (let first = from; first <= to; ) {
      const end = isLoop && first === from ? undefined : this.loopEnds[first];
      const last = end ?? first;
      parts.push({
        first,
        last,
        isLoop: end !== undefined,
        parts: end === undefined ? [] : this.divide(first, last, true),
      });
      first = last + 1;
    }
    return parts;
  }

  private writeSpan(span: Span, writeBlock: (block: Block) => void): void {
    const { writer } = this;
    const { first, last, isLoop, parts } = span;
    this.around.push(span);
    if (isLoop) writer.open(Opcode.Loop, `loop ${first}`);
    for (const part of parts.toReversed()) writer.open(Opcode.Block, part);
    if (this.isEnteredMidway(span)) {
      const labels = Array.from({ length: last - first + 1 }, (_, index) => partOf(span, first + index));
      writer.when("block != first", { first }, () => writer.branchAmong(labels, "block - first", { first }));
    }
    for (const part of parts) {
      writer.close();
      this.current = part.first;
      if (part.isLoop) this.writeSpan(part, writeBlock);
      else writeBlock(this.blocks[part.first]);
    }
    if (isLoop) writer.close();
    this.around.pop();
  }

  private isEnteredMidway({ first, last }: Span): boolean {
    const isMidway = (number: number): boolean => number > first && number <= last;
    return this.entrances.some(isMidway) || this.jumps.some(([from, to]) => from < first && isMidway(to));
  }
}

function partOf({ parts }: Span, number: number): Span | undefined {
  return parts.find(({ last }) => number <= last);
}
