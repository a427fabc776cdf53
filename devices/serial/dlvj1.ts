/** The DLVJ1, also sold as the DLV11-J: four DL11 channels on one board. */
import * as z from "zod";
import { addressSetting, Board, type BoardType, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import { baudSetting, CONSOLE_WIRING, DL11_REGISTERS, Dl11, receiverInterrupt } from "./dl11.ts";

const CHANNELS = [0, 1, 2, 3];
const CONSOLE_CHANNEL = 3;
/** The channels' registers, and their vectors, lie this far apart. */
const STRIDE = 0o10;

const settings = z.strictObject({
  address: addressSetting(0o176500),
  vector: vectorSetting(0o300),
  baud: z
    .union([baudSetting, z.array(baudSetting).length(CHANNELS.length)], {
      error: "it must be a rate from 50 to 1000000, or a list of four such rates",
    })
    .default(9600)
    .describe("The rate of all four channels in bits a second, or a list of four rates"),
  console: z.boolean().default(false).describe("Whether channel 3 is the console, in place of a console board"),
  loopback: z.boolean().default(false).describe("Whether each channel but the console has a test plug that echoes it"),
});
type Settings = z.infer<typeof settings>;

export class Dlvj1 extends Board {
  readonly channels: readonly Dl11[];

  constructor(name: string, bus: Bus, { address, vector, baud: rates, console, loopback }: Settings) {
    super(name, bus);
    const plans = CHANNELS.map((channel) => {
      const baud = Array.isArray(rates) ? rates[channel] : rates;
      if (console && channel === CONSOLE_CHANNEL) return { name: "console", ...CONSOLE_WIRING, baud };
      const offset = channel * STRIDE;
      return { name: `${name}.${channel}`, address: address + offset, vector: vector + offset, baud, loopback };
    });
    // Every receiver outranks every transmitter.
    const receivers = plans.map((plan) => receiverInterrupt(plan.name, bus, plan.vector));
    this.channels = plans.map((plan, channel) => new Dl11(plan.name, bus, plan, receivers[channel]));
  }

  /** Each channel hears INIT for itself. */
  protected reset(): void {}
}

export const DLVJ1: BoardType<Settings> = {
  name: "dlvj1",
  title: "DLVJ1 four serial channels",
  registers: DL11_REGISTERS,
  settings,
  create: (name, bus, chosen) => new Dlvj1(name, bus, chosen),
};
