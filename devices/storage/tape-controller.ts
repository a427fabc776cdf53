import { Board } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { type Outcome, type TapeLength, TapeTransport, type TransportDesign } from "./tape-transport.ts";

export interface TapeSettings {
  readonly controller: "ts11" | "tm11";
  readonly address: number;
  readonly vector: number;
  readonly level: number;
  readonly length?: TapeLength;
}

/** What the TS-11 and the TM11 have in common: one drive, and one interrupt. */
export abstract class TapeController extends Board {
  readonly transport: TapeTransport;
  protected readonly interrupt: InterruptLine;

  constructor(name: string, bus: Bus, { vector, level, length = {} }: TapeSettings, design: TransportDesign) {
    super(name, bus);
    this.transport = new TapeTransport(name, bus, design, length, (outcome) => this.tapeStopped(outcome));
    this.interrupt = this.interruptLine("done", { vector, level });
  }

  protected abstract tapeStopped(outcome: Outcome): void;
}
