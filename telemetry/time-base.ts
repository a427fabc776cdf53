/** The GOES clock's time base: a train of pulses, locked to its seconds, on the wire "clock.base". */
import { Part } from "../core/part.ts";
import { MICROSECOND, SECOND } from "../core/time.ts";
import type { World } from "../core/world.ts";
import type { TimeCodeReceiver } from "./time-code-receiver.ts";

/** The minute mark is divided down from the pulses, so it follows the pulse that causes it. */
const AHEAD_OF_MARK = MICROSECOND;

export class TimeBase extends Part {
  private readonly wire = this.world.wiring.wire("clock.base");
  private readonly state = this.keep({ pulse: 0 });
  private readonly next = this.timer("pulse", () => this.pulse());

  constructor(
    world: World,
    private readonly receiver: TimeCodeReceiver,
    private readonly hertz: number,
  ) {
    super("time-base", world);
    receiver.onRetiming({ before: () => this.next.cancel(), after: () => this.start() });
  }

  override start(): void {
    if (this.receiver.isSilent) return;
    this.state.pulse = Math.floor(((this.receiver.clockTimeAt(this.now) + AHEAD_OF_MARK) * this.hertz) / SECOND);
    this.schedule();
  }

  private pulse(): void {
    this.wire.send();
    this.schedule();
  }

  private schedule(): void {
    const pulse = ++this.state.pulse;
    const clockTime =
      Math.floor(pulse / this.hertz) * SECOND + Math.round(((pulse % this.hertz) * SECOND) / this.hertz);
    this.next.at(this.receiver.guestTimeOf(clockTime - AHEAD_OF_MARK));
  }
}
