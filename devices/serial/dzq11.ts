/** The DZQ11 multiplexer: four serial lines, a silo that their receivers share, and a scanner for their transmitters. */
import * as z from "zod";
import type { Nanoseconds } from "../../core/time.ts";
import type { Wire } from "../../core/wiring.ts";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { extract, HIGH_BYTE, LOW_BYTE, place } from "../../qbus/registers.ts";
import { CSR, formatOf, LPR, MSR, RBUF, TCR, TDR } from "./dzq11-registers.ts";
import { Uart } from "./uart.ts";

const { TRDY, TIE, SA, SAE, TLINE, RDONE, RIE, MSE, CLR, MAINT } = CSR.masks;
const { DTR, ENABLE } = TCR.masks;
const { CARRIER, RING } = MSR.masks;

const LINES = [0, 1, 2, 3];
const SILO_SIZE = 64;
const ALARM_LEVEL = 16;

const settings = z.strictObject({
  address: addressSetting(0o160100),
  vector: vectorSetting(0o300),
  level: levelSetting(4),
  carrier: z.boolean().default(true).describe("Whether each line has carrier until its wire says otherwise"),
});
type Settings = z.infer<typeof settings>;

export class Dzq11 extends Board {
  private readonly csr = this.word("csr");
  private readonly tcr = this.word("tcr");
  private readonly msr = this.word("msr");
  private readonly silo = this.keep({ words: new Uint16Array(SILO_SIZE), oldest: 0, count: 0, sinceRead: 0 }, "silo");
  private readonly uarts = LINES.map((line) => this.buildUart(line));
  private readonly dtrWires: readonly Wire[];
  private readonly receiveRequest: InterruptLine;
  private readonly transmitRequest: InterruptLine;

  constructor(name: string, bus: Bus, { address, vector, level, carrier }: Settings) {
    super(name, bus);
    const { wiring } = this.world;
    this.receiveRequest = this.interruptLine("receive", { vector, level });
    this.transmitRequest = this.interruptLine("transmit", { vector: vector + 4, level });
    this.dtrWires = LINES.map((line) => wiring.wire(`${name}.dtr${line}`));
    this.msr.assign(CARRIER, carrier);
    for (const line of LINES) {
      wiring.wire(`${name}.carrier${line}`).listen((on) => this.msr.assign(place(1 << line, CARRIER), on !== 0));
      wiring.wire(`${name}.ring${line}`).listen((on) => this.msr.assign(place(1 << line, RING), on !== 0));
    }
    this.mapRegisters(address, [
      { layout: CSR, peek: () => this.csr.value, write: (value, lanes) => this.writeStatus(value, lanes) },
      { layout: RBUF, only: "read", peek: () => this.oldestCharacter(), read: () => this.readCharacter() },
      { layout: LPR, only: "write", peek: () => 0, write: (value) => this.writeParameters(value) },
      { layout: TCR, peek: () => this.tcr.value, write: (value, lanes) => this.writeControl(value, lanes) },
      { layout: MSR, only: "read", peek: () => this.msr.value },
      { layout: TDR, only: "write", peek: () => 0, write: (value, lanes) => this.writeData(value, lanes) },
    ]);
  }

  /** A fault, on one line or on all: see `Uart.injectOverrun`. */
  injectOverrun(duration: Nanoseconds = 0, line?: number): void {
    for (const each of line === undefined ? LINES : [line]) this.uarts[each].injectOverrun(duration);
  }

  protected reset(): void {
    this.clear();
    this.writeControl(0, HIGH_BYTE);
  }

  private buildUart(line: number): Uart {
    const name = `${this.name}.${line}`;
    const host = { received: () => this.fillSilo(line), transmitterReady: () => this.scanTransmitters() };
    const uart = new Uart(name, this.bus, this.world.wiring.serialLine(name), formatOf(0), host);
    uart.enableReceiver(false);
    return uart;
  }

  private clear(): void {
    this.csr.value = 0;
    this.tcr.clear(ENABLE);
    Object.assign(this.silo, { count: 0, sinceRead: 0 });
    for (const uart of this.uarts) {
      uart.reset();
      uart.loop(false);
      uart.enableReceiver(false);
    }
  }

