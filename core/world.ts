import { EventStream } from "./events.ts";
import { Media, type Medium } from "./media.ts";
import { Scheduler } from "./scheduler.ts";
import { Snapshots } from "./snapshots.ts";
import type { Instant } from "./time.ts";
import { Wiring } from "./wiring.ts";

/** What the computer and everything around it have in common. */
export class World {
  readonly scheduler = new Scheduler();
  readonly events = new EventStream(() => this.scheduler.wake());
  readonly snapshots = new Snapshots();
  readonly wiring = new Wiring(this.snapshots);
  readonly media: Media;

  /** @param powerOn The true date and time at which guest time is zero. */
  constructor(
    readonly powerOn: Instant,
    media: Readonly<Record<string, Medium>> = {},
  ) {
    this.snapshots.add("scheduler", this.scheduler);
    this.media = new Media(this.snapshots, media);
  }
}
