/** The AAV11-C: four 12-bit D/A converters, each of which sends its voltage on a wire. */
import * as z from "zod";
import { addressSetting, Board, type BoardType } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import { register, WHOLE_WORD } from "../../qbus/registers.ts";

const DACS = ["A", "B", "C", "D"].map((letter, channel) =>
  register(`DAC${letter}`, 2 * channel, `Holding register of channel ${channel}`, {
    CODE: [0o007777, "read-write", "Complementary offset binary: 0 is the highest voltage, 3777 none, 7777 the lowest"],
  }),
);

const ZERO_CODE = 0o3777;
const VOLTS_PER_STEP = 20 / 0o10000;

const settings = z.strictObject({ address: addressSetting(0o170440) });
type Settings = z.infer<typeof settings>;

export class Aav11 extends Board {
  private readonly channels = DACS.map((layout, channel) => ({
    layout,
    code: this.word(`dac${channel}`),
    wire: this.world.wiring.wire(`${this.name}.${channel}`),
  }));

  constructor(name: string, bus: Bus, { address }: Settings) {
    super(name, bus);
    this.mapRegisters(
      address,
      this.channels.map(({ layout, code }, channel) => ({
        layout,
        peek: () => code.value,
        write: (value, lanes) => this.load(channel, value, lanes),
      })),
    );
  }

  /** The board inverts, so a program negates each sample first (CDTSN report, A.1). */
  volts(channel: number): number {
    return (ZERO_CODE - this.channels[channel].code.value) * VOLTS_PER_STEP;
  }

  protected reset(): void {
    for (const [channel, { code }] of this.channels.entries()) {
      if (code.value !== 0) this.load(channel, 0, WHOLE_WORD);
    }
  }

  private load(channel: number, value: number, lanes: number): void {
    const { layout, code, wire } = this.channels[channel];
    code.accept(layout, value, lanes);
    wire.send(this.volts(channel));
  }
}

export const AAV11: BoardType<Settings> = {
  name: "aav11",
  title: "AAV11-C four-channel D/A converter",
  registers: DACS,
  settings,
  create: (name, bus, chosen) => new Aav11(name, bus, chosen),
};
