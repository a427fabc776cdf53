import type { SignalDetail } from "./events.ts";
import type { Scheduler, Timer } from "./scheduler.ts";
import type { Nanoseconds } from "./time.ts";
import type { World } from "./world.ts";

/** Anything that lives in guest time: a board, a radio link, a clock. Its timers and state go under its name. */
export abstract class Part {
  protected readonly scheduler: Scheduler;

  constructor(
    readonly name: string,
    protected readonly world: World,
  ) {
    this.scheduler = world.scheduler;
  }

  /** Guest time is zero, and every part has been built. The place to set the first timers. */
  start(): void {}

  protected get now(): Nanoseconds {
    return this.scheduler.now;
  }

  /** Puts plain data into every snapshot. Stored snapshots know the fields by name, so keep the names. */
  protected keep<Fields extends object>(fields: Fields, group = "state"): Fields {
    return this.world.snapshots.keep(`${this.name}.${group}`, fields);
  }

  protected timer(name: string, callback: () => void): Timer {
    return this.scheduler.timer(`${this.name}.${name}`, callback);
  }

  /** Tells whoever is watching what this part has just done. */
  protected signal(name: string, detail: SignalDetail = {}): void {
    const { events } = this.world;
    if (events.wants.signal) events.emit({ kind: "signal", time: this.now, part: this.name, name, detail });
  }
}
