/** What the checks share during one run: the instruction in hand, their subscriptions and their findings. */
import type { EventKind, EventOf, InstructionEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import type { Machine } from "../../machine/machine.ts";
import { labelBefore } from "../../macro11/lookup.ts";
import { type Inspector, shortPlace } from "../inspector.ts";
import type { CodeMap } from "./code-map.ts";
import type { CheckName, Finding } from "./finding.ts";

export type Step = InstructionEvent;

/** A program that has run wild trips a check at any number of places, and only the first few say why. */
const MOST_PLACES_FOR_A_CHECK = 20;

export class Watch {
  readonly machine: Machine;
  /** The instruction that is running, or that ran last. Known only once `followInstructions` has been called. */
  step: Step | undefined;
  /** The latest one that was not the hosting system's. */
  usersStep: Step | undefined;
  private readonly found = new Map<string, Finding & { count: number }>();
  private readonly endings: (() => void)[] = [];

  constructor(
    readonly inspector: Inspector,
    readonly code: CodeMap,
  ) {
    this.machine = inspector.machine;
  }

  get findings(): Finding[] {
    return [...this.found.values()];
  }

  on<Kind extends EventKind>(kinds: Kind | readonly Kind[], listener: (event: EventOf<Kind>) => void): void {
    this.untilClosed(this.machine.events.on(kinds, listener));
  }

  untilClosed(stopListening: () => void): void {
    this.endings.push(stopListening);
  }

  /** This selects the interpreter. */
  followInstructions(): void {
    this.on("instruction", (step) => {
      // An odd address is never fetched from, and the fault lies with what led there.
      if (step.pc & 1) return;
      this.step = step;
      if (!this.code.isSystem(step.physical)) this.usersStep = step;
    });
  }

  close(): void {
    for (const end of this.endings.splice(0)) end();
  }

  /** @param describe Called only the first time for each check, place and subject. */
  report(
    check: CheckName,
    culprit: Pick<Step, "physical"> | undefined,
    describe: () => string,
    { subject = "", time = this.machine.now, moment = this.machine.now } = {},
  ): void {
    const address = culprit?.physical ?? this.inspector.physicalPc ?? 0;
    const key = `${check} ${address} ${subject}`;
    const known = this.found.get(key);
    if (known) {
      known.count++;
    } else if (this.findings.filter((other) => other.check === check).length < MOST_PLACES_FOR_A_CHECK) {
      const finding = findingAt(this.inspector, address, { check, message: describe(), time, moment });
      this.found.set(key, finding);
    }
  }

  /** "interrupt 170 (dti.swap)". */
  nameInterrupt(vector: number): string {
    const line = this.machine.bus.interrupts.lines.find((candidate) => candidate.vector === vector);
    return `interrupt ${octal(vector, 1)}${line ? ` (${line.name})` : ""}`;
  }
}

export function findingAt(
  inspector: Inspector,
  address: number,
  what: Pick<Finding, "check" | "message" | "time" | "moment">,
): Finding {
  const label = labelBefore(inspector.program, address)?.name;
  return { ...what, address, label, source: inspector.sourceAt(address), count: 1 };
}

/** "swap.mac:41", or the address where there is no source. */
export function placeOf(inspector: Inspector, physical: number): string {
  const source = inspector.sourceAt(physical);
  return source ? shortPlace(source) : inspector.describeAddress(physical, physical);
}

/** The board that an interrupt line such as "dti.swap" belongs to. */
export function boardOfLine(line: string): string {
  return line.slice(0, line.lastIndexOf("."));
}
