/** The few words of a command or a message, which a controller moves in one burst. */
import type { Bus } from "../../qbus/bus.ts";

/** Gives fewer than `count` if memory stops answering. */
export function readWords(bus: Bus, board: string, address: number, count: number): Uint16Array {
  const words = new Uint16Array(count);
  return count === 0 ? words : words.subarray(0, bus.dma.read(board, address, new Uint8Array(words.buffer)) >> 1);
}

/** Returns how many were written. */
export function writeWords(bus: Bus, board: string, address: number, words: ArrayLike<number>): number {
  if (address < 0) return 0;
  return bus.dma.write(board, address, new Uint8Array(new Uint16Array(words).buffer)) >> 1;
}
