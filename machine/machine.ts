/** A computer and its surroundings, built from a description. */
import { InputError } from "../core/errors.ts";
import type { EventStream } from "../core/events.ts";
import type { Medium } from "../core/media.ts";
import { octal } from "../core/numbers.ts";
import type { SerialLine } from "../core/serial-line.ts";
import type { Snapshot } from "../core/snapshots.ts";
import { LONGEST_RUN, type Nanoseconds } from "../core/time.ts";
import { World } from "../core/world.ts";
import { Cpu } from "../cpu/cpu.ts";
import type { Engine } from "../cpu/settings.ts";
import { Dti11b } from "../devices/dti-11b/board.ts";
import type { Program } from "../macro11/program.ts";
import type { Board } from "../qbus/board.ts";
import { Bus } from "../qbus/bus.ts";
import type { Field } from "../telemetry/ectn/field.ts";
import type { Feed } from "../telemetry/feed.ts";
import { MicrowaveLink } from "../telemetry/link/microwave-link.ts";
import { DEFAULT_START, TimeCodeReceiver } from "../telemetry/time-code-receiver.ts";
import type { Description } from "./description.ts";
import { PowerSupply } from "./power-supply.ts";

export interface MachineOptions {
  readonly engine?: Engine;
  /** What is in the drives, by unit. */
  readonly media?: Readonly<Record<string, Medium>>;
  /** What the field stations send to each DTI-11B, in the order of the boards. */
  readonly feeds?: readonly Feed[];
}

/** Why a run ended. "pause" is for tools, such as a debugger, that mean to go on. */
export type StopReason = "halt" | "time" | "dialogue" | "done" | "pause";

/** Kernel mode, priority 7. */
const STARTING_PSW = 0o340;

export class Machine {
  readonly world: World;
  readonly bus: Bus;
  readonly cpu: Cpu;
  readonly power: PowerSupply;
  readonly receiver: TimeCodeReceiver;
  /** In the order of their slots. */
  readonly boards: readonly Board[];
  /** One for each DTI-11B. */
  readonly links: readonly MicrowaveLink[];
  /** The outstations on its serial lines, if its application has built any. */
  field: Field | undefined;
  private stopReason: StopReason | undefined;

  constructor(
    readonly description: Description,
    { engine = "translator", media = {}, feeds = [] }: MachineOptions = {},
  ) {
    this.world = new World(description.clock.start ?? DEFAULT_START, media);
    this.bus = new Bus(this.world, description.memory);
    this.cpu = new Cpu(this.bus, description.cpu, engine);
    this.power = new PowerSupply(this.bus, this.cpu);
    this.receiver = new TimeCodeReceiver(this.world, description.clock);
    this.boards = description.boards.map(({ name, type, settings }) => type.create(name, this.bus, settings));
    this.links = this.boardsOf(Dti11b).map((dti, index) => {
      const link = new MicrowaveLink(`${dti.name}.link`, this.world, description.link, feeds[index]);
      dti.connect(link, this.receiver);
      return link;
    });

    this.bus.init();
    for (const part of [this.receiver, ...this.boards, ...this.links]) part.start();
  }

  get now(): Nanoseconds {
    return this.world.scheduler.now;
  }

  get events(): EventStream {
    return this.world.events;
  }

  get console(): SerialLine {
    return this.world.wiring.serialLine("console");
  }

  boardsOf<Kind extends Board>(kind: abstract new (...args: never[]) => Kind): Kind[] {
    return this.boards.filter((board) => board instanceof kind) as Kind[];
  }

  /** How many interrupts have been granted, by octal vector. */
  get interrupts(): Record<string, number> {
    const counts: Record<string, number> = {};
    for (const { vector, grants } of this.bus.interrupts.lines) {
      if (grants > 0) counts[octal(vector, 1)] = (counts[octal(vector, 1)] ?? 0) + grants;
    }
    return counts;
  }

  /** Puts a program into memory, and points the processor at its start, or else at its first instruction. */
  load(program: Program): void {
    const { memory } = this.bus;
    for (const { address, bytes } of program.segments) {
      if (address + bytes.length > memory.size) {
        throw new InputError(
          `the program reaches ${octal(address + bytes.length)}, past the end of memory; set more memory`,
        );
      }
      memory.write(address, bytes);
    }
    const start = program.start ?? program.statements.find(({ kind }) => kind === "instruction")?.address;
    if (start !== undefined) this.cpu.startAt(start, STARTING_PSW);
  }

  /** Runs until the guest time `limit`, a halt, or a call of `stop`. How a run is cut up never changes it. */
  run(limit: Nanoseconds = LONGEST_RUN): StopReason {
    for (;;) {
      const stop = this.untilProcessorIsDue(limit);
      if (stop) return stop;
      this.cpu.run();
    }
  }

  /** Runs one instruction, or enters one trap or interrupt, letting time pass first if the processor is waiting. */
  step(limit: Nanoseconds = LONGEST_RUN): StopReason | undefined {
    const stop = this.untilProcessorIsDue(limit);
    if (!stop) this.cpu.step();
    return stop;
  }

  /** Ends the present or next `run` at an instruction boundary. Listeners and timers may call this. */
  stop(reason: StopReason): void {
    this.stopReason ??= reason;
    this.world.scheduler.wake();
  }

  /** Call this between runs. A `portable` snapshot also holds the media, so that another machine can take it. */
  snapshot(portable = false): Snapshot {
    return this.world.snapshots.take(portable);
  }

  restore(snapshot: Snapshot): void {
    this.stopReason = undefined;
    this.world.snapshots.restore(snapshot);
  }

  /** Lets the rest of the machine run until the processor has work and the bus, and gives it a slice of time. */
  untilProcessorIsDue(limit: Nanoseconds): StopReason | undefined {
    const { scheduler } = this.world;
    for (;;) {
      scheduler.fireDue();
      const stop = this.takeStopReason(limit);
      if (stop) return stop;
      const { busyUntil } = this.bus.dma;
      if (this.cpu.isResting) scheduler.rest(limit);
      else if (busyUntil > scheduler.now) scheduler.rest(Math.min(busyUntil, limit));
      else break;
    }
    scheduler.beginSlice(limit);
    return undefined;
  }

  private takeStopReason(limit: Nanoseconds): StopReason | undefined {
    const requested = this.stopReason;
    this.stopReason = undefined;
    if (requested) return requested;
    if (this.cpu.halted && !this.power.isFailing) return "halt";
    return this.now >= limit ? "time" : undefined;
  }
}
