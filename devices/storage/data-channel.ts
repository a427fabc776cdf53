/** A controller's path to memory. Data moves in short bursts, at the pace at which it passes the head. */
import { Part } from "../../core/part.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { Bus } from "../../qbus/bus.ts";

export interface ChannelDesign {
  readonly bufferBytes: number;
  /** The processor waits for each burst, so shorter is truer and longer is cheaper. */
  readonly burstBytes: number;
  /** Where the address register wraps round. */
  readonly addressBits: 16 | 18 | 22;
  readonly byteTime: Nanoseconds;
}

export interface Transfer {
  readonly toMemory: boolean;
  /** Of the first byte to move. */
  readonly address: number;
  readonly bytes: number;
  /** When the first byte reaches the head. */
  readonly start: Nanoseconds;
  /** Down through memory for a tape that runs backwards; on the spot for a disk that is told not to increment. */
  readonly course?: "up" | "down" | "one word";
  /** The high byte of each word goes first. */
  readonly swapped?: boolean;
}

export class DataChannel extends Part {
  /** The data, in the order in which it moves. */
  readonly buffer: Uint8Array;
  private readonly state: { transfer: Transfer; moved: number; timedOut: boolean; buffer: Uint8Array };
  private readonly burst = this.timer("burst", () => this.moveBurst());
  private readonly addressSpace: number;

  /** @param onDone Called when the last byte has moved, or memory has failed to answer. */
  constructor(
    private readonly board: string,
    private readonly bus: Bus,
    private readonly design: ChannelDesign,
    private readonly onDone: () => void,
  ) {
    super(`${board}.channel`, bus.world);
    this.buffer = new Uint8Array(design.bufferBytes);
    this.addressSpace = 2 ** design.addressBits;
    const transfer = { toMemory: false, address: 0, bytes: 0, start: 0 };
    this.state = this.keep({ transfer, moved: 0, timedOut: false, buffer: this.buffer });
  }

  /** How many bytes of the latest transfer have moved. */
  get moved(): number {
    return this.state.moved;
  }

  get timedOut(): boolean {
    return this.state.timedOut;
  }

  begin(transfer: Transfer): void {
    this.state.transfer = transfer;
    this.state.moved = 0;
    this.state.timedOut = false;
    this.awaitBurst();
  }

  cancel(): void {
    this.burst.cancel();
  }

  private get burstEnd(): number {
    return Math.min(this.state.moved + this.design.burstBytes, this.state.transfer.bytes);
  }

  private awaitBurst(): void {
    this.burst.at(this.state.transfer.start + Math.round(this.burstEnd * this.design.byteTime));
  }

  private moveBurst(): void {
    const { state } = this;
    const { hoggedUntil } = this.bus.dma;
    if (hoggedUntil > this.now) {
      this.burst.at(hoggedUntil);
      return;
    }
    const { course = "up", swapped, bytes } = state.transfer;
    const end = this.burstEnd;
    while (state.moved < end && !state.timedOut) this.move(course === "up" && !swapped ? end - state.moved : 1);
    if (state.timedOut || state.moved === bytes) this.onDone();
    else this.awaitBurst();
  }

  private move(most: number): void {
    const { state, board } = this;
    const { dma } = this.bus;
    const address = this.nextAddress();
    const piece = this.buffer.subarray(state.moved, state.moved + Math.min(most, this.addressSpace - address));
    const count = state.transfer.toMemory ? dma.write(board, address, piece) : dma.read(board, address, piece);
    state.moved += count;
    state.timedOut = count < piece.length;
  }

  private nextAddress(): number {
    const { transfer, moved } = this.state;
    const offset = transfer.course === "down" ? -moved : transfer.course === "one word" ? moved & 1 : moved;
    return ((transfer.address + offset) ^ (transfer.swapped ? 1 : 0)) & (this.addressSpace - 1);
  }
}
