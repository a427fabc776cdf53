/** Interrupt requests, and the arbitration between them: by level, then by place on the bus. */
import type { Nanoseconds } from "../core/time.ts";
import type { World } from "../core/world.ts";

export interface LineWiring {
  readonly vector: number;
  /** BR4 to BR7. */
  readonly level: number;
  /**
   * DEC's boards request on the rising "edge" of done-and-enabled, and the grant ends the request. A "level"
   * request stands until the program clears its cause.
   */
  readonly trigger?: "edge" | "level";
  /** Called when the processor accepts the request. */
  readonly onGrant?: () => void;
}

export class InterruptLine {
  readonly level: number;
  private readonly state: {
    vector: number;
    condition: boolean;
    requesting: boolean;
    since: Nanoseconds;
    grants: number;
  };

  constructor(
    readonly name: string,
    private readonly wiring: LineWiring,
    private readonly world: World,
    private readonly onChange: () => void,
  ) {
    this.level = wiring.level;
    const state = { vector: wiring.vector, condition: false, requesting: false, since: 0, grants: 0 };
    this.state = world.snapshots.keep(`interrupt.${name}`, state);
  }

  get vector(): number {
    return this.state.vector;
  }

  /** For a controller that is told its vector by the program. */
  set vector(vector: number) {
    this.state.vector = vector;
  }

  get isRequesting(): boolean {
    return this.state.requesting;
  }

  get grants(): number {
    return this.state.grants;
  }

  /** The done-and-enable rule. A board calls this whenever either may have changed. */
  follow(condition: boolean): void {
    if (condition === this.state.condition) return;
    this.state.condition = condition;
    this.request(condition);
  }

  /** For a board whose requests are pulses, such as a clock's ticks. */
  request(asserted = true): void {
    if (asserted === this.state.requesting) return;
    const { events, scheduler } = this.world;
    this.state.requesting = asserted;
    this.state.since = scheduler.now;
    this.onChange();
    if (events.wants.request) {
      events.emit({
        kind: "request",
        time: scheduler.now,
        line: this.name,
        level: this.level,
        vector: this.vector,
        asserted,
      });
    }
  }

  /** What INIT does to every line. */
  reset(): void {
    this.state.condition = false;
    this.request(false);
  }

  grant(): void {
    const { events, scheduler } = this.world;
    const { vector, since } = this.state;
    this.state.grants++;
    if (events.wants.grant) {
      events.emit({
        kind: "grant",
        time: scheduler.now,
        line: this.name,
        level: this.level,
        vector,
        requestedAt: since,
      });
    }
    if (this.wiring.trigger !== "level") this.request(false);
    this.wiring.onGrant?.();
  }
}

export class Interrupts {
  /** In the order of their slots, nearest the processor first. */
  readonly lines: InterruptLine[] = [];
  /** The level of the request that would be granted next, or 0. The processor is woken whenever it rises. */
  highestLevel = 0;
  private winner: InterruptLine | undefined;
  private readonly state: { heldVectors: number[] };

  constructor(private readonly world: World) {
    this.state = world.snapshots.keep("bus.interrupts", { heldVectors: [] });
    world.snapshots.onRestore(() => this.arbitrate());
  }

  line(name: string, wiring: LineWiring): InterruptLine {
    const line = new InterruptLine(name, wiring, this.world, () => this.arbitrate());
    this.lines.push(line);
    return line;
  }

  /** For the processor, when `highestLevel` is above its priority. Returns the vector. */
  grant(): number {
    const line = this.winner;
    if (line === undefined) throw new Error("an interrupt was granted that nothing requested");
    line.grant();
    return line.vector;
  }

  /** A fault: requests for this vector stand, but go unheard until they are released. Holds may overlap. */
  hold(vector: number, held: boolean): void {
    const { heldVectors } = this.state;
    if (held) heldVectors.push(vector);
    else if (heldVectors.includes(vector)) heldVectors.splice(heldVectors.indexOf(vector), 1);
    this.arbitrate();
  }

  isHeld(vector: number): boolean {
    return this.state.heldVectors.includes(vector);
  }

  private arbitrate(): void {
    let winner: InterruptLine | undefined;
    for (const line of this.lines) {
      const outranks = line.isRequesting && line.level > (winner?.level ?? 0);
      if (outranks && !this.isHeld(line.vector)) winner = line;
    }
    const level = winner?.level ?? 0;
    if (level > this.highestLevel) this.world.scheduler.wake();
    this.winner = winner;
    this.highestLevel = level;
  }
}
