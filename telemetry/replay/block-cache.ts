/** Turns a maker of fixed blocks of counts into a feed's `read`, which may start anywhere. */
import { type Counts, DEFAULT_RANGE, gapIn, NO_WIDE_SAMPLE } from "../feed.ts";

export const BLOCK = 1024;
/** A sample is read when it is sent, and again a few seconds later when the recording is checked. */
const BLOCKS_KEPT = 4;

/** Fills a block with counts from sample `first`, a multiple of BLOCK. It comes filled with gaps. */
export type FillBlock = (first: number, block: Int32Array) => void;

export function readerOfBlocks(fill: FillBlock, range: number): (first: number, into: Counts) => void {
  const kept = Array.from({ length: BLOCKS_KEPT }, () => ({ number: Number.NaN, counts: new Int32Array(BLOCK) }));

  function blockNumbered(number: number): Int32Array {
    const block = kept[number & (BLOCKS_KEPT - 1)];
    if (block.number !== number) {
      fill(number * BLOCK, block.counts.fill(NO_WIDE_SAMPLE));
      block.number = number;
    }
    return block.counts;
  }

  return (first, into) => {
    if (range > DEFAULT_RANGE && into instanceof Int16Array) throw new RangeError("these counts need an Int32Array");
    const gap = gapIn(into);
    let number = Math.floor(first / BLOCK);
    let from = (first - number * BLOCK) | 0;
    for (let done = 0; done < into.length; from = 0) {
      const counts = blockNumbered(number++);
      const to = Math.min(BLOCK, from + into.length - done);
      for (let i = from; i < to; i++) into[done++] = counts[i] === NO_WIDE_SAMPLE ? gap : counts[i];
    }
  };
}

/** Rounds values to counts, and clips them as a converter would. */
export function storeCounts(values: Float64Array, gain: number, range: number, into: Int32Array, at: number): void {
  for (let i = 0; i < values.length; i++) {
    const count = Math.floor(values[i] * gain + 0.5);
    into[at + i] = Math.max(-range, Math.min(range, count));
  }
}
