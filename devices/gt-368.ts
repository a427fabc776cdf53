/** The Grant Technology GT-368: four 16-bit parallel ports, which latch the time of year (DTI-11B guide, 2.6). */
import * as z from "zod";
import { addressSetting, Board, type BoardType } from "../qbus/board.ts";
import type { Bus } from "../qbus/bus.ts";
import type { RegisterBinding } from "../qbus/io-page.ts";
import { HIGH_BYTE, LOW_BYTE, merge, type RegisterLayout, register } from "../qbus/registers.ts";

/** The guide's figure is lost, so the places of the direction bits are our choice. */
function controlRegister(offset: number, first: number): RegisterLayout {
  return register(`CSR${first}${first + 1}`, offset, `Directions of ports ${first} and ${first + 1}`, {
    [`LBDIR${first}`]: [0o000001, "read-write", `Port ${first}'s low byte is an output`],
    [`HBDIR${first}`]: [0o000002, "read-write", `Port ${first}'s high byte is an output`],
    [`LBDIR${first + 1}`]: [0o000400, "read-write", `Port ${first + 1}'s low byte is an output`],
    [`HBDIR${first + 1}`]: [0o001000, "read-write", `Port ${first + 1}'s high byte is an output`],
  });
}

const CONTROLS = [controlRegister(0, 0), controlRegister(6, 2)];

const PORTS = [
  register("TOY0", 0o2, "Port 0", {
    HOUR10: [0o000017, "read-only", "Tens of hours"],
    DAY1: [0o000360, "read-only", "Days"],
    DAY10: [0o007400, "read-only", "Tens of days"],
    DAY100: [0o170000, "read-only", "Hundreds of days"],
  }),
  register("TOY1", 0o4, "Port 1", {
    SEC10: [0o000017, "read-only", "Tens of seconds"],
    MIN1: [0o000360, "read-only", "Minutes"],
    MIN10: [0o007400, "read-only", "Tens of minutes"],
    HOUR1: [0o170000, "read-only", "Hours"],
  }),
  register("TOY2", 0o10, "Port 2", {
    MS1: [0o000017, "read-only", "Milliseconds"],
    MS10: [0o000360, "read-only", "Tens of milliseconds"],
    MS100: [0o007400, "read-only", "Hundreds of milliseconds"],
    SEC1: [0o170000, "read-only", "Seconds"],
  }),
  register("TOY3", 0o12, "Port 3", {
    ERR1: [0o010000, "read-only", "The clock may be out by 1 ms"],
    ERR5: [0o020000, "read-only", "The clock may be out by 5 ms"],
    ERR50: [0o040000, "read-only", "The clock may be out by 50 ms"],
    ERR500: [0o100000, "read-only", "The clock may be out by 500 ms"],
  }),
];

const settings = z.strictObject({
  address: addressSetting(0o172420),
  source: z.string().default("dti").describe("The DTI-11B whose time of year it latches"),
});

type Gt368Settings = z.output<typeof settings>;

export class Gt368 extends Board {
  private readonly controls = CONTROLS.map(({ name }) => this.word(name));
  private readonly state = this.keep({
    pins: new Uint16Array(PORTS.length),
    inputLatches: new Uint16Array(PORTS.length),
    outputLatches: new Uint16Array(PORTS.length),
  });

  constructor(name: string, bus: Bus, { address, source }: Gt368Settings) {
    super(name, bus);
    const { wiring } = this.world;
    for (const port of PORTS.keys()) {
      wiring.wire(`${source}.toy${port}`).listen((value) => {
        this.state.pins[port] = value;
      });
    }
    // TOYLAT is wired to the REQUEST input of all four ports.
    wiring.wire(`${source}.toylat`).listen(() => this.state.inputLatches.set(this.state.pins));
    this.mapRegisters(address, [
      ...CONTROLS.map((_, pair) => this.bindControl(pair)),
      ...PORTS.map((_, port) => this.bindPort(port)),
    ]);
  }

  protected reset(): void {
    for (const control of this.controls) control.value = 0;
    this.state.inputLatches.fill(0);
    this.state.outputLatches.fill(0);
  }

  private bindControl(pair: number): RegisterBinding {
    const [layout, control] = [CONTROLS[pair], this.controls[pair]];
    return { layout, peek: () => control.value, write: (value, lanes) => control.accept(layout, value, lanes) };
  }

  /** A byte that is an output reads back what was written to it, and so hides the time. */
  private bindPort(port: number): RegisterBinding {
    const { inputLatches, outputLatches } = this.state;
    return {
      layout: PORTS[port],
      peek: () => merge(inputLatches[port], outputLatches[port], this.outputBits(port)),
      write: (value, lanes) => {
        outputLatches[port] = merge(outputLatches[port], value, lanes);
        this.world.wiring.wire(`${this.name}.port${port}`).send(outputLatches[port] & this.outputBits(port));
      },
    };
  }

  private outputBits(port: number): number {
    const control = this.controls[port >> 1];
    const { masks } = CONTROLS[port >> 1];
    return (control.has(masks[`LBDIR${port}`]) ? LOW_BYTE : 0) | (control.has(masks[`HBDIR${port}`]) ? HIGH_BYTE : 0);
  }
}

export const GT_368: BoardType<Gt368Settings> = {
  name: "gt-368",
  title: "GT-368 parallel interface",
  registers: [...CONTROLS, ...PORTS].sort((one, other) => one.offset - other.offset),
  settings,
  create: (name, bus, chosen) => new Gt368(name, bus, chosen),
};
