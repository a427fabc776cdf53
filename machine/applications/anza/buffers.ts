/** Looks into the DTI-11B driver's tables: what it has made of a board's straps, and where the DMA is meant to go. */
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Memory } from "../../../qbus/memory.ts";
import { MEMORY_BLOCK } from "../executive.ts";

/** A queue that a faulty driver has tied in a loop is followed no further than this. */
const MOST_PACKETS = 64;

export class DriverUnit {
  private readonly ucb: number;

  constructor(
    private readonly memory: Memory,
    private readonly program: Program,
    unit: number,
  ) {
    this.ucb = symbolValue(program, `.DT${unit}`) ?? 0;
  }

  /** With the stamp. Zero until the driver has been entered. */
  get bufferBytes(): number {
    return this.field(this.ucb, "U.BSIZ");
  }

  get slots(): number {
    return this.field(this.ucb, "U.NDAT") & 0o377;
  }

  /** The buffers of the packets in the transfer queue. */
  queuedBuffers(): { address: number; bytes: number }[] {
    const buffers = [];
    let packet = this.field(this.ucb, "U.XFRQ");
    while (packet !== 0 && buffers.length < MOST_PACKETS) {
      const [bias, displacement] = [this.field(packet, "I.PRM"), this.field(packet + 2, "I.PRM")];
      buffers.push({ address: MEMORY_BLOCK * bias + (displacement % MEMORY_BLOCK), bytes: this.bufferBytes });
      packet = this.field(packet, "I.LNK");
    }
    return buffers;
  }

  private field(block: number, name: string): number {
    return this.memory.readWord(block + (symbolValue(this.program, name) ?? 0));
  }
}
