/** The task for one digitizer: it keeps the connection, stamps what comes, and counts what goes wrong. */
import { InputError } from "../../core/errors.ts";
import { formatDuration, type Instant, MICROSECOND, type Nanoseconds } from "../../core/time.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import { isUsableRate, TROUBLES, type Trouble } from "../block.ts";
import type { Collect, Source } from "../collect.ts";
import type { Connection, Input, Intake } from "./driver.ts";
import { type Arrival, HOLD, Stamper } from "./stamper.ts";

export const MOST_CHANNELS = 128;

/** What is said the first time that a port has each trouble. Gaps and slips are routine. */
const WARNINGS: Readonly<Partial<Record<Trouble, string>>> = {
  late: "data came after its second had been closed, and was left out; raise wait, or check the clocks",
  early: "data is dated over 10 minutes ahead, and was left out; check the clocks",
  repeated: "data came twice, and was kept once",
  damaged: "some bytes made no sense; check the line, and the port's digitizer",
};

export interface PortPlan {
  readonly name: string;
  readonly digitizer: string;
  /** After a silence this long, the port is restarted. */
  readonly stall: Nanoseconds;
}

/** What the ports share. */
export interface Cabinet {
  readonly powerOn: Instant;
  readonly collect: Collect;
  /** What turns the timer into UTC. */
  correction(): number;
  fitId(id: string): string;
  warn(text: string): void;
}

export class Port implements Source {
  state: Source["state"] = "waiting";
  /** Of samples, except that `damaged` is of bytes. */
  readonly counts = { samples: 0, missing: 0, late: 0, repeated: 0, early: 0, slipped: 0, damaged: 0, restarts: 0 };
  private connection: Connection | undefined;
  private readonly stampers = new Map<string, Stamper>();
  /** From the digitizer's ids to those in the blocks. */
  private readonly ids = new Map<string, string>();
  private readonly troubles = new Set<Trouble>();
  private readonly warned = new Set<string>();
  private lastHeard: Instant;

  constructor(
    readonly plan: PortPlan,
    readonly input: Input,
    private readonly cabinet: Cabinet,
    private timer: Instant,
  ) {
    this.lastHeard = timer;
    this.open();
  }

  get name(): string {
    return this.plan.name;
  }

  get channelCount(): number {
    return this.ids.size;
  }

  get expectedChannels(): number | undefined {
    return this.input.channels?.length;
  }

  advance(timer: Instant): void {
    this.timer = timer;
    this.guard(() => this.connection?.advance?.(timer));
    this.release(timer - HOLD);
    if (this.state !== "ended" && timer - this.lastHeard >= this.plan.stall / MICROSECOND) this.revive();
  }

  restart(): void {
    this.close();
    this.counts.restarts++;
    this.lastHeard = this.timer;
    this.state = "waiting";
    this.open();
  }

  command(text: string): void {
    if (!this.connection?.command) throw new InputError(`port ${this.name} has nothing that takes commands`);
    this.connection.command(text);
  }

  /** Hands on all that it holds. */
  close(): void {
    this.disconnect();
    this.release(Infinity);
    this.stampers.clear();
    this.state = "ended";
  }

  count(trouble: Trouble, amount: number, warning = WARNINGS[trouble]): void {
    if (amount <= 0) return;
    this.counts[trouble] += amount;
    this.troubles.add(trouble);
    if (warning) this.warnOnce(warning);
  }

  takeTroubles(): Trouble[] {
    const kinds = TROUBLES.filter((kind) => this.troubles.has(kind));
    this.troubles.clear();
    return kinds;
  }

  /** The watchdog. A stalled port is not waited for, until it is heard again. */
  private revive(): void {
    const news = `port ${this.name}: no data for ${formatDuration(this.plan.stall)}; restarting it`;
    if (this.state !== "stalled") this.cabinet.warn(news);
    this.restart();
    this.state = "stalled";
  }

  private open(): void {
    const intake: Intake = {
      powerOn: this.cabinet.powerOn,
      take: (piece, arrival) => this.take(piece, arrival),
      damaged: (bytes, cause) => this.count("damaged", bytes, cause),
      note: (text) => this.warnOnce(text),
      alive: () => {
        this.lastHeard = this.timer;
      },
      end: () => this.close(),
      guard: (work) => this.guard(work),
    };
    this.guard(() => {
      this.connection = this.input.open(intake, this.timer);
    });
  }

  private disconnect(): void {
    this.connection?.close?.();
    this.connection = undefined;
  }

  /** A port that has failed falls silent, so the watchdog comes to it in time. */
  private guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.warnOnce(error instanceof Error ? error.message : String(error));
      this.disconnect();
    }
  }

  private take({ id: given, start, sampleRate, samples }: Trace, arrival: Arrival | undefined): void {
    if (samples.length === 0) return;
    this.lastHeard = this.timer;
    this.state = "running";
    if (!isUsableRate(sampleRate) || (this.ids.size >= MOST_CHANNELS && !this.ids.has(given))) {
      const limits = `${MOST_CHANNELS} channels, at 0.001 to 5,000 samples a second`;
      this.count("damaged", samples.byteLength, `some data was left out, since a port is limited to ${limits}`);
      return;
    }
    const id = this.ids.get(given) ?? this.cabinet.fitId(given);
    this.ids.set(given, id);
    const piece = { id, start, sampleRate, samples };
    const stamper = this.stamperFor(id);
    if (stamper && arrival) stamper.take(piece, arrival);
    else this.collect(piece, false);
  }

  private stamperFor(id: string): Stamper | undefined {
    const { stamping } = this.input;
    if (stamping && !this.stampers.has(id)) {
      this.stampers.set(id, new Stamper(stamping, (piece, hasSlipped) => this.collect(piece, hasSlipped)));
    }
    return this.stampers.get(id);
  }

  private release(by: Instant): void {
    for (const stamper of this.stampers.values()) stamper.release(by, this.cabinet.correction());
  }

  private collect(piece: Trace, hasSlipped: boolean): void {
    if (hasSlipped) this.count("slipped", 1);
    this.cabinet.collect.accept(this, piece, this.timer + this.cabinet.correction());
  }

  private warnOnce(text: string): void {
    if (!this.warned.has(text)) this.cabinet.warn(`port ${this.name}: ${text}`);
    this.warned.add(text);
  }
}
