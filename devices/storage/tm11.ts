/** The TM11 tape controller, with one drive at 75 inches a second. */
import { MICROSECOND, MILLISECOND } from "../../core/time.ts";
import type { Bus } from "../../qbus/bus.ts";
import { register, WHOLE_WORD } from "../../qbus/registers.ts";
import { plainRegister } from "./plain-register.ts";
import { TapeController, type TapeSettings } from "./tape-controller.ts";
import type { MemoryArea, Outcome, TransportDesign } from "./tape-transport.ts";

const MTS = register("MTS", 0, "Status", {
  ILC: [0o100000, "read-only", "Illegal command"],
  EOF: [0o040000, "read-only", "A tape mark passed"],
  PAE: [0o010000, "read-only", "Parity error"],
  EOT: [0o002000, "read-only", "The tape is past its end marker"],
  RLE: [0o001000, "read-only", "The record was longer than the count"],
  BTE: [0o000400, "read-only", "Bad or blank tape"],
  NXM: [0o000200, "read-only", "Memory did not answer"],
  SELR: [0o000100, "read-only", "The selected drive is on line"],
  BOT: [0o000040, "read-only", "The tape is at its load point"],
  WRL: [0o000004, "read-only", "The tape is write-locked"],
  RWS: [0o000002, "read-only", "The tape is rewinding"],
  TUR: [0o000001, "read-only", "The drive is at rest and ready"],
});

const MTC = register("MTC", 2, "Command", {
  ERR: [0o100000, "read-only", "One of bits 15:7 of MTS is set"],
  DENSITY: [0o060000, "read-write", "Has no effect on this drive"],
  PCLR: [0o010000, "write-only", "Initialises the controller"],
  PEVN: [0o004000, "read-write", "Even parity; has no effect on this drive"],
  UNIT: [0o003400, "read-write", "The drive; only 0 is there"],
  READY: [0o000200, "read-only", "The controller is ready"],
  IE: [0o000100, "read-write", "Interrupt when ready, and when a rewind ends"],
  ADDRESS_HIGH: [0o000060, "read-write", "Bits 17:16 of the address"],
  FUNCTION: [
    0o000016,
    "read-write",
    "Unload, read, write, write mark, space forward, space back, erase and write, rewind",
  ],
  GO: [0o000001, "write-only", "Starts the function"],
});

const MTBRC = register("MTBRC", 4, "Byte or record count", { COUNT: [0o177777, "read-write", "Minus the count"] });
const MTCMA = register("MTCMA", 6, "Memory address", { ADDRESS: [0o177777, "read-write", "Bits 15:0"] });
const MTD = register("MTD", 0o10, "Data buffer", { DATA: [0o000377, "read-write", "Holds what is written to it"] });
const MTRD = register("MTRD", 0o12, "Drive's read lines", { TIMER: [0o100000, "read-only", "A 10 kHz square wave"] });

export const TM11_REGISTERS = [MTS, MTC, MTBRC, MTCMA, MTD, MTRD];

const { ILC, EOF, PAE, EOT, RLE, BTE, NXM, SELR, BOT, WRL, RWS, TUR } = MTS.masks;
const { ERR, PCLR, UNIT, READY, IE, ADDRESS_HIGH, FUNCTION, GO } = MTC.masks;
const ERRORS = ILC | EOF | PAE | EOT | RLE | BTE | NXM;

const FUNCTIONS = [
  "unload",
  "read",
  "write",
  "write mark",
  "space forward",
  "space back",
  "erase and write",
  "rewind",
] as const;
type TapeFunction = (typeof FUNCTIONS)[number];

/** Each record costs 11.567 ms besides its bytes (FASDIG report, table 1). */
const DRIVE: TransportDesign = {
  inchesPerSecond: 75,
  startTime: 6 * MILLISECOND,
  stopTime: 5_567 * MICROSECOND,
  burstBytes: 16,
  addressBits: 18,
};

/** For a function that ends without waiting for the tape. */
const REPLY_TIME = 10 * MICROSECOND;
const TIMER_HALF_PERIOD = 50 * MICROSECOND;

export class Tm11 extends TapeController {
  private readonly errors = this.word("errors");
  private readonly command = this.word("command");
  private readonly count = this.word("count");
  private readonly address = this.word("address");
  private readonly data = this.word("data");
  private readonly state = this.keep({ function: "read" as TapeFunction | "erase" });
  private readonly replying = this.timer("replying", () => this.becomeReady());
  private readonly rewinding = this.timer("rewinding", () => this.endRewind());

