/** Direct memory access. Every transfer takes bus time, during which the processor waits. */
import { MICROSECOND, type Nanoseconds } from "../core/time.ts";
import type { World } from "../core/world.ts";
import { NO_REPLY } from "./io-page.ts";
import type { Memory } from "./memory.ts";

/** An estimate of one word's cycle, arbitration included. */
export const DMA_WORD_TIME: Nanoseconds = 800;

/** How long a bus master waits for a reply before it gives up. */
export const BUS_TIMEOUT: Nanoseconds = 10 * MICROSECOND;

export class Dma {
  private readonly state = { busyUntil: 0, hoggedUntil: 0, lastBurst: 0, deafFrom: 0, deafTo: 0 };

  constructor(
    private readonly memory: Memory,
    private readonly world: World,
  ) {
    world.snapshots.keep("bus.dma", this.state);
  }

  /** The processor cannot run before this. */
  get busyUntil(): Nanoseconds {
    return this.state.busyUntil;
  }

  /** No board can have the bus before this. Boards that behave take turns word by word, and hold up no other. */
  get hoggedUntil(): Nanoseconds {
    return this.state.hoggedUntil;
  }

  /** When a board last moved several words at once, as disks and tapes do. Zero if none has. */
  get lastBurst(): Nanoseconds {
    return this.state.lastBurst;
  }

  /** Whether writes to this range, from `time` on, would just land: with no wait, no timeout and nobody watching. */
  isClear(address: number, bytes: number, time: Nanoseconds): boolean {
    const { busyUntil, deafFrom, deafTo } = this.state;
    const answers = address + bytes <= this.memory.size && (address >= deafTo || address + bytes <= deafFrom);
    return answers && busyUntil <= time && !this.world.events.wants.dma;
  }

  /** Returns whether memory answered. */
  writeWord(board: string, address: number, value: number): boolean {
    const answered = this.transfer(board, "write", address, 2) === 2;
    if (answered) this.memory.writeWord(address, value);
    return answered;
  }

  /** Returns the word, or NO_REPLY. */
  readWord(board: string, address: number): number {
    return this.transfer(board, "read", address, 2) === 2 ? this.memory.readWord(address) : NO_REPLY;
  }

  /** Returns how many bytes went before memory stopped answering. Keep bursts short: the processor waits for each. */
  write(board: string, address: number, bytes: Uint8Array): number {
    const count = this.transfer(board, "write", address, bytes.length);
    if (count > 0) this.memory.write(address, bytes.subarray(0, count));
    return count;
  }

  read(board: string, address: number, into: Uint8Array): number {
    const count = this.transfer(board, "read", address, into.length);
    into.set(this.memory.bytes.subarray(address, address + count));
    return count;
  }

  /** A fault: some other master keeps the bus. */
  hog(duration: Nanoseconds): void {
    this.state.hoggedUntil = Math.max(this.state.hoggedUntil, this.world.scheduler.now + duration);
    this.occupy(0);
  }

  /** A fault: memory from `from` up to `to` does not answer DMA. An empty range mends it. */
  deafen(from: number, to: number): void {
    this.state.deafFrom = from;
    this.state.deafTo = to;
  }

  private transfer(board: string, access: "read" | "write", physical: number, wanted: number): number {
    const { deafFrom, deafTo } = this.state;
    const end = physical < deafTo ? Math.min(deafFrom, this.memory.size) : this.memory.size;
    const bytes = Math.max(0, Math.min(wanted, end - physical));
    const timedOut = bytes < wanted;
    this.occupy(((bytes + 1) >> 1) * DMA_WORD_TIME + (timedOut ? BUS_TIMEOUT : 0));
    const { events, scheduler } = this.world;
    if (wanted > 2) this.state.lastBurst = scheduler.now;
    if (events.wants.dma) events.emit({ kind: "dma", time: scheduler.now, board, access, physical, bytes, timedOut });
    return bytes;
  }

  private occupy(duration: Nanoseconds): void {
    const { scheduler } = this.world;
    this.state.busyUntil = Math.max(this.state.busyUntil, this.state.hoggedUntil, scheduler.now) + duration;
    // A transfer that a register write set off must stop the processor; one under a timer finds it stopped.
    if (scheduler.budget > 0) scheduler.wake();
  }
}
