/** One serial channel with the DL11's four registers: the console, or a quarter of a DLVJ1. */
import * as z from "zod";
import type { Nanoseconds } from "../../core/time.ts";
import { addressSetting, Board, type BoardType, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { LOW_BYTE, register } from "../../qbus/registers.ts";
import { FRAMING_ERROR, OVERRUN, PARITY_ERROR, Uart } from "./uart.ts";

const RCSR = register("RCSR", 0, "Receiver status", {
  DONE: [0o000200, "read-only", "A character waits in RBUF"],
  IE: [0o000100, "read-write", "Interrupt when DONE sets"],
  READER: [0o000001, "write-only", "Step a paper tape reader, which clears DONE"],
});
const RBUF = register("RBUF", 2, "Receiver buffer", {
  ERROR: [0o100000, "read-only", "Any of the three errors"],
  OVERRUN: [OVERRUN, "read-only", "The character before this one was not read in time"],
  FRAMING: [FRAMING_ERROR, "read-only", "No stop bit: a break, or the wrong rate"],
  PARITY: [PARITY_ERROR, "read-only", "Wrong parity"],
  DATA: [0o000377, "read-only", "The character. Reading it clears DONE"],
});
const XCSR = register("XCSR", 4, "Transmitter status", {
  READY: [0o000200, "read-only", "XBUF can take a character"],
  IE: [0o000100, "read-write", "Interrupt when READY sets"],
  BREAK: [0o000001, "read-write", "Hold the line at space"],
});
const XBUF = register("XBUF", 6, "Transmitter buffer", {
  DATA: [0o000377, "write-only", "The character to send"],
});

export const DL11_REGISTERS = [RCSR, RBUF, XCSR, XBUF];

const { DONE, IE, READER } = RCSR.masks;
const { READY, BREAK } = XCSR.masks;
const LEVEL = 4;
const EIGHT_BITS_NO_PARITY = { dataBits: 8, frameBits: 10, oddParity: false };

export interface Dl11Settings {
  readonly address: number;
  readonly vector: number;
  readonly baud: number;
  /** A test plug joins its output to its input. */
  readonly loopback?: boolean;
}

export function receiverInterrupt(channel: string, bus: Bus, vector: number): InterruptLine {
  return bus.interrupts.line(`${channel}.receive`, { vector, level: LEVEL });
}

export class Dl11 extends Board {
  private readonly rcsr = this.word("rcsr");
  private readonly rbuf = this.word("rbuf");
  private readonly xcsr = this.word("xcsr");
  private readonly uart: Uart;
  private readonly transmitRequest: InterruptLine;

  /**
   * Its serial line has the channel's own name.
   * @param receiveRequest Given by a board that ranks it above other channels' requests.
   */
  constructor(
    name: string,
    bus: Bus,
    { address, vector, baud, loopback = false }: Dl11Settings,
    private readonly receiveRequest = receiverInterrupt(name, bus, vector),
  ) {
    super(name, bus);
    const line = this.world.wiring.serialLine(name);
    const host = { received: () => this.latchCharacter(), transmitterReady: () => this.updateInterrupts() };
    this.uart = new Uart(`${name}.uart`, bus, line, { ...EIGHT_BITS_NO_PARITY, baud }, host);
    this.uart.loop(loopback);
    this.transmitRequest = this.interruptLine("transmit", { vector: vector + 4, level: LEVEL });
    this.mapRegisters(address, [
      {
        layout: RCSR,
        peek: () => this.receiverStatus(),
        read: () => this.pollReceiver(),
        isRepeatable: true,
        write: (value, lanes) => this.writeReceiverStatus(value, lanes),
      },
      { layout: RBUF, peek: () => this.rbuf.value, read: () => this.readCharacter() },
      {
        layout: XCSR,
        peek: () => this.xcsr.value | (this.uart.canSend ? READY : 0),
        write: (value, lanes) => this.writeTransmitterStatus(value, lanes),
      },
      { layout: XBUF, peek: () => 0, write: (value, lanes) => this.writeCharacter(value, lanes) },
    ]);
  }

  /** A fault: see `Uart.injectOverrun`. */
  injectOverrun(duration: Nanoseconds = 0): void {
    this.uart.injectOverrun(duration);
  }

  protected reset(): void {
    this.rcsr.value = 0;
    this.xcsr.value = 0;
    this.rbuf.value &= RBUF.masks.DATA;
    this.uart.reset();
  }

  private latchCharacter(): void {
    this.rbuf.value = this.uart.peek();
    this.rbuf.assign(RBUF.masks.ERROR, this.rbuf.has(OVERRUN | FRAMING_ERROR | PARITY_ERROR));
    this.updateInterrupts();
  }

  private receiverStatus(): number {
    return this.rcsr.value | (this.uart.hasCharacter ? DONE : 0);
  }

  private pollReceiver(): number {
    this.uart.invite();
    return this.receiverStatus();
  }

  private readCharacter(): number {
    this.uart.invite();
    this.uart.take();
    this.updateInterrupts();
    return this.rbuf.value;
  }

  private writeCharacter(value: number, lanes: number): void {
    if (lanes & LOW_BYTE) this.uart.send(value);
    this.updateInterrupts();
  }

  private writeReceiverStatus(value: number, lanes: number): void {
    this.rcsr.accept(RCSR, value, lanes);
    if (value & lanes & READER) this.uart.discard();
    if (this.rcsr.has(IE)) this.uart.invite();
    this.updateInterrupts();
  }

  private writeTransmitterStatus(value: number, lanes: number): void {
    this.xcsr.accept(XCSR, value, lanes);
    this.uart.sendBreak(this.xcsr.has(BREAK));
    this.updateInterrupts();
  }

  private updateInterrupts(): void {
    this.receiveRequest.follow(this.rcsr.has(IE) && this.uart.hasCharacter);
    this.transmitRequest.follow(this.xcsr.has(IE) && this.uart.canSend);
  }
}

/** Where the processor's microcode, and every operating system, looks for the console. */
export const CONSOLE_WIRING = { address: 0o177560, vector: 0o60 };

export const baudSetting = z.number().min(50).max(1_000_000);

export const CONSOLE: BoardType<Dl11Settings> = {
  name: "console",
  title: "Console serial line (DL11)",
  registers: DL11_REGISTERS,
  settings: z.strictObject({
    address: addressSetting(CONSOLE_WIRING.address),
    vector: vectorSetting(CONSOLE_WIRING.vector),
    baud: baudSetting.default(9600).describe("Its rate, in bits a second"),
  }),
  create: (name, bus, settings) => new Dl11(name, bus, settings),
};
