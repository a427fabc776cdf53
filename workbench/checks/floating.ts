/** Finds whether a program relies on bits that nothing drives, by running it again with them as zeros. */
import type { RegisterEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { MICROSECOND } from "../../core/time.ts";
import { WHOLE_WORD } from "../../qbus/registers.ts";
import type { Inspector } from "../inspector.ts";
import type { Finding } from "./finding.ts";
import { findingAt, placeOf, type Watch } from "./watch.ts";

/** Past this many instructions and writes, only the results are compared. */
const LONGEST_PATH = 2_000_000;

/** Each further place that reads floating bits costs another run. */
const MOST_READERS = 16;

/** Long enough to show what is done with a value. */
const A_FEW_STEPS = 6 * MICROSECOND;

/** Marks a register write in a path, above its address and its value. No instruction lies this high. */
const WRITE = 2 ** 32;
const WORDS = 0x10000;

/** What a program does from its first sight of a floating bit. A value that is stored and never used is no part of it. */
export class Conduct {
  /** The first read by each instruction that reads floating bits. */
  readonly readers = new Map<number, RegisterEvent>();
  /** Each instruction's address, and each write to a register. */
  readonly path: number[] = [];

  /** @param readsZeros Whether the floating bits are zeros for the instruction at this address. */
  constructor(
    private readonly watch: Watch,
    readsZeros?: (physical: number) => boolean,
  ) {
    const { ioPage } = watch.machine.bus;
    watch.on("register", (event) => this.note(event));
    watch.on("instruction", ({ physical }) => {
      if (readsZeros) ioPage.floatingLevel = readsZeros(physical) ? 0 : WHOLE_WORD;
      this.extend(physical);
    });
    watch.untilClosed(() => {
      ioPage.floatingLevel = WHOLE_WORD;
    });
  }

  private note(event: RegisterEvent): void {
    const { machine, step } = this.watch;
    const floating = machine.bus.ioPage.at(event.address, event.access)?.binding.layout.bits.floating ?? 0;
    if (event.access === "write") this.extend(WRITE + event.address * WORDS + (event.value & event.lanes & ~floating));
    else if (floating !== 0 && step && !this.readers.has(step.physical)) this.readers.set(step.physical, event);
  }

  private extend(entry: number): void {
    if (this.readers.size > 0 && this.path.length < LONGEST_PATH) this.path.push(entry);
  }
}

export interface Behaviour {
  readonly conduct: Conduct;
  /** What the scenario looks at, as text. */
  readonly results: ReadonlyMap<string, string>;
}

/** @param rerun Runs the program again, with zeros for the chosen instructions. */
export function findFloatingBits(
  inspector: Inspector,
  usual: Behaviour,
  rerun: (readsZeros: (physical: number) => boolean) => Behaviour,
): Finding[] {
  const readers = [...usual.conduct.readers].slice(0, MOST_READERS);
  if (readers.length === 0) return [];
  const effectOf = (readsZeros: (physical: number) => boolean): string | undefined =>
    describeDifference(inspector, usual, rerun(readsZeros));
  const overall = effectOf(() => true);
  if (overall === undefined) return [];

  const effects: (string | undefined)[] = readers.map(([reader]) =>
    readers.length > 1 ? effectOf((other) => other === reader) : overall,
  );
  // If no one read matters alone, they matter together, and the first stands for them.
  if (!effects.some(Boolean)) effects[0] = overall;
  return readers.flatMap(([reader, { address, board, register, time }], index) => {
    if (effects[index] === undefined) return [];
    const bits = inspector.machine.bus.ioPage.at(address)?.binding.layout.bits.floating ?? 0;
    const message = `this line reads ${board}.${register}, whose bits ${octal(bits)} float; if they read as zeros, ${effects[index]}`;
    return findingAt(inspector, reader, { check: "floating-bit", message, time, moment: time + A_FEW_STEPS });
  });
}

function describeDifference(inspector: Inspector, usual: Behaviour, other: Behaviour): string | undefined {
  const [one, two] = [usual.conduct.path, other.conduct.path];
  const parting = one.findIndex((entry, index) => index < two.length && entry !== two[index]);
  if (parting >= 0) {
    const place = placeOf(inspector, one.findLast((entry, index) => index < parting && entry < WRITE) ?? 0);
    if (one[parting] < WRITE || two[parting] < WRITE) return `the program goes another way at ${place}`;
    const target = inspector.registerAt(Math.floor((one[parting] - WRITE) / WORDS));
    const [was, is] = [one, two].map((path) => octal(path[parting] % WORDS));
    return `${place} writes ${is} to ${target?.board}.${target?.binding.layout.name}, not ${was}`;
  }
  const [what, actual] = [...other.results].find(([name, value]) => usual.results.get(name) !== value) ?? [];
  return what && `${what} is ${actual}, not ${usual.results.get(what)}`;
}