  private writeStatus(value: number, lanes: number): void {
    this.csr.accept(CSR, value, lanes);
    if (value & lanes & CLR) this.clear();
    for (const uart of this.uarts) uart.loop(this.csr.has(MAINT));
    for (const line of LINES) this.fillSilo(line);
    this.updateReceiver();
    this.scanTransmitters();
  }

  private writeParameters(parameters: number): void {
    const uart = this.uarts[extract(parameters, LPR.masks.LINE)];
    uart.configure(formatOf(parameters));
    uart.enableReceiver((parameters & LPR.masks.RXON) !== 0);
    if (parameters & LPR.masks.RXON) uart.invite();
  }

  private writeControl(value: number, lanes: number): void {
    const before = this.tcr.field(DTR);
    this.tcr.accept(TCR, value, lanes);
    const after = this.tcr.field(DTR);
    for (const line of LINES) {
      if ((before ^ after) & (1 << line)) this.dtrWires[line].send((after >> line) & 1);
    }
    this.scanTransmitters();
  }

  private writeData(value: number, lanes: number): void {
    if (lanes & HIGH_BYTE) {
      const breaks = extract(value, TDR.masks.BREAK);
      for (const line of LINES) this.uarts[line].sendBreak((breaks & (1 << line)) !== 0);
    }
    if (lanes & LOW_BYTE && this.csr.has(TRDY)) {
      this.uarts[this.csr.field(TLINE)].send(value);
      this.scanTransmitters();
    }
  }

  /** While the silo is full a character stays in its receiver, where the next one overruns it. */
  private fillSilo(line: number): void {
    const { silo } = this;
    const uart = this.uarts[line];
    if (!uart.hasCharacter || silo.count === SILO_SIZE || !this.csr.has(MSE)) return;
    silo.words[(silo.oldest + silo.count) % SILO_SIZE] = uart.take() | place(line, RBUF.masks.LINE);
    silo.count++;
    silo.sinceRead++;
    this.updateReceiver();
  }

  private oldestCharacter(): number {
    const { words, oldest, count } = this.silo;
    return count > 0 ? words[oldest] | RBUF.masks.VALID : 0;
  }

  private readCharacter(): number {
    const { silo } = this;
    const word = this.oldestCharacter();
    if (silo.count === 0) return word;
    const wasFull = silo.count === SILO_SIZE;
    silo.oldest = (silo.oldest + 1) % SILO_SIZE;
    silo.count--;
    silo.sinceRead = 0;
    // RDONE drops while the next character falls through the silo, so each makes a request of its own.
    this.receiveRequest.follow(false);
    if (wasFull) for (const line of LINES) this.fillSilo(line);
    this.updateReceiver();
    return word;
  }

  private updateReceiver(): void {
    const { csr, silo } = this;
    csr.assign(RDONE, silo.count > 0);
    csr.assign(SA, csr.has(SAE) && silo.sinceRead >= ALARM_LEVEL);
    this.receiveRequest.follow(csr.has(RIE) && csr.has(csr.has(SAE) ? SA : RDONE));
  }

  /** The scanner stays at a line until it is given a character or disabled. Then the highest line that is ready wins. */
  private scanTransmitters(): void {
    const { csr } = this;
    if (!csr.has(TRDY) || !this.wantsCharacter(csr.field(TLINE))) {
      this.transmitRequest.follow(false);
      const line = LINES.findLast((each) => this.wantsCharacter(each));
      csr.assign(TRDY, line !== undefined);
      csr.setField(TLINE, line ?? 0);
    }
    this.transmitRequest.follow(csr.hasAll(TRDY | TIE));
  }

  private wantsCharacter(line: number): boolean {
    return this.csr.has(MSE) && this.tcr.has(1 << line) && this.uarts[line].canSend;
  }
}

export const DZQ11: BoardType<Settings> = {
  name: "dzq11",
  title: "DZQ11 four-line multiplexer",
  registers: [CSR, RBUF, LPR, TCR, MSR, TDR],
  settings,
  create: (name, bus, chosen) => new Dzq11(name, bus, chosen),
};
