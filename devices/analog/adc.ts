/** FASDIG's 16-channel, 12-bit A/D converter. The paper names no model, so the registers are a Data Translation board's. */
import * as z from "zod";
import { MICROSECOND, type Nanoseconds } from "../../core/time.ts";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { register, WHOLE_WORD } from "../../qbus/registers.ts";
import { wireSetting } from "../wires.ts";

const CSR = register("CSR", 0, "Control and status", {
  ERROR: [0o100000, "clear-only", "A start came during a conversion, or a result was not read in time"],
  INCREMENT: [0o040000, "read-write", "Step to the next channel after each conversion"],
  CHANNEL: [0o007400, "read-write", "The channel to convert"],
  DONE: [0o000200, "read-only", "A result waits in DATA"],
  IE: [0o000100, "read-write", "Interrupt when DONE sets"],
  CLOCK: [0o000040, "read-write", "Let the clock wire start a conversion"],
  EXTERNAL: [0o000020, "read-write", "Let the trigger wire start a conversion"],
  START: [0o000001, "write-only", "Start a conversion"],
});
const DATA = register("DATA", 2, "Result", {
  CODE: [0o177777, "read-only", "-2048 to 2047 on a bipolar range, otherwise 0 to 4095. Reading it clears DONE"],
});
const { ERROR, INCREMENT, CHANNEL, DONE, IE, CLOCK, EXTERNAL, START } = CSR.masks;

export const CONVERSION_TIME = 25 * MICROSECOND;
const STEPS = 0o10000;

/** The lowest and highest voltage of each range. */
const RANGES = { "+-10V": [-10, 10], "+-5V": [-5, 5], "0-10V": [0, 10], "0-5V": [0, 5] } as const;

const settings = z.strictObject({
  address: addressSetting(0o170400),
  vector: vectorSetting(0o400),
  level: levelSetting(4),
  range: z.enum(["+-10V", "+-5V", "0-10V", "0-5V"]).default("+-10V").describe("The range of its inputs"),
  clock: wireSetting("that starts a conversion when CLOCK is set", "clock"),
  trigger: wireSetting("that starts a conversion when EXTERNAL is set", "trigger"),
});
type Settings = z.infer<typeof settings>;

/** The result for the middle of a board's range, given its settings. */
export function middleCodeOf(chosen: unknown): number {
  return RANGES[(chosen as Settings).range][0] < 0 ? 0 : STEPS / 2;
}

/** The voltage on a channel at a guest time. */
export type AnalogInput = (channel: number, time: Nanoseconds) => number;

export class Adc extends Board {
  /** What is plugged into the board. It is asked as each conversion starts. */
  input: AnalogInput = () => 0;
  readonly voltsPerStep: number;
  readonly lowestCode: number;
  private readonly csr = this.word("csr");
  private readonly data = this.word("data");
  private readonly state = this.keep({ heldCode: 0 });
  private readonly conversion = this.timer("conversion", () => this.finishConversion());
  private readonly request: InterruptLine;

  constructor(name: string, bus: Bus, { address, vector, level, range, clock, trigger }: Settings) {
    super(name, bus);
    const [lowest, highest] = RANGES[range];
    this.voltsPerStep = (highest - lowest) / STEPS;
    this.lowestCode = lowest / this.voltsPerStep;
    this.request = this.interruptLine("done", { vector, level });
    this.startOn(clock ?? `${name}.clock`, CLOCK);
    this.startOn(trigger ?? `${name}.trigger`, EXTERNAL);
    this.mapRegisters(address, [
      { layout: CSR, peek: () => this.csr.value, write: (value, lanes) => this.writeStatus(value, lanes) },
      { layout: DATA, peek: () => this.data.value, read: () => this.readResult() },
    ]);
  }

  protected reset(): void {
    this.csr.value = 0;
    this.conversion.cancel();
  }

  private startOn(wire: string, enable: number): void {
    this.world.wiring.wire(wire).listen((high) => {
      if (high && this.csr.has(enable)) this.startConversion();
    });
  }

  private writeStatus(value: number, lanes: number): void {
    this.csr.accept(CSR, value, lanes);
    if (value & lanes & START) this.startConversion();
    this.updateInterrupt();
  }

  private startConversion(): void {
    if (this.conversion.isSet) {
      this.csr.set(ERROR);
      return;
    }
    const code = Math.round(this.input(this.csr.field(CHANNEL), this.now) / this.voltsPerStep);
    this.state.heldCode = Math.min(Math.max(code, this.lowestCode), this.lowestCode + STEPS - 1) & WHOLE_WORD;
    this.conversion.after(CONVERSION_TIME);
  }

  private finishConversion(): void {
    const { csr } = this;
    csr.set(csr.has(DONE) ? ERROR : DONE);
    this.data.value = this.state.heldCode;
    if (csr.has(INCREMENT)) csr.setField(CHANNEL, csr.field(CHANNEL) + 1);
    this.updateInterrupt();
  }

  private readResult(): number {
    this.csr.clear(DONE);
    this.updateInterrupt();
    return this.data.value;
  }

  private updateInterrupt(): void {
    this.request.follow(this.csr.hasAll(DONE | IE));
  }
}

export const ADC: BoardType<Settings> = {
  name: "adc",
  title: "16-channel A/D converter",
  registers: [CSR, DATA],
  settings,
  create: (name, bus, chosen) => new Adc(name, bus, chosen),
};