  constructor(name: string, bus: Bus, settings: TapeSettings) {
    super(name, bus, settings, DRIVE);
    this.mapRegisters(settings.address, [
      { layout: MTS, peek: () => this.peekStatus() },
      {
        layout: MTC,
        peek: () => this.command.value | (this.peekStatus() & ERRORS ? ERR : 0),
        write: (value, lanes) => this.writeCommand(value, lanes),
      },
      plainRegister(MTBRC, this.count),
      plainRegister(MTCMA, this.address),
      plainRegister(MTD, this.data),
      {
        layout: MTRD,
        followsTime: true,
        peek: () => (Math.floor(this.now / TIMER_HALF_PERIOD) % 2) * MTRD.masks.TIMER,
      },
    ]);
    this.reset();
  }

  /** The tape stays where it is, and a rewind goes on. */
  protected reset(): void {
    this.transport.halt();
    this.replying.cancel();
    for (const word of [this.errors, this.count, this.address, this.data]) word.value = 0;
    this.command.value = READY;
    this.updateInterrupt();
  }

  private get hasDrive(): boolean {
    return !this.command.has(UNIT) && this.transport.isOnline;
  }

  private peekStatus(): number {
    const { transport } = this;
    if (!this.hasDrive) return this.errors.value;
    const status = this.errors.value | SELR | (transport.isWriteLocked ? WRL : 0);
    if (this.rewinding.isSet) return status | RWS;
    const place = (transport.isAtLoadPoint ? BOT : 0) | (transport.isPastEndMarker ? EOT : 0);
    return status | place | (this.command.has(READY) ? TUR : 0);
  }

  private writeCommand(value: number, lanes: number): void {
    if (value & PCLR) {
      this.reset();
    } else if (!this.command.has(READY)) {
      this.errors.set(ILC);
    } else {
      this.command.accept(MTC, value, lanes);
      if (value & GO) this.go();
      this.updateInterrupt();
    }
  }

  private go(): void {
    const chosen = FUNCTIONS[this.command.field(FUNCTION)];
    this.errors.value = 0;
    this.command.clear(READY);
    this.signal("command", { name: chosen });
    if (!this.hasDrive || (chosen.includes("write") && this.transport.isWriteLocked)) {
      this.errors.set(ILC);
      this.replying.after(REPLY_TIME);
    } else {
      this.perform(chosen === "erase and write" ? "erase" : chosen);
    }
  }

  private perform(chosen: TapeFunction | "erase"): void {
    const { transport } = this;
    this.state.function = chosen;
    if (chosen === "read") transport.read("forward", this.memoryArea());
    else if (chosen === "write") transport.write(this.memoryArea());
    else if (chosen === "write mark") transport.writeMark();
    else if (chosen === "erase") transport.erase();
    else if (chosen === "space forward") transport.space("forward");
    else if (chosen === "space back") transport.space("reverse");
    else this.rewind(chosen === "unload");
  }

  /** The controller is free as soon as the drive has taken the order. */
  private rewind(unloads: boolean): void {
    const { transport } = this;
    if (unloads) transport.unload();
    else transport.rewind();
    if (transport.rewindEnds > this.now) this.rewinding.at(transport.rewindEnds);
    this.replying.after(REPLY_TIME);
  }

  private endRewind(): void {
    if (this.hasDrive && this.command.hasAll(READY | IE)) this.interrupt.request();
  }

  private memoryArea(): MemoryArea {
    return {
      address: (this.command.field(ADDRESS_HIGH) << 16) | this.address.value,
      bytes: 0x10000 - this.count.value,
    };
  }

  protected tapeStopped(outcome: Outcome): void {
    const { passed } = outcome;
    const chosen = this.state.function;
    const isSpacing = chosen.startsWith("space");
    if (passed === "mark") this.errors.set(EOF);
    if (passed === "blank tape" || passed === "damage") this.errors.set(BTE);
    if (!isSpacing) this.endTransfer(outcome);
    else if (passed === "record" || passed === "mark") this.count.value = (this.count.value + 1) & WHOLE_WORD;

    if (chosen === "erase") this.perform("write");
    else if (isSpacing && passed === "record" && this.count.value !== 0) this.perform(chosen);
    else this.becomeReady();
  }

  private endTransfer({ length, moved, bad, memoryTimedOut }: Outcome): void {
    const { address, bytes } = this.memoryArea();
    if (length > bytes) this.errors.set(RLE);
    if (bad) this.errors.set(PAE);
    if (memoryTimedOut) this.errors.set(NXM);
    this.count.value = (this.count.value + moved) & WHOLE_WORD;
    this.address.value = (address + moved) & WHOLE_WORD;
    this.command.setField(ADDRESS_HIGH, (address + moved) >> 16);
  }

  private becomeReady(): void {
    this.command.set(READY);
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    this.interrupt.follow(this.command.hasAll(READY | IE));
  }
}
