/** Reads a handler's queue, as it stands in the guest's memory. */
import type { Program } from "../../../macro11/program.ts";
import type { Machine } from "../../machine.ts";
import { type Handler, isFor } from "./handlers.ts";
import { addressIn } from "./loader.ts";

const CURRENT_ELEMENT = 0o1010;
/** From the address that a handler is given. */
const ELEMENT = { link: -4, buffer: 4, words: 6 };
/** A handler that has spoilt its queue may have made a ring of it. */
const LONGEST_QUEUE = 256;

export interface Area {
  readonly address: number;
  readonly bytes: number;
}

/** Where a board's DMA may go: its handler, which may have packets or a buffer of its own, and every queued buffer. */
export function queuedBuffers(
  machine: Machine,
  monitor: Program,
  handlers: readonly Handler[],
  boardName: string,
): Area[] | undefined {
  const board = machine.description.boards.find(({ name }) => name === boardName);
  const { address } = (board?.settings ?? {}) as { address?: number };
  const index = handlers.findIndex((handler) => address !== undefined && isFor(handler, address));
  if (index < 0) return undefined;

  const word = (at: number): number => machine.bus.memory.readWord(at & 0o177776);
  const place = word(addressIn(monitor, "FILES") + 2 * index);
  const areas = [{ address: place, bytes: handlers[index].program.segments[0].bytes.length }];
  let element = word(place + CURRENT_ELEMENT);
  while (element !== 0 && areas.length <= LONGEST_QUEUE) {
    const signedWords = (word(element + ELEMENT.words) << 16) >> 16;
    areas.push({ address: word(element + ELEMENT.buffer), bytes: 2 * Math.abs(signedWords) });
    element = word(element + ELEMENT.link);
  }
  return areas;
}
