/** The receiver and transmitter chip of DEC's serial boards. Each direction has a buffer and a shift register. */
import { Part } from "../../core/part.ts";
import type { SerialLine, SerialReceiver } from "../../core/serial-line.ts";
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import type { Bus } from "../../qbus/bus.ts";
import { type Keyboard, Typist } from "./typist.ts";

/** Every board shows the chip's error flags in the same bits, above the character. */
export const OVERRUN = 0o040000;
export const FRAMING_ERROR = 0o020000;
export const PARITY_ERROR = 0o010000;

const EMPTY = -1;
/** A receiver samples the middle of each bit, so over ten bits it forgives this much difference in rate. */
const RATE_TOLERANCE = 0.045;
const CLOCKS_PER_BIT = 16;

export interface LineFormat {
  readonly baud: number;
  readonly dataBits: number;
  /** With the start, parity and stop bits. */
  readonly frameBits: number;
  readonly oddParity: boolean;
}

/** The board around the chip. */
export interface UartHost {
  /** There is a character to `take`. */
  received(): void;
  /** The transmit buffer has room again. */
  transmitterReady(): void;
}

export class Uart extends Part implements SerialReceiver, Keyboard {
  private readonly format: LineFormat;
  private readonly receiver = this.keep(
    { on: true, buffer: EMPTY, typed: false, deafUntil: -1, mustLoseOne: false, hasLost: false },
    "receiver",
  );
  private readonly transmitter = this.keep(
    { buffer: EMPTY, shifting: EMPTY, looped: false, breaking: false },
    "transmitter",
  );
  private readonly shift = this.timer("shift", () => this.shiftNext());
  private readonly breakSeen = this.timer("break", () => this.loopBackBreak());
  private readonly typist: Typist;

  constructor(
    name: string,
    bus: Bus,
    private readonly line: SerialLine,
    format: LineFormat,
    private readonly host: UartHost,
  ) {
    super(name, bus.world);
    this.format = this.keep({ ...format }, "format");
    this.typist = new Typist(`${name}.typist`, bus, line, this);
    line.receiver = this;
  }

  get characterTime(): Nanoseconds {
    return Math.round((this.format.frameBits * SECOND) / this.format.baud);
  }

  configure(format: LineFormat): void {
    Object.assign(this.format, format);
  }

  reset(): void {
    this.discard();
    Object.assign(this.transmitter, { buffer: EMPTY, shifting: EMPTY, breaking: false });
    this.shift.cancel();
    this.breakSeen.cancel();
  }

  get hasCharacter(): boolean {
    return this.receiver.buffer !== EMPTY;
  }

  get hasRoom(): boolean {
    return this.receiver.on && !this.hasCharacter && !this.transmitter.looped;
  }

  enableReceiver(on: boolean): void {
    this.receiver.on = on;
    this.typist.resume();
  }

  /** The program has shown that it wants input. Typing waits for this, so that a system's start-up cannot eat it. */
  invite(): void {
    this.typist.invite();
  }

  /** The received character, with its error flags. */
  peek(): number {
    return this.receiver.buffer;
  }

  take(): number {
    const { buffer } = this.receiver;
    this.receiver.buffer = EMPTY;
    this.receiver.typed = false;
    this.typist.resume();
    return buffer;
  }

  /** Forgets the received character, unless it was typed: typing is never lost. */
  discard(): void {
    if (!this.receiver.typed) this.take();
  }

  receive(character: number, baud: number): void {
    if (this.transmitter.looped) return;
    const wrongRate = Math.abs(baud - this.format.baud) > RATE_TOLERANCE * this.format.baud;
    this.assemble(this.dataOf(character) | (wrongRate ? FRAMING_ERROR : 0), false);
  }

  typedInputWaits(): void {
    this.typist.resume();
  }

  press(character: number): void {
    this.assemble(this.dataOf(character), true);
  }

  /** A fault: the next character is lost, with all that arrive within `duration`, and the one after shows an overrun. */
  injectOverrun(duration: Nanoseconds): void {
    this.receiver.mustLoseOne = true;
    this.receiver.deafUntil = Math.max(this.receiver.deafUntil, this.now + duration);
  }

  get canSend(): boolean {
    return this.transmitter.buffer === EMPTY;
  }

  /** The far end has the character at once, so that a program's last words are seen though it halts. */
  send(character: number): void {
    const { transmitter, format } = this;
    transmitter.buffer = this.dataOf(character);
    if (!this.shift.isSet) this.shift.after(SECOND / (format.baud * CLOCKS_PER_BIT));
    this.typist.see(character, this.shift.due + this.characterTime);
    if (!transmitter.looped && !transmitter.breaking) this.line.output(transmitter.buffer);
  }

  /** Joins the transmitter to the receiver, and cuts both off from the line. */
  loop(looped: boolean): void {
    this.transmitter.looped = looped;
    this.typist.resume();
  }

  /** Holds the line at space, which a receiver takes for one null without a stop bit. */
  sendBreak(breaking: boolean): void {
    if (breaking === this.transmitter.breaking) return;
    this.transmitter.breaking = breaking;
    if (breaking) this.breakSeen.after(this.characterTime);
    else this.breakSeen.cancel();
  }

  private dataOf(character: number): number {
    return character & ((1 << this.format.dataBits) - 1);
  }

  private assemble(word: number, typed: boolean): void {
    const { receiver } = this;
    if (!receiver.on) return;
    if (receiver.mustLoseOne || this.now < receiver.deafUntil) {
      receiver.mustLoseOne = false;
      receiver.hasLost = true;
      return;
    }
    const overrun = receiver.hasLost || this.hasCharacter;
    if (overrun) this.signal("overrun");
    receiver.buffer = overrun ? word | OVERRUN : word;
    receiver.hasLost = false;
    receiver.typed = typed;
    this.host.received();
  }

  private shiftNext(): void {
    const { transmitter } = this;
    if (transmitter.shifting !== EMPTY && !transmitter.breaking) this.loopBack(transmitter.shifting);
    transmitter.shifting = transmitter.buffer;
    if (transmitter.shifting === EMPTY) return;
    transmitter.buffer = EMPTY;
    this.shift.after(this.characterTime);
    this.host.transmitterReady();
  }

  /** A break's parity bit is a space like the rest, which is wrong if parity is odd. */
  private loopBackBreak(): void {
    this.loopBack(FRAMING_ERROR | (this.format.oddParity ? PARITY_ERROR : 0));
  }

  private loopBack(word: number): void {
    if (this.transmitter.looped) this.assemble(word, false);
  }
}
