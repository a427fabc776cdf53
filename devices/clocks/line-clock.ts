/** The line clock: an interrupt for each cycle of the mains. It sets no timer until a program enables it. */
import * as z from "zod";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { register } from "../../qbus/registers.ts";
import { cycleAt, mainsSetting, timeOfCycle } from "./mains.ts";

const LKS = register("LKS", 0, "Line clock status", {
  MONITOR: [0o000200, "clear-only", "A cycle has begun. Reads 0 unless the monitor setting is on"],
  IE: [0o000100, "read-write", "Interrupt at each cycle"],
});
const { MONITOR, IE } = LKS.masks;

const settings = z.strictObject({
  address: addressSetting(0o177546),
  vector: vectorSetting(0o100),
  level: levelSetting(6),
  hertz: mainsSetting,
  monitor: z.boolean().default(false).describe("Whether bit 7 flags each cycle, as on a KW11-L. A KDJ11-A lacks it"),
});
type Settings = z.infer<typeof settings>;

export class LineClock extends Board {
  private readonly lks = this.word("lks");
  /** A tick that has not been served is only masked by clearing IE, and comes back with it (ZKDJ relies on this). */
  private readonly state = this.keep({ tickWaits: false });
  private readonly tick = this.timer("tick", () => this.beginCycle());
  private readonly request: InterruptLine;

  constructor(
    name: string,
    bus: Bus,
    private readonly settings: Settings,
  ) {
    super(name, bus);
    const { vector, level } = settings;
    this.request = this.interruptLine("tick", { vector, level, onGrant: () => this.forgetTick() });
    this.mapRegisters(settings.address, [
      { layout: LKS, peek: () => this.lks.value, write: (value, lanes) => this.writeStatus(value, lanes) },
    ]);
  }

  protected reset(): void {
    this.lks.value = this.settings.monitor ? MONITOR : 0;
    this.forgetTick();
    this.tick.cancel();
  }

  private forgetTick(): void {
    this.state.tickWaits = false;
  }

  private writeStatus(value: number, lanes: number): void {
    this.lks.accept(LKS, value, lanes);
    this.update();
  }

  private beginCycle(): void {
    this.lks.assign(MONITOR, this.settings.monitor);
    this.state.tickWaits ||= this.lks.has(IE);
    this.update();
  }

  private update(): void {
    const { hertz, monitor } = this.settings;
    this.request.request(this.state.tickWaits && this.lks.has(IE));
    // A cycle is worth a timer only if it can change something.
    const matters = this.lks.has(IE) || (monitor && !this.lks.has(MONITOR));
    if (!matters) this.tick.cancel();
    else if (!this.tick.isSet) this.tick.at(timeOfCycle(cycleAt(this.now, hertz) + 1, hertz));
  }
}

export const LINE_CLOCK: BoardType<Settings> = {
  name: "line-clock",
  title: "Line clock",
  registers: [LKS],
  settings,
  create: (name, bus, chosen) => new LineClock(name, bus, chosen),
};
