/** The KWV11-C programmable real-time clock. Its count is worked out from the time, so only an overflow costs a timer. */
import * as z from "zod";
import type { Nanoseconds } from "../../core/time.ts";
import type { Wire } from "../../core/wiring.ts";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { register, WHOLE_WORD } from "../../qbus/registers.ts";
import { wireSetting } from "../wires.ts";
import { cycleAt, mainsSetting, timeOfCycle } from "./mains.ts";

const CSR = register("CSR", 0, "Control and status", {
  ST2_FLAG: [0o100000, "clear-only", "Schmitt trigger 2 has fired"],
  INT2: [0o040000, "read-write", "Interrupt when ST2_FLAG sets"],
  ST2_GO: [0o020000, "read-write", "The next ST2 sets GO, and clears this bit"],
  FOR: [0o010000, "clear-only", "Flag overrun: an overflow or ST2 came while its flag was still set"],
  DIO: [0o004000, "read-write", "Disconnect the crystal"],
  MAINT_OSC: [0o002000, "write-only", "One cycle in place of the crystal's"],
  MAINT_ST2: [0o001000, "write-only", "Fire Schmitt trigger 2"],
  MAINT_ST1: [0o000400, "write-only", "Fire Schmitt trigger 1"],
  OVFLO: [0o000200, "clear-only", "The counter has overflowed"],
  INTOV: [0o000100, "read-write", "Interrupt when OVFLO sets"],
  RATE: [0o000070, "read-write", "0 stop, 1 to 5 from 1 MHz down to 100 Hz, 6 ST1, 7 the mains"],
  MODE: [0o000006, "read-write", "0 single interval, 1 repeated interval, 2 event timing, 3 the same from zero"],
  GO: [0o000001, "read-write", "Count. Setting it loads the counter, and clears OVFLO and FOR"],
});
const BPR = register("BPR", 2, "Buffer and preset", {
  COUNT: [0o177777, "read-write", "Minus the interval in modes 0 and 1; the count at the last ST2 in modes 2 and 3"],
});
const { ST2_FLAG, INT2, ST2_GO, FOR, DIO, MAINT_OSC, MAINT_ST2, MAINT_ST1, OVFLO, INTOV, RATE, MODE, GO } = CSR.masks;

const SINGLE_INTERVAL = 0;
const REPEATED_INTERVAL = 1;
const EVENT_TIMING = 2;
const EVENT_TIMING_FROM_ZERO = 3;

const RATE_ST1 = 6;
const RATE_MAINS = 7;
/** The crystal runs at 10 MHz. */
const CRYSTAL_CYCLE: Nanoseconds = 100;
/** How many of its cycles make one count, by rate. */
const DIVISORS: readonly (number | undefined)[] = [undefined, 10, 100, 1000, 10_000, 100_000];
const FULL_COUNT = 0o200000;

const settings = z.strictObject({
  address: addressSetting(0o170420),
  vector: vectorSetting(0o440),
  level: levelSetting(4),
  hertz: mainsSetting,
  st1: wireSetting("that fires Schmitt trigger 1", "st1"),
  st2: wireSetting("that fires Schmitt trigger 2", "st2"),
});
type Settings = z.infer<typeof settings>;

export class Kwv11 extends Board {
  private readonly csr = this.word("csr");
  private readonly bpr = this.word("bpr");
  /** `count` and `divider`, the crystal's cycles since GO, are as they stood at the time `asOf`. */
  private readonly state = this.keep({ count: 0, divider: 0, asOf: 0 });
  private readonly overflowTimer = this.timer("overflow", () => this.settle());
  private readonly overflowWire: Wire;
  private readonly overflowRequest: InterruptLine;
  private readonly triggerRequest: InterruptLine;
  private readonly hertz: number;

  constructor(name: string, bus: Bus, { address, vector, level, hertz, st1, st2 }: Settings) {
    super(name, bus);
    const { wiring } = this.world;
    this.hertz = hertz;
    this.overflowWire = wiring.wire(`${name}.overflow`);
    this.overflowRequest = this.interruptLine("overflow", { vector, level });
    this.triggerRequest = this.interruptLine("st2", { vector: vector + 4, level });
    wiring.wire(st1 ?? `${name}.st1`).listen((high) => high && this.settle(() => this.fireTrigger1()));
    wiring.wire(st2 ?? `${name}.st2`).listen((high) => high && this.settle(() => this.fireTrigger2()));
    this.mapRegisters(address, [
      {
        layout: CSR,
        peek: () => this.csr.value,
        write: (value, lanes) => this.settle(() => this.writeStatus(value, lanes)),
      },
      { layout: BPR, peek: () => this.bpr.value, write: (value) => this.bpr.accept(BPR, value, WHOLE_WORD) },
    ]);
  }

