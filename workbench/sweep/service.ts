/** Times one vector's interrupts: how long each request waits, how long until it is served, and how often they come. */
import type { Nanoseconds } from "../../core/time.ts";
import type { Watch } from "../checks/watch.ts";

export class ServiceTimes {
  /** The worst, from a request to its grant. */
  latency: Nanoseconds = 0;
  /** The worst, from a request until its handler returns or forks, and the next could be taken. */
  response: Nanoseconds = 0;
  /** The shortest, from one request to the next. */
  interval: Nanoseconds = Infinity;
  /** From each grant until the handler was done. */
  readonly spells: { from: Nanoseconds; to: Nanoseconds }[] = [];
  private lastRequest = -Infinity;
  private serving: { requestedAt: Nanoseconds; grantedAt: Nanoseconds; level: number; sp?: number } | undefined;

  constructor(watch: Watch, vector: number) {
    watch.on("request", (event) => {
      if (event.vector !== vector || !event.asserted) return;
      this.interval = Math.min(this.interval, event.time - this.lastRequest);
      this.lastRequest = event.time;
    });
    watch.on("grant", ({ vector: granted, time, requestedAt, level }) => {
      if (granted !== vector) return;
      this.latency = Math.max(this.latency, time - requestedAt);
      this.serving = { requestedAt, grantedAt: time, level };
    });
    watch.on("trap", ({ sp }) => {
      if (this.serving) this.serving.sp ??= sp;
    });
    watch.on("priority", ({ from, to, time }) => {
      if (this.serving?.sp !== undefined && from >= this.serving.level && to < this.serving.level) this.end(time);
    });
    watch.on("return", ({ sp, time }) => sp === this.serving?.sp && this.end(time));
  }

  private end(time: Nanoseconds): void {
    if (!this.serving) return;
    this.response = Math.max(this.response, time - this.serving.requestedAt);
    this.spells.push({ from: this.serving.grantedAt, to: time });
    this.serving = undefined;
  }
}
