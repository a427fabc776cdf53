/** Looks into the DTI-11B driver's tables, for whoever checks where the board's DMA goes. */
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Memory } from "../../../qbus/memory.ts";

const BLOCK = 64;
/** A queue that a faulty driver has tied in a loop is followed no further than this. */
const MOST_PACKETS = 64;

/** The buffers of the packets in a board's transfer queue, at the size that the driver has worked out. */
export function queuedBuffers(memory: Memory, program: Program, unit: number): { address: number; bytes: number }[] {
  const field = (block: number, name: string, after = 0): number =>
    memory.readWord(block + (symbolValue(program, name) ?? 0) + after);
  const ucb = symbolValue(program, `.DT${unit}`) ?? 0;
  const buffers = [];
  for (
    let packet = field(ucb, "U.XFRQ");
    packet !== 0 && buffers.length < MOST_PACKETS;
    packet = field(packet, "I.LNK")
  ) {
    const address = BLOCK * field(packet, "I.PRM") + (field(packet, "I.PRM", 2) % BLOCK);
    buffers.push({ address, bytes: field(ucb, "U.BSIZ") });
  }
  return buffers;
}
