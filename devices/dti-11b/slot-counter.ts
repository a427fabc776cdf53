/** The BUFFER ADDRESS COUNTER (guide, 4.4). It counts 1 kHz pulses, four to a slot, and says when to swap buffers. */
import { Part } from "../../core/part.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import type { ClockTime, TimeCodeReceiver } from "../../telemetry/time-code-receiver.ts";

const PULSES_PER_SLOT = 4;
const SLOT_TIME = PULSES_PER_SLOT * MILLISECOND;

export interface SlotCounter {
  /** The column of the buffer that is being filled now, or at a time to come if no other timer fires before it. */
  slotAt(time: Nanoseconds): number;
}

/** The counter as it runs from the time-code receiver. The count is worked out from the time, not ticked. */
export class ClockedSlotCounter extends Part implements SlotCounter {
  private readonly state = this.keep({
    /** When the count was zero. */
    origin: 0 as ClockTime,
    /** The count at the last change in the pulses, which is where it stays while there are none. */
    pulses: 0,
  });
  private readonly swapDue = this.timer("swap", () => this.restart());

  constructor(
    name: string,
    world: World,
    private readonly slots: number,
    private readonly receiver: TimeCodeReceiver,
    private readonly onSwap: () => void,
  ) {
    super(name, world);
    this.state.origin = this.clockTime - (this.clockTime % (slots * SLOT_TIME));
    this.scheduleSwap();
    receiver.onRetiming({ before: () => this.noteCount(), after: () => this.resumeCount() });
  }

  slotAt(time: Nanoseconds): number {
    if (this.receiver.isSilent) return (this.state.pulses / PULSES_PER_SLOT) | 0;
    return ((this.receiver.clockTimeAt(time) - this.state.origin) / SLOT_TIME) | 0;
  }

  private get clockTime(): ClockTime {
    return this.receiver.clockTimeAt(this.now);
  }

  private get lastPulse(): ClockTime {
    return Math.floor(this.clockTime / MILLISECOND) * MILLISECOND;
  }

  private restart(): void {
    this.state.origin = this.lastPulse;
    this.scheduleSwap();
    this.onSwap();
  }

  /** The count reaches its limit, or the 1 Hz pulse cuts it short and so brings it back into step. */
  private scheduleSwap(): void {
    const nextSecond = (Math.floor(this.clockTime / SECOND) + 1) * SECOND;
    this.swapDue.at(this.receiver.guestTimeOf(Math.min(this.state.origin + this.slots * SLOT_TIME, nextSecond)));
  }

  private noteCount(): void {
    if (!this.receiver.isSilent) this.state.pulses = (this.lastPulse - this.state.origin) / MILLISECOND;
  }

  private resumeCount(): void {
    this.state.origin = this.lastPulse - this.state.pulses * MILLISECOND;
    if (this.receiver.isSilent) this.swapDue.cancel();
    else this.scheduleSwap();
  }
}

/** The counter as a program drives it, pulse by pulse, through a DRV11 (guide, 1.6). */
export class PulsedSlotCounter extends Part implements SlotCounter {
  private readonly state = this.keep({ pulses: 0 });

  constructor(name: string, world: World, board: string, slots: number, onSwap: () => void) {
    super(name, world);
    const restart = (): void => {
      this.state.pulses = 0;
      onSwap();
    };
    world.wiring.wire(`${board}.1hz`).listen((level) => {
      if (level !== 0) restart();
    });
    world.wiring.wire(`${board}.1khz`).listen((level) => {
      if (level !== 0 && ++this.state.pulses === slots * PULSES_PER_SLOT) restart();
    });
  }

  slotAt(): number {
    return Math.floor(this.state.pulses / PULSES_PER_SLOT);
  }
}
