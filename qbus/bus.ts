import type { World } from "../core/world.ts";
import { Dma } from "./dma.ts";
import { Interrupts } from "./interrupts.ts";
import { IoPage } from "./io-page.ts";
import { Memory } from "./memory.ts";

/** The Q-bus backplane: what the processor and the boards are plugged into. */
export class Bus {
  readonly memory: Memory;
  readonly ioPage: IoPage;
  readonly interrupts: Interrupts;
  readonly dma: Dma;
  private readonly initListeners: (() => void)[] = [];

  constructor(
    readonly world: World,
    memorySize: number,
  ) {
    this.memory = new Memory(memorySize);
    this.ioPage = new IoPage(world);
    this.interrupts = new Interrupts(world);
    this.dma = new Dma(this.memory, world);
    world.snapshots.keep("memory", { bytes: this.memory.bytes });
  }

  onInit(listener: () => void): void {
    this.initListeners.push(listener);
  }

  /** The INIT signal, which comes at power-up and from the RESET instruction. */
  init(): void {
    for (const line of this.interrupts.lines) line.reset();
    for (const listener of this.initListeners) listener();
  }
}
