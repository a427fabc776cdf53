/** Follows each trap and interrupt from its request to its return. */
import type { GrantEvent, ReturnEvent, TrapEvent } from "../core/events.ts";
import type { Nanoseconds } from "../core/time.ts";
import type { Machine } from "../machine/machine.ts";
import { modeOf } from "./inspector.ts";

export interface Episode {
  readonly trap: TrapEvent;
  /** A trap, or an interrupt that the program asked for through PIRQ, has none. */
  readonly grant?: GrantEvent;
  /** The physical address at which the handler's PC was pushed. */
  readonly stack: number;
}

export interface EpisodeListener {
  /** @param within Those that were under way, outermost first. */
  begins?(episode: Episode, within: readonly Episode[]): void;
  /** @param ending Absent if the handler left some other way, which shows when its stack is used again. */
  ends?(episode: Episode, time: Nanoseconds, ending?: ReturnEvent): void;
}

/** Handlers that never return would otherwise pile up for ever. */
const MOST_OPEN = 32;

export function boardOf({ grant }: Episode): string | undefined {
  return grant?.line.slice(0, grant.line.lastIndexOf("."));
}

export function requestTimeOf({ grant, trap }: Episode): Nanoseconds {
  return grant?.requestedAt ?? trap.time;
}

/** It goes back in time with the machine, so make it before the first snapshot that will be restored. */
export class Episodes {
  private readonly state: { open: Episode[] };
  private readonly listeners = new Set<EpisodeListener>();
  private grant: GrantEvent | undefined;

  constructor(private readonly machine: Machine) {
    this.state = machine.world.snapshots.keepLocal({ open: [] });
    machine.events.on("grant", (grant) => {
      this.grant = grant;
    });
    machine.events.on("trap", (trap) => this.begin(trap));
    machine.events.on("return", (ending) => this.end(ending));
  }

  /** Those whose handlers have not returned, outermost first. */
  get open(): readonly Episode[] {
    return this.state.open;
  }

  /** Returns the function that stops listening. */
  listen(listener: EpisodeListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private begin(trap: TrapEvent): void {
    const { open } = this.state;
    const stack = this.machine.cpu.physicalAddress(trap.sp) ?? 0;
    const overwritten = open.findIndex((other) => other.stack === stack);
    if (overwritten >= 0) this.abandon(open.splice(overwritten), trap.time);
    if (open.length === MOST_OPEN) this.abandon(open.splice(0, 1), trap.time);

    const episode = { trap, grant: this.grant, stack };
    this.grant = undefined;
    for (const listener of this.listeners) listener.begins?.(episode, open);
    open.push(episode);
  }

  private end(ending: ReturnEvent): void {
    const { open } = this.state;
    const index = open.findLastIndex(({ trap }) => trap.sp === ending.sp);
    if (index < 0) return;
    const [episode] = open.splice(index, 1);
    // What lay deeper on the same stack has been popped without an RTI.
    const isPopped = ({ trap, stack }: Episode): boolean =>
      modeOf(trap.psw) === modeOf(episode.trap.psw) && episode.stack - stack === episode.trap.sp - trap.sp;
    const popped = open.slice(index).filter(isPopped);
    if (popped.length > 0) this.state.open = open.filter((other) => !popped.includes(other));
    this.abandon(popped, ending.time);
    for (const listener of this.listeners) listener.ends?.(episode, ending.time, ending);
  }

  private abandon(episodes: readonly Episode[], time: Nanoseconds): void {
    for (const episode of episodes.toReversed()) {
      for (const listener of this.listeners) listener.ends?.(episode, time);
    }
  }
}
