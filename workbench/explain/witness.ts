/** Runs through a scene, and writes down its events with whatever must be looked up at the time. */
import type { InstructionEvent, MachineEvent } from "../../core/events.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { Debugger } from "../debugger/debugger.ts";
import type { Task } from "../debugger/history.ts";
import { boardOf, type Episode, requestTimeOf } from "../episodes.ts";
import { modeOf } from "../inspector.ts";
import type { EpisodeScene, Scene } from "./story.ts";

export interface Sighting<Event extends MachineEvent = MachineEvent> {
  readonly event: Event;
  /** The instruction that ran last; for an instruction, the one before. */
  readonly after?: InstructionEvent;
  /** How many traps and interrupts are under way within the scene's own. */
  readonly depth: number;
  /** For an instruction: the general registers before it, and its disassembly if it has no source. */
  readonly registers?: readonly number[];
  readonly disassembly?: string;
}

/** How things stood when the scene's interrupt was requested. */
export interface Standing {
  readonly psw: number;
  readonly isResting: boolean;
  readonly isHeld: boolean;
  readonly busIsTaken: boolean;
  readonly instruction?: InstructionEvent;
  readonly inHandlerOf?: Episode;
  /** The board's registers by address: a little earlier, and now. */
  readonly earlier: ReadonlyMap<number, number>;
  readonly registers: ReadonlyMap<number, number>;
}

export interface Testimony {
  /** From the request to the trap, without the instructions. */
  readonly before: Sighting[];
  /** From the trap, or the stretch's beginning, to the end. */
  readonly during: Sighting[];
  standing?: Standing;
  /** The physical address of the instruction that was put off. */
  interrupted?: number;
  /** What the board moved by DMA since its last request. */
  bytesMoved: number;
  ending: "returned" | "abandoned" | "halted" | "unfinished";
  end: Nanoseconds;
  stillRequesting: boolean;
}

/** A handler that goes on for longer is not going to return. */
const LONGEST_HANDLER = SECOND;
const MOST_SIGHTINGS = 100_000;

const WAIT = 0o000001;

const LEAD_IN = MILLISECOND;
const LONGEST_LOOK_BACK = 2 * SECOND;

const KINDS = [
  "instruction",
  "memory-write",
  "priority",
  "register",
  "request",
  "grant",
  "trap",
  "return",
  "signal",
] as const;

export function isEpisode(scene: Scene): scene is EpisodeScene {
  return "episode" in scene;
}

/** It leaves the machine at the scene's end. */
export function* witness(debug: Debugger, scene: Scene): Task<Testimony> {
  const { machine, history, episodes } = debug;
  const observer = new Observer(debug, scene);
  const { testimony, start } = observer;
  const stops: (() => void)[] = [];
  try {
    if (isEpisode(scene)) yield* countTransfers(debug, scene, testimony);
    yield* history.goTo(Math.max(history.beginning, start - LEAD_IN));
    observer.lookAtBoard();
    stops.push(
      machine.events.on(KINDS, (event) => observer.see(event)),
      episodes.listen({ ends: (episode, _, ending) => observer.seeEnd(episode, ending !== undefined) }),
    );
    const limit = isEpisode(scene) ? scene.episode.trap.time + LONGEST_HANDLER : scene.to;
    let stop = yield* history.run(limit);
    while (!observer.isOver && stop !== "time" && stop !== "halt") stop = yield* history.run(limit);
    if (stop === "halt" && !observer.isOver) testimony.ending = "halted";
  } finally {
    for (const stop of stops) stop();
  }
  testimony.end = testimony.during.at(-1)?.event.time ?? machine.now;
  return testimony;
}

function* countTransfers({ machine, history }: Debugger, scene: EpisodeScene, testimony: Testimony): Task<void> {
  const start = requestTimeOf(scene.episode);
  const { previous } = scene;
  if (previous === undefined || start - previous > LONGEST_LOOK_BACK) return;
  yield* history.goTo(Math.max(history.beginning, previous - LEAD_IN));
  const stop = machine.events.on("dma", ({ board, time, bytes }) => {
    if (board === boardOf(scene.episode) && time >= previous && time < start) testimony.bytesMoved += bytes;
  });
  try {
    yield* history.runThrough(start);
  } finally {
    stop();
  }
}

