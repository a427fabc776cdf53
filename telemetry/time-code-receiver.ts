/** A TrueTime radio clock: 1 Hz and 1 kHz pulses, the time of year in BCD, and the 468-DC's time string. */
import * as z from "zod";
import { type OrdinalDate, toOrdinalDate } from "../core/calendar.ts";
import { Part } from "../core/part.ts";
import { duration, instant } from "../core/settings.ts";
import {
  type Instant,
  MICROSECOND,
  MICROSECONDS_PER_SECOND,
  MILLISECOND,
  type Nanoseconds,
  SECOND,
} from "../core/time.ts";
import type { World } from "../core/world.ts";

/** The day on which the DTI-11B's guide was signed. */
export const DEFAULT_START: Instant = Date.UTC(1988, 4, 10, 12) * 1000;

export const receiverSettings = z.strictObject({
  start: instant.optional().describe("The date and time at power-on"),
  line: z.string().optional().describe('The serial line that carries the time string, such as "dz.0"'),
  error: duration.prefault("0s").describe("The error that the receiver admits to, in its accuracy bits and its string"),
});

export type ReceiverSettings = z.output<typeof receiverSettings>;

/** The receiver has one output for each of these, which is high when its error may be that large. */
export const ERROR_LIMITS: readonly Nanoseconds[] = [1, 5, 50, 500].map((limit) => limit * MILLISECOND);

/** The string's last character, by how many of the limits are reached. */
const QUALITY = " .*#?";

const BAUD = 9600;
const CHARACTER_TIME = (10 * SECOND) / BAUD;
const STRING_LENGTH = 16;
/** The start bit of this character, the carriage return, falls on the second that the string names. */
const ON_TIME_CHARACTER = 14;

/** The receiver's own time: nanoseconds since the whole second at or before power-on. */
export type ClockTime = number;

export class TimeCodeReceiver extends Part {
  /** The instant at which clock time is zero. */
  private readonly epoch: Instant;
  /** What a true clock reads at power-on. */
  private readonly phase: ClockTime;
  private readonly state = this.keep({
    /** Since this guest time, it has run fast by `drift` parts in a million. */
    driftSince: 0,
    drift: 0,
    silent: false,
    /** A fault of the string alone, in seconds. */
    stringError: 0,
    /** The second that the string in hand names, and its next character. */
    second: 0,
    character: 0,
  });
  private readonly nextCharacter = this.timer("character", () => this.sendCharacter());
  private readonly nextMinute = this.timer("minute", () => this.markMinute());
  private readonly watchers: { before(): void; after(): void }[] = [];
  private text = { second: Number.NaN, characters: "" };

  constructor(
    world: World,
    private readonly settings: ReceiverSettings,
  ) {
    super("clock", world);
    this.epoch = Math.floor(world.powerOn / MICROSECONDS_PER_SECOND) * MICROSECONDS_PER_SECOND;
    this.phase = (world.powerOn - this.epoch) * MICROSECOND;
  }

  override start(): void {
    this.scheduleOutputs();
  }

  /** No pulses, and no string. */
  get isSilent(): boolean {
    return this.state.silent;
  }

  clockTimeAt(time: Nanoseconds): ClockTime {
    const { drift, driftSince } = this.state;
    return time + this.phase + (drift === 0 ? 0 : Math.floor(((time - driftSince) * drift) / 1e6));
  }

  /** The first guest time at which the receiver reads `clockTime`. */
  guestTimeOf(clockTime: ClockTime): Nanoseconds {
    const { drift, driftSince } = this.state;
    if (drift === 0) return clockTime - this.phase;
    let time = driftSince + Math.floor((clockTime - this.phase - driftSince) / (1 + drift / 1e6)) - 1;
    while (this.clockTimeAt(time) < clockTime) time++;
    return time;
  }

  /** What the BCD outputs show. */
  get timeOfYear(): OrdinalDate {
    return toOrdinalDate(this.epoch + Math.floor(this.clockTimeAt(this.now) / MICROSECOND));
  }

  /** How many of the accuracy outputs are high, from 0 to 4. */
  get inaccuracy(): number {
    const error = this.settings.error + Math.abs(this.clockTimeAt(this.now) - this.now - this.phase);
    return this.state.silent ? ERROR_LIMITS.length : ERROR_LIMITS.filter((limit) => error >= limit).length;
  }

  /** For whatever counts the pulses: called on either side of any change in their timing. */
  onRetiming(watcher: { before(): void; after(): void }): void {
    this.watchers.push(watcher);
  }

  /** A fault: the pulses and the string stop, though the receiver keeps time. */
  silence(silent: boolean): void {
    this.retime({ silent });
  }

  /** A fault: the receiver loses its signal and runs fast, or slow. With 0, it locks on again and steps to true time. */
  setDrift(partsPerMillion: number): void {
    this.retime({ drift: partsPerMillion, driftSince: this.now });
  }

  /** A fault: the string is out by this many seconds, while the pulses and the BCD outputs stay right. */
  setStringError(seconds: number): void {
    this.state.stringError = seconds;
  }

  private retime(change: Partial<typeof this.state>): void {
    for (const watcher of this.watchers) watcher.before();
    Object.assign(this.state, change);
    for (const watcher of this.watchers) watcher.after();
    this.scheduleOutputs();
  }

  private scheduleOutputs(): void {
    this.nextCharacter.cancel();
    this.nextMinute.cancel();
    if (this.state.silent) return;
    this.scheduleMinute();
    if (this.settings.line === undefined) return;
    this.state.second = Math.ceil((this.clockTimeAt(this.now) + ON_TIME_CHARACTER * CHARACTER_TIME) / SECOND);
    this.state.character = 0;
    this.scheduleCharacter();
  }

  private scheduleMinute(): void {
    const epochSecond = this.epoch / MICROSECONDS_PER_SECOND;
    const second = epochSecond + Math.floor(this.clockTimeAt(this.now) / SECOND);
    const nextMinute = 60 * (Math.floor(second / 60) + 1);
    this.nextMinute.at(this.guestTimeOf((nextMinute - epochSecond) * SECOND));
  }

  private markMinute(): void {
    this.signal("minute");
    this.world.wiring.wire("clock.minute").send();
    this.scheduleMinute();
  }

  /** A character arrives when its stop bit ends. */
  private scheduleCharacter(): void {
    const { second, character } = this.state;
    const sinceSecond = Math.round((character + 1 - ON_TIME_CHARACTER) * CHARACTER_TIME);
    this.nextCharacter.at(this.guestTimeOf(second * SECOND + sinceSecond));
  }

  private sendCharacter(): void {
    const { state } = this;
    const code =
      state.character === ON_TIME_CHARACTER - 1
        ? QUALITY.charCodeAt(this.inaccuracy)
        : this.textFor(state.second + state.stringError).charCodeAt(state.character);
    this.world.wiring.serialLine(this.settings.line ?? "").deliver(code, BAUD);
    state.character = (state.character + 1) % STRING_LENGTH;
    if (state.character === 0) state.second++;
    this.scheduleCharacter();
  }

  /** <SOH>DDD:HH:MM:SSQ<CR><LF>, with a space where the quality goes. */
  private textFor(second: number): string {
    if (this.text.second !== second) {
      const date = toOrdinalDate(this.epoch + second * MICROSECONDS_PER_SECOND);
      const time = [date.hour, date.minute, date.second].map((field) => String(field).padStart(2, "0")).join(":");
      this.text = { second, characters: `\x01${String(date.day).padStart(3, "0")}:${time} \r\n` };
    }
    return this.text.characters;
  }
}