  protected reset(): void {
    this.csr.value = 0;
    this.bpr.value = 0;
    this.state.count = 0;
    this.overflowTimer.cancel();
  }

  /** Brings the count up to the present, makes a change, and works out what follows from it. */
  private settle(change?: () => void): void {
    this.catchUp();
    change?.();
    this.overflowTimer.at(this.nextOverflow());
    this.overflowRequest.follow(this.csr.hasAll(OVFLO | INTOV));
    this.triggerRequest.follow(this.csr.hasAll(ST2_FLAG | INT2));
  }

  private writeStatus(value: number, lanes: number): void {
    const wasRunning = this.csr.has(GO);
    this.csr.accept(CSR, value, lanes);
    if (!wasRunning && this.csr.has(GO)) {
      this.csr.clear(OVFLO | FOR);
      this.go();
    }
    const pulses = value & lanes;
    if (pulses & MAINT_OSC) this.divide(1);
    if (pulses & MAINT_ST1) this.fireTrigger1();
    if (pulses & MAINT_ST2) this.fireTrigger2();
  }

  private go(): void {
    this.csr.set(GO);
    this.state.count = this.csr.field(MODE) < EVENT_TIMING ? this.bpr.value : 0;
    this.state.divider = 0;
    this.state.asOf = this.now;
  }

  private fireTrigger1(): void {
    if (this.csr.field(RATE) === RATE_ST1) this.count(1);
  }

  private fireTrigger2(): void {
    if (!this.csr.has(GO | ST2_GO)) return;
    if (!this.csr.has(GO)) this.go();
    this.csr.clear(ST2_GO);
    this.raise(ST2_FLAG);
    const mode = this.csr.field(MODE);
    if (mode >= EVENT_TIMING) this.bpr.value = this.state.count;
    if (mode === EVENT_TIMING_FROM_ZERO) this.state.count = 0;
    this.signal("st2", { count: this.bpr.value });
  }

  private catchUp(): void {
    const { state, now, hertz } = this;
    const since = state.asOf;
    const cycles = Math.floor((now - since) / CRYSTAL_CYCLE);
    if (this.csr.field(RATE) === RATE_MAINS) {
      state.asOf = now;
      this.count(cycleAt(now, hertz) - cycleAt(since, hertz));
    } else {
      state.asOf += cycles * CRYSTAL_CYCLE;
      if (!this.csr.has(DIO)) this.divide(cycles);
    }
  }

  /** Feeds the crystal's cycles to the chain of decade dividers. */
  private divide(cycles: number): void {
    const divisor = DIVISORS[this.csr.field(RATE)];
    if (divisor === undefined) return;
    const before = this.state.divider;
    this.state.divider += cycles;
    this.count(Math.floor(this.state.divider / divisor) - Math.floor(before / divisor));
  }

  private count(ticks: number): void {
    this.state.count += this.csr.has(GO) ? ticks : 0;
    while (this.state.count >= FULL_COUNT) this.overflow();
  }

  private overflow(): void {
    const mode = this.csr.field(MODE);
    this.state.count -= FULL_COUNT;
    if (mode === REPEATED_INTERVAL) this.state.count += this.bpr.value;
    if (mode === SINGLE_INTERVAL) this.csr.clear(GO);
    this.raise(OVFLO);
    this.signal("overflow");
    this.overflowWire.send();
  }

  private raise(flag: number): void {
    this.csr.set(this.csr.has(flag) ? FOR : flag);
  }

  private nextOverflow(): Nanoseconds {
    if (!this.csr.has(GO)) return Infinity;
    const { count, divider, asOf } = this.state;
    const ticks = FULL_COUNT - count;
    const rate = this.csr.field(RATE);
    if (rate === RATE_MAINS) return timeOfCycle(cycleAt(this.now, this.hertz) + ticks, this.hertz);
    const divisor = DIVISORS[rate];
    if (divisor === undefined || this.csr.has(DIO)) return Infinity;
    return asOf + (ticks * divisor - (divider % divisor)) * CRYSTAL_CYCLE;
  }
}

export const KWV11: BoardType<Settings> = {
  name: "kwv11",
  title: "KWV11-C real-time clock",
  registers: [CSR, BPR],
  settings,
  create: (name, bus, chosen) => new Kwv11(name, bus, chosen),
};