class Observer {
  readonly testimony: Testimony = {
    before: [],
    during: [],
    bytesMoved: 0,
    ending: "unfinished",
    end: 0,
    stillRequesting: false,
  };
  readonly start: Nanoseconds;
  isOver = false;
  private readonly episode: Episode | undefined;
  /** How many episodes are open when the scene's own code runs. Undefined until it begins. */
  private baseDepth: number | undefined;
  private instruction: InstructionEvent | undefined;
  private boardRegisters = new Map<number, number>();

  constructor(
    private readonly debug: Debugger,
    scene: Scene,
  ) {
    this.episode = isEpisode(scene) ? scene.episode : undefined;
    this.start = isEpisode(scene) ? requestTimeOf(scene.episode) : scene.from;
  }

  lookAtBoard(): Map<number, number> {
    const board = this.episode && boardOf(this.episode);
    const registers = this.debug.machine.bus.ioPage.registers.filter((register) => register.board === board);
    this.boardRegisters = new Map(registers.map(({ address, binding }) => [address, binding.peek()]));
    return this.boardRegisters;
  }

  see(event: MachineEvent): void {
    if (this.isOver && event.time > this.start && event.kind !== "return" && event.kind !== "priority") return;
    if (event.kind === "register" && this.boardRegisters.has(event.address) && !this.testimony.standing) {
      this.boardRegisters.set(event.address, event.after);
    }
    if (event.time >= this.start) this.record(event);
    if (event.kind === "instruction") this.instruction = event;
  }

  seeEnd({ trap }: Episode, returned: boolean): void {
    if (trap.time !== this.episode?.trap.time) return;
    const line = this.debug.machine.bus.interrupts.lines.find(({ name }) => name === this.episode?.grant?.line);
    this.testimony.ending = returned ? "returned" : "abandoned";
    this.testimony.stillRequesting = line?.isRequesting ?? false;
    this.finish();
  }

  private record(event: MachineEvent): void {
    const { episode, testimony } = this;
    const { machine, episodes } = this.debug;
    const { open } = episodes;
    const isOwnRequest = event.kind === "request" && event.line === episode?.grant?.line && event.asserted;
    if (isOwnRequest) testimony.standing ??= this.standing(event.vector);
    const isOwnTrap = event.kind === "trap" && event.time === episode?.trap.time;
    if (isOwnTrap)
      testimony.interrupted = machine.cpu.physicalAddress(event.oldPc, "instruction", modeOf(event.oldPsw));
    if (isOwnTrap || !episode) this.baseDepth ??= open.length;

    if (this.baseDepth === undefined) {
      const isWanted = event.kind !== "instruction" && event.kind !== "memory-write" && event.kind !== "register";
      if (isWanted && testimony.before.length < MOST_SIGHTINGS)
        testimony.before.push({ event, after: this.instruction, depth: 0 });
      return;
    }
    // An RTI has closed its episode by the time that it is seen here.
    const depth = Math.max(0, open.length - this.baseDepth + Number(event.kind === "return"));
    testimony.during.push({
      event,
      after: this.instruction,
      depth,
      ...(event.kind === "instruction" && this.lookUp(event)),
    });
    if (testimony.during.length >= MOST_SIGHTINGS) this.finish();
  }

  private lookUp({ pc, physical }: InstructionEvent): Pick<Sighting, "registers" | "disassembly"> {
    const { inspector, machine } = this.debug;
    const disassembly = inspector.sourceAt(physical) ? undefined : inspector.disassemble(pc, physical).text;
    return { registers: [...machine.cpu.registers.subarray(0, 6)], disassembly };
  }

  private standing(vector: number): Standing {
    const { machine, episodes } = this.debug;
    const { cpu, bus } = machine;
    return {
      psw: cpu.psw,
      isResting: this.instruction?.opcode === WAIT || this.instruction === undefined,
      isHeld: bus.interrupts.isHeld(vector),
      busIsTaken: bus.dma.busyUntil > machine.now,
      instruction: this.instruction,
      inHandlerOf: episodes.open.findLast(({ grant }) => grant !== undefined),
      earlier: this.boardRegisters,
      registers: this.lookAtBoard(),
    };
  }

  private finish(): void {
    this.isOver = true;
    this.debug.machine.stop("pause");
  }
}
