/** Watches one DTI-11B: which buffers it is between, what is in them, and which stations it hears. */
import type { DmaEvent } from "../../core/events.ts";
import { MILLISECOND } from "../../core/time.ts";
import type { Dti11b } from "../../devices/dti-11b/board.ts";
import type { Machine } from "../../machine/machine.ts";
import type { MicrowaveLink } from "../../telemetry/link/microwave-link.ts";
import { COMPONENTS, MOST_STATIONS } from "../../telemetry/link/serial-word.ts";
import type { BufferView, TelemetryView } from "./views.ts";

/** A station sends every 4 ms. */
const SILENCE = 10 * MILLISECOND;

export class TelemetryWatch {
  private readonly seen: { finished: number | undefined; slotsFilled: number; lastHeard: Float64Array };

  constructor(
    private readonly machine: Machine,
    readonly board: Dti11b,
    private readonly link: MicrowaveLink,
  ) {
    const lastHeard = new Float64Array(MOST_STATIONS).fill(-Infinity);
    this.seen = machine.world.snapshots.keepLocal({ finished: undefined, slotsFilled: 0, lastHeard });
    machine.events.on("dma", (event) => {
      if (event.board === board.name) this.noteSample(event);
    });
    machine.events.on("signal", ({ part, name, detail }) => {
      if (part !== board.name || name !== "swap") return;
      if (detail.full) this.seen.finished = Number(detail.finished);
      this.seen.slotsFilled = 0;
    });
  }

  get stationNames(): string[] {
    const channels = this.link.feed?.channels ?? [];
    return Array.from({ length: this.board.settings.stations }, (_, number) => {
      return channels.find(({ station }) => station === number)?.id.split(".")[1] ?? "";
    });
  }

  view(): TelemetryView {
    const { board, seen } = this;
    const { parityErrors, uplinkErrors, lowBattery } = this.link.display.counts;
    return {
      filling: board.bufferInUse,
      next: board.primaryAddress,
      progress: board.bufferInUse === undefined ? 0 : seen.slotsFilled / board.settings.slots,
      stations: Array.from({ length: board.settings.stations }, (_, station) => ({
        isHeard: this.machine.now - seen.lastHeard[station] < SILENCE,
        parityErrors: parityErrors[station],
        uplinkErrors: uplinkErrors[station],
        lowBattery: lowBattery[station],
      })),
    };
  }

  buffers(): BufferView[] {
    const { board, seen } = this;
    const addresses = [
      ["finished", seen.finished],
      ["filling", board.bufferInUse],
      ["next", board.primaryAddress || undefined],
    ] as const;
    return addresses.map(([role, address]) => ({
      role,
      address,
      rows: address === undefined ? [] : this.rows(address),
    }));
  }

  private rows(address: number): Int16Array[] {
    const { memory } = this.machine.bus;
    const { channelSpacing, settings } = this.board;
    return Array.from({ length: COMPONENTS * settings.stations }, (_, channel) =>
      Int16Array.from({ length: settings.slots }, (_, slot) => {
        const at = address + channel * channelSpacing + 2 * slot;
        return at < memory.size ? memory.readWord(at) : 0;
      }),
    );
  }

  private noteSample({ physical, time }: DmaEvent): void {
    const { bufferInUse = 0, channelSpacing } = this.board;
    const offset = physical - bufferInUse;
    this.seen.lastHeard[Math.floor(offset / channelSpacing / COMPONENTS)] = time;
    this.seen.slotsFilled = (offset % channelSpacing) / 2 + 1;
  }
}
