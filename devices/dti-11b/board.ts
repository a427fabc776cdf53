/** The DTI-11B Digital Telemetry Interface (USGS Open-File Report 88-414, "the guide"). */
import * as z from "zod";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import { BUS_TIMEOUT } from "../../qbus/dma.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { ADDRESS_SPACE } from "../../qbus/memory.ts";
import { place, WHOLE_WORD } from "../../qbus/registers.ts";
import type { LinkReceiver, MicrowaveLink, Stretch } from "../../telemetry/link/microwave-link.ts";
import {
  COMPONENTS,
  componentIn,
  dataIn,
  MOST_STATIONS,
  NO_COMPONENT,
  stationIn,
} from "../../telemetry/link/serial-word.ts";
import type { TimeCodeReceiver } from "../../telemetry/time-code-receiver.ts";
import { BAR, BHR, BSR, CSR } from "./registers.ts";
import { ClockedSlotCounter, PulsedSlotCounter, type SlotCounter } from "./slot-counter.ts";
import { timeOfYearPorts } from "./time-of-year.ts";

const { GO, RUNNING, BUFFUL, TOYENS, TOYTRG, INTENBS, IRQSTB, OVRRUN, NEXMEM, INTENAS, IRQSTA } = CSR.masks;

const settings = z.strictObject({
  address: addressSetting(0o172410).refine((address) => address % 8 === 0, { error: "its last octal digit must be 0" }),
  vector: vectorSetting(0o170).refine((vector) => vector % 8 === 0, { error: "its last octal digit must be 0" }),
  level: levelSetting(5),
  slots: z.literal([50, 125, 250]).default(125).describe("Time slots of 4 ms in each buffer"),
  stations: z.int().min(1).max(MOST_STATIONS).default(10).describe("How many stations it accepts"),
  external: z
    .enum(["link", "drv11"])
    .default("link")
    .describe("What feeds it: its external board, or a DRV11 in that board's place"),
});

export type DtiSettings = z.output<typeof settings>;

/** The DEAD STATION ELIMINATOR (guide, 4.6). */
function isAcceptable(payload: number, stations: number): boolean {
  return stationIn(payload) < stations && componentIn(payload) !== NO_COMPONENT;
}

export class Dti11b extends Board implements LinkReceiver {
  /** Bytes from one channel's row to the next: the row's length, rounded up to a power of 2 (guide, 4.5). */
  readonly channelSpacing: number;
  private readonly csr = this.word("CSR");
  private readonly bar = this.word("BAR");
  private readonly bhr = this.word("BHR");
  private readonly state = this.keep({
    /** The address of the buffer that is being filled. */
    secondaryAddress: 0,
    /** The DMA latches, for a sample that is waiting for the bus. */
    latchedAddress: 0,
    latchedData: 0,
    /** The station and component that a DRV11 last set. */
    wiredChannel: 0,
    latchBroken: false,
  });
  private readonly busFree = this.timer("bus-free", () =>
    this.store(this.state.latchedAddress, this.state.latchedData),
  );
  private readonly noReply = this.timer("no-reply", () => this.shutDown(NEXMEM));
  private readonly errorInterrupt: InterruptLine;
  private readonly swapInterrupt: InterruptLine;
  private counter: SlotCounter = { slotAt: () => 0 };
  private link: MicrowaveLink | undefined;
  private receiver: TimeCodeReceiver | undefined;

  constructor(
    name: string,
    bus: Bus,
    readonly settings: DtiSettings,
  ) {
    super(name, bus);
    const { address, vector, level, slots, stations } = settings;
    this.channelSpacing = 2 ** Math.ceil(Math.log2(2 * slots));
    // The DC003 chip gives its interrupt A precedence over B.
    this.errorInterrupt = this.interruptLine("error", { vector: vector + 4, level, trigger: "level" });
    this.swapInterrupt = this.interruptLine("swap", { vector, level, trigger: "level" });
    this.bhr.value = place(stations - 1, BHR.masks.HISTAT);
    this.mapRegisters(address, [
      { layout: BAR, peek: () => this.bar.value, write: (value, lanes) => this.bar.accept(BAR, value, lanes) },
      { layout: BHR, peek: () => this.bhr.value, write: (value, lanes) => this.bhr.accept(BHR, value, lanes) },
      { layout: CSR, peek: () => this.csr.value, write: (value, lanes) => this.writeCsr(value, lanes) },
      { layout: BSR, peek: () => 2 * slots },
    ]);
  }

  /** The address that the next swap will take. */
  get primaryAddress(): number {
    return (this.bhr.field(BHR.masks.EXTENSION) << 16) | this.bar.value;
  }

  /** The address of the buffer that is being filled, if one is. */
  get bufferInUse(): number | undefined {
    return this.csr.has(RUNNING) ? this.state.secondaryAddress : undefined;
  }

  /** Plugs in the cables of Figure 3-1. */
  connect(link: MicrowaveLink, receiver: TimeCodeReceiver): void {
    const { name, world } = this;
    const swap = (): void => this.swapBuffers();
    if (this.settings.external === "link") {
      this.link = link;
      this.receiver = receiver;
      this.counter = new ClockedSlotCounter(`${name}.counter`, world, this.settings.slots, receiver, swap);
      link.connect(this);
      return;
    }
    this.counter = new PulsedSlotCounter(`${name}.counter`, world, name, this.settings.slots, swap);
    world.wiring.wire(`${name}.channel`).listen((channel) => {
      this.state.wiredChannel = channel;
    });
    world.wiring.wire(`${name}.data`).listen((data) => {
      this.strobe((this.state.wiredChannel >> 2) & 0o17, this.state.wiredChannel & 0o3, data);
    });
  }

