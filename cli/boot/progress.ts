/** A progress bar for a long run. It shows only on a terminal, and steps aside for whatever else is printed. */
import type { SingleBar } from "cli-progress";
import { formatDuration, type Nanoseconds } from "../../core/time.ts";

/** In milliseconds. A shorter run needs no bar. */
const PATIENCE = 1000;

export class Progress {
  private readonly began = performance.now();
  private bar: SingleBar | undefined;

  constructor(
    private readonly from: Nanoseconds,
    private readonly to: Nanoseconds,
  ) {}

  async show(now: Nanoseconds): Promise<void> {
    const elapsed = performance.now() - this.began;
    if (!process.stderr.isTTY || elapsed < PATIENCE) return;
    if (!this.bar) {
      const { default: library } = await import("cli-progress");
      const format = "{bar} {percentage}%  {done} of {whole} of guest time, at {speed} x real time";
      this.bar = new library.SingleBar(
        { format, barsize: 24, clearOnComplete: true, linewrap: true },
        library.Presets.shades_classic,
      );
    }
    const done = now - this.from;
    const speed = done / 1e6 / elapsed;
    const texts = {
      done: formatDuration(done),
      whole: formatDuration(this.to - this.from),
      speed: speed.toFixed(speed < 10 ? 1 : 0),
    };
    if (this.bar.isActive) this.bar.update(done, texts);
    else this.bar.start(this.to - this.from, done, texts);
  }

  hide(): void {
    this.bar?.stop();
  }
}
