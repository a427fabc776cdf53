/** The processor module, as the rest of the machine sees it. */
import type { Bus } from "../qbus/bus.ts";
import { Psw, Register, Trap } from "./architecture.ts";
import type { Interpreter } from "./interpreter.ts";
import type { AccessWatcher, MemoryPath } from "./memory-path.ts";
import type { Mmu } from "./mmu.ts";
import { modelFor } from "./models.ts";
import { Odt } from "./odt.ts";
import { buildParts } from "./parts.ts";
import { mapCpuRegisters } from "./registers.ts";
import type { CpuSettings, Engine } from "./settings.ts";
import type { Activity, State } from "./state.ts";
import { obstacleToTranslating, Translator } from "./translator/translator.ts";

const POWER_FAIL_VECTOR = 0o24;
const BOOTSTRAP_ADDRESS = 0o173000;

export class Cpu {
  /** R0 to R5, SP and PC of the current register set and mode. */
  readonly registers: Uint16Array;
  /** Why the translator could not be used, if it was asked for and could not. */
  readonly engineNote: string | undefined;

  private readonly state: State;
  private readonly mmu: Mmu;
  private readonly memory: MemoryPath;
  private readonly interpreter: Interpreter;
  private readonly translator: Translator | undefined;
  private readonly odt: Odt;
  private readonly writeAnnouncer: AccessWatcher = { writesMemory: (...write) => this.announceWrite(...write) };

  constructor(
    private readonly bus: Bus,
    private readonly settings: CpuSettings,
    readonly engine: Engine = "translator",
  ) {
    const parts = buildParts(bus, modelFor(settings), () => this.halt());
    this.state = parts.state;
    this.registers = parts.state.registers;
    this.mmu = parts.mmu;
    this.memory = parts.memory;
    this.interpreter = parts.interpreter;
    if (engine === "translator") {
      const obstacle = obstacleToTranslating(bus.memory);
      if (obstacle === undefined) this.translator = new Translator(parts);
      else this.engineNote = `${obstacle}, so the interpreter ran instead of the translator: the same, but slower`;
    }
    mapCpuRegisters(bus, this.state, this.mmu, settings);
    this.odt = new Odt(bus, this.state, () => this.become("running"));
    if (settings.halt === "odt") this.haltIntoOdt();
    bus.onInit(() => {
      this.mmu.reset();
      this.state.programRequests = 0;
    });
  }

  get psw(): number {
    return this.state.psw;
  }

  set psw(word: number) {
    this.state.psw = word;
  }

  get instructions(): number {
    return this.state.instructions;
  }

  /** How many of them ran as translated code. It is no part of the machine's state. */
  get translatedInstructions(): number {
    return this.translator?.instructions ?? 0;
  }

  /** Stopped, with no ODT running. */
  get halted(): boolean {
    return this.state.activity === "halted";
  }

  /** Nothing will happen in the processor until a timer fires. */
  get isResting(): boolean {
    return this.interpreter.isResting;
  }

  /** The next `step` would enter a trap or an interrupt, and not run an instruction. */
  get trapIsDue(): boolean {
    return !this.isResting && this.interpreter.sequencer.hasWork;
  }

  /** Runs until the scheduler's budget is spent, or the processor comes to rest. */
  run(): void {
    this.prepare();
    const { wants } = this.bus.world.events;
    if (this.translator === undefined || wants.instruction || wants["memory-write"]) this.interpreter.run();
    else this.translator.run();
  }

  /** For tests of the translator: translates whatever has run `runs` times, whether or not that pays. */
  translateAfter(runs: number): void {
    this.translator?.tune({ hot: runs, regionCost: 0, stepCost: 0 });
  }

  /** One instruction, or the entry to one trap or interrupt. */
  step(): void {
    this.prepare();
    this.interpreter.step();
  }

  startAt(pc: number, psw: number): void {
    this.state.psw = psw;
    this.state.traps = 0;
    this.registers[Register.PC] = pc;
    this.become("running");
  }

  /** Where a read would go, if it would not be aborted. It has no side effects. */
  physicalAddress(virtual: number, space: "instruction" | "data" = "data", mode = this.state.mode): number | undefined {
    return this.mmu.peek((virtual & 0o177777) | this.state.spaces[2 * mode + Number(space === "data")]);
  }

  /** The mains have failed. The program is told by a trap, and has until `powerOff` to save what it can. */
  powerFail(): void {
    this.state.powerOk = false;
    this.state.request(Trap.PowerFail);
    this.bus.world.scheduler.wake();
  }

  powerOff(): void {
    this.state.powerOk = false;
    this.become("off");
  }

  /** Memory has kept its contents. What happens next is up to the `restart` jumpers. */
  powerUp(): void {
    const { memory } = this.bus;
    this.state.powerOk = true;
    this.state.errors = 0;
    this.bus.init();
    if (this.settings.restart === "vector") {
      this.startAt(memory.readWord(POWER_FAIL_VECTOR), memory.readWord(POWER_FAIL_VECTOR + 2));
    } else if (this.settings.restart === "bootstrap") {
      this.startAt(BOOTSTRAP_ADDRESS, Psw.Priority);
    } else {
      this.startAt(0, 0);
      this.haltIntoOdt();
    }
  }

  private halt(): void {
    if (this.settings.halt === "odt") this.haltIntoOdt();
    else this.become("halted");
  }

  /** The HALT switch: enters console ODT, whatever the `halt` setting says. */
  haltIntoOdt(): void {
    this.become("odt");
    this.odt.enter();
  }

  private become(activity: Activity): void {
    if (activity !== "odt") this.odt.leave();
    this.state.activity = activity;
    this.state.needsAttention = true;
    this.bus.world.scheduler.wake();
  }

  /** Requests and listeners may have come or gone since the processor last ran. */
  private prepare(): void {
    this.state.needsAttention = true;
    this.memory.watcher = this.bus.world.events.wants["memory-write"] ? this.writeAnnouncer : undefined;
  }

  private announceWrite(physical: number, size: number, value: number): void {
    const { memory, world } = this.bus;
    const bytes = size === 2 ? 2 : 1;
    const before = bytes === 2 ? memory.readWord(physical) : memory.bytes[physical];
    world.events.emit({ kind: "memory-write", time: world.scheduler.now, physical, bytes, before, value });
  }
}
