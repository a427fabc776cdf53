/** The `.IF` blocks that are open, and whether lines are now being assembled. */
import type { Line } from "../source/lines.ts";

interface Block {
  readonly line: Line;
  readonly index: number;
  readonly holds: boolean;
  /** Lines were being assembled when it opened. */
  readonly isReached: boolean;
}

export class Conditionals {
  readonly blocks: Block[] = [];
  isActive = true;

  open(line: Line, index: number, holds: boolean): void {
    this.blocks.push({ line, index, holds, isReached: this.isActive });
    this.isActive &&= holds;
  }

  /** Goes on to the part of the block that is for a true condition, a false one, or both. */
  choose(wanted: boolean | "both"): void {
    const block = this.blocks.at(-1);
    if (block) this.isActive = block.isReached && (wanted === "both" || wanted === block.holds);
  }

  closeTo(depth: number): void {
    if (depth >= this.blocks.length) return;
    this.isActive = this.blocks[depth].isReached;
    this.blocks.length = depth;
  }
}
