import { Part } from "../core/part.ts";
import { MILLISECOND } from "../core/time.ts";
import type { Cpu } from "../cpu/cpu.ts";
import type { Bus } from "../qbus/bus.ts";

/** How long the DC supply outlasts the mains: all the time that a power-fail routine has. */
const HOLD_UP_TIME = 4 * MILLISECOND;

/** The mains and the DC supply. Memory has a battery, so it keeps its contents. */
export class PowerSupply extends Part {
  private readonly state = this.keep({ mains: true, dc: true });
  private readonly holdUp = this.timer("hold-up", () => this.loseDc());

  constructor(
    private readonly bus: Bus,
    private readonly cpu: Cpu,
  ) {
    super("power", bus.world);
  }

  /** From the warning until the restart. A processor that halts in this time has not ended the run. */
  get isFailing(): boolean {
    return !this.state.mains || this.holdUp.isSet;
  }

  cutMains(): void {
    const alreadyFailing = this.isFailing;
    this.state.mains = false;
    if (alreadyFailing) return;
    this.signal("mains-lost");
    this.cpu.powerFail();
    this.holdUp.after(HOLD_UP_TIME);
    this.scheduler.wake();
  }

  /** Once the warning has been given, the supply goes through its whole cycle, however short the cut. */
  restoreMains(): void {
    this.state.mains = true;
    if (!this.state.dc) this.restart();
  }

  private loseDc(): void {
    this.state.dc = false;
    this.signal("off");
    this.cpu.powerOff();
    this.bus.init();
    if (this.state.mains) this.restart();
  }

  private restart(): void {
    this.state.dc = true;
    this.signal("on");
    this.bus.init();
    this.cpu.powerUp();
    this.scheduler.wake();
  }
}
