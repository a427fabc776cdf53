/** Arranges for a fault to happen. Its timers and its count are machine state, so snapshots and reruns include it. */
import { InputError } from "../../core/errors.ts";
import { Part } from "../../core/part.ts";
import { nearest } from "../../core/suggest.ts";
import { symbolValue } from "../../macro11/lookup.ts";
import type { System } from "../applications/application.ts";
import type { Machine } from "../machine.ts";
import type { Effect, Fault } from "./fault.ts";

type Target = Pick<System, "machine" | "program">;

export class Injection extends Part {
  private readonly effect: Effect;
  private readonly beginning = this.timer("begin", () => this.begin());
  private readonly ending = this.timer("end", () => this.end());
  private readonly state = this.keep({ passes: 0, begun: false });
  private stopWatching: (() => void) | undefined;

  constructor(
    name: string,
    target: Target,
    readonly fault: Fault,
  ) {
    super(name, target.machine.world);
    this.effect = fault.kind.prepare(target.machine, fault.options);
    const { at } = fault;
    if (typeof at === "number") {
      this.beginning.at(at);
      // Going back to before it was injected must not lose a fault that is still to come.
      this.world.snapshots.onRestore(() => {
        this.state.begun = at <= this.now && this.state.begun;
        if (at > this.now && !this.beginning.isSet) this.beginning.at(at);
      });
    } else {
      const address = addressOf(target, at.label);
      this.watchFor(address, at.pass);
      this.world.snapshots.onRestore(() => this.watchFor(address, at.pass));
    }
  }

  /** False at the end of a run means that its time or its label never came. */
  get hasBegun(): boolean {
    return this.state.begun;
  }

  private watchFor(address: number, pass: number): void {
    this.stopWatching?.();
    if (this.state.passes >= pass) return;
    this.stopWatching = this.world.events.on("instruction", ({ physical }) => {
      if (physical !== address || ++this.state.passes < pass) return;
      this.stopWatching?.();
      this.begin();
    });
  }

  private begin(): void {
    this.state.begun = true;
    this.signal("begins", { fault: this.fault.kind.name });
    this.effect.begin(this.fault.duration);
    this.ending.after(this.fault.duration);
  }

  private end(): void {
    this.signal("ends", { fault: this.fault.kind.name });
    this.effect.end?.();
  }
}

function addressOf({ program }: Target, label: string): number {
  const address = program && symbolValue(program, label);
  if (address !== undefined) return address;
  const guess = nearest(label, program?.symbols.map(({ name }) => name) ?? []);
  throw new InputError(
    `the program has no label ${label}; ${guess ? `did you mean ${guess}?` : "give a label, or a time like 2s"}`,
  );
}

const injected = new WeakMap<Machine, number>();

export function injectFault(target: Target, fault: Fault): Injection {
  const number = (injected.get(target.machine) ?? 0) + 1;
  injected.set(target.machine, number);
  return new Injection(`fault${number}`, target, fault);
}
