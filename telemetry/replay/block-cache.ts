/** Turns a maker of fixed blocks of counts into a feed's `read`, which may start anywhere. */
import { type Counts, DEFAULT_RANGE, gapIn } from "../feed.ts";

export const BLOCK = 1024;
/** A sample is read when it is sent, and again a few seconds later when the recording is checked. */
const BLOCKS_KEPT = 4;

/** Fills a block with counts from sample `first`, a multiple of BLOCK. It comes filled with gaps. */
export type FillBlock = (first: number, block: Counts) => void;

export function readerOfBlocks(fill: FillBlock, range: number): (first: number, into: Counts) => void {
  const kept = Array.from({ length: BLOCKS_KEPT }, (): { number: number; counts?: Counts } => ({ number: Number.NaN }));

  /** A block is of the reader's own kind of array, so that a read is a plain copy. */
  function blockNumbered(number: number, isNarrow: boolean): Counts {
    const block = kept[number & (BLOCKS_KEPT - 1)];
    if (block.counts === undefined || block.counts instanceof Int16Array !== isNarrow) {
      if (isNarrow && range > DEFAULT_RANGE) throw new RangeError("these counts need an Int32Array");
      block.counts = isNarrow ? new Int16Array(BLOCK) : new Int32Array(BLOCK);
    } else if (block.number === number) return block.counts;
    fill(number * BLOCK, block.counts.fill(gapIn(block.counts)));
    block.number = number;
    return block.counts;
  }

  return (first, into) => {
    let number = Math.floor(first / BLOCK);
    let from = (first - number * BLOCK) | 0;
    for (let done = 0; done < into.length; from = 0) {
      const part = blockNumbered(number++, into instanceof Int16Array).subarray(from, from + into.length - done);
      into.set(part, done);
      done += part.length;
    }
  };
}

/** Rounds values to counts, and clips them as a converter would. */
export function storeCounts(values: Float64Array, gain: number, range: number, into: Counts): void {
  for (let i = 0; i < values.length; i++) {
    let count = values[i] * gain;
    if (Math.abs(count) > range) count = Math.sign(count) * range;
    into[i] = Math.floor(count + 0.5);
  }
}