  /** Bad parity is only displayed: the word is stored all the same. */
  acceptWord(payload: number): void {
    if (!isAcceptable(payload, this.settings.stations)) return;
    this.strobe(stationIn(payload), componentIn(payload), dataIn(payload));
  }

  /** As `acceptWord` for each, when all fall in one slot and nothing can go wrong. */
  acceptStretch({ payloads, from, to, first, last }: Stretch): boolean {
    const { bus, channelSpacing } = this;
    const { stations } = this.settings;
    const slot = this.counter.slotAt(first);
    const column = this.state.secondaryAddress + 2 * slot;
    if (!this.csr.has(RUNNING) || this.isStalled || slot !== this.counter.slotAt(last)) return false;
    if (!bus.dma.isClear(column, COMPONENTS * stations * channelSpacing, first)) return false;
    for (let index = from; index < to; index++) {
      const payload = payloads[index];
      if (!isAcceptable(payload, stations)) continue;
      const channel = COMPONENTS * stationIn(payload) + componentIn(payload);
      bus.memory.writeWord(column + channel * channelSpacing, dataIn(payload));
    }
    return true;
  }

  /** A fault: TOYLAT does not reach the parallel interface. */
  breakLatch(broken: boolean): void {
    this.state.latchBroken = broken;
  }

  protected reset(): void {
    this.csr.value = 0;
    this.stopTransfers();
    this.updateInterrupts();
  }

  private writeCsr(value: number, lanes: number): void {
    // A word of zeros is the software reset (guide, 2.2).
    if (value === 0 && lanes === WHOLE_WORD) {
      this.reset();
      return;
    }
    const wasTriggered = this.csr.has(TOYTRG);
    this.csr.accept(CSR, value, lanes);
    this.csr.clear(this.csr.has(IRQSTA) ? GO : OVRRUN | NEXMEM);
    if (this.csr.has(TOYTRG) && !wasTriggered) this.latchTime();
    this.updateInterrupts();
  }

  /** A buffer's time is up: hand it over, and start the next if GO asks for one (guide, 4.4 and 4.8). */
  private swapBuffers(): void {
    const wasRunning = this.csr.has(RUNNING);
    if (!wasRunning && !this.csr.has(GO)) return;
    const finished = this.state.secondaryAddress;
    const running = this.csr.has(GO);
    this.csr.assign(BUFFUL, wasRunning);
    this.csr.assign(RUNNING, running);
    this.state.secondaryAddress = this.primaryAddress;
    this.signal("swap", { full: wasRunning, running, finished, address: this.primaryAddress });
    if (!this.csr.has(TOYTRG)) this.latchTime();
    this.csr.set(TOYTRG | IRQSTB);
    this.world.wiring.wire(`${this.name}.swap`).send();
    this.link?.attend(running);
    this.updateInterrupts();
  }

  /** TOYTRG is rising, which sends TOYLAT if TOYENS lets it (guide, 4.12). */
  private latchTime(): void {
    if (!this.csr.has(TOYENS) || this.state.latchBroken) return;
    const { wiring } = this.world;
    const ports = this.receiver ? timeOfYearPorts(this.receiver) : [];
    for (const [port, value] of ports.entries()) wiring.wire(`${this.name}.toy${port}`).send(value);
    this.signal("time-latch");
    wiring.wire(`${this.name}.toylat`).send();
  }

  /** The last sample is still waiting for the bus, or for memory to answer. */
  private get isStalled(): boolean {
    return this.busFree.isSet || this.noReply.isSet;
  }

  /** DSTROBE: work out where the sample belongs, and ask for the bus (guide, 4.5 and 4.7). */
  private strobe(station: number, component: number, data: number): void {
    if (!this.csr.has(RUNNING)) return;
    if (this.isStalled) {
      this.shutDown(OVRRUN);
      return;
    }
    const channel = COMPONENTS * station + component;
    const offset = channel * this.channelSpacing + 2 * this.counter.slotAt(this.now);
    this.store((this.state.secondaryAddress + offset) & (ADDRESS_SPACE - 1), data);
  }

  private store(address: number, data: number): void {
    const { dma } = this.bus;
    if (dma.hoggedUntil > this.now) {
      this.state.latchedAddress = address;
      this.state.latchedData = data;
      this.busFree.at(dma.hoggedUntil);
    } else if (!dma.writeWord(this.name, address, data)) {
      this.noReply.after(BUS_TIMEOUT);
    }
  }

  /** Either error stops acquisition at once (guide, 4.7). */
  private shutDown(error: number): void {
    this.csr.set(error | IRQSTA);
    this.csr.clear(GO | RUNNING);
    this.signal(error === OVRRUN ? "overrun" : "nonexistent-memory");
    this.stopTransfers();
    this.updateInterrupts();
  }

  private stopTransfers(): void {
    this.busFree.cancel();
    this.noReply.cancel();
    this.link?.attend(false);
  }

  private updateInterrupts(): void {
    this.errorInterrupt.follow(this.csr.hasAll(IRQSTA | INTENAS));
    this.swapInterrupt.follow(this.csr.hasAll(IRQSTB | INTENBS));
  }
}

export const DTI_11B: BoardType<DtiSettings> = {
  name: "dti-11b",
  title: "DTI-11B digital telemetry interface",
  registers: [BAR, BHR, CSR, BSR],
  settings,
  create: (name, bus, chosen) => new Dti11b(name, bus, chosen),
};
