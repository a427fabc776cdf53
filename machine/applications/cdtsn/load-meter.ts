/** Measures the guest's processor load, by looking now and then at whether the processor is in its WAIT. */
import { Part } from "../../../core/part.ts";
import type { Machine } from "../../machine.ts";

/** In nanoseconds. It is in no simple ratio to the tick or the second, so the looks fall evenly over both. */
const INTERVAL = 43_633_231;

export class LoadMeter extends Part {
  private readonly state = this.keep({ looks: 0, busy: 0 });
  private readonly next = this.timer("look", () => this.look());

  constructor(private readonly machine: Machine) {
    super("load-meter", machine.world);
    this.next.after(INTERVAL);
  }

  /** From 0 to 1. */
  get load(): number {
    return this.state.busy / Math.max(1, this.state.looks);
  }

  private look(): void {
    this.state.looks++;
    if (!this.machine.cpu.isResting) this.state.busy++;
    this.next.after(INTERVAL);
  }
}
