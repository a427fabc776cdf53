/** The last steps of a run, each with its source line and what it did. Loops, and the hosting system, are folded up. */
import type { MachineEvent, TrapEvent } from "../../core/events.ts";
import { counted, octal } from "../../core/numbers.ts";
import type { Nanoseconds } from "../../core/time.ts";
import { Register } from "../../cpu/architecture.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import { placeOf, type Step, type Watch } from "../checks/watch.ts";
import { describeFields, type Inspector, modeOf, splitSource } from "../inspector.ts";

/** An instruction, with its place and its code, or else a remark, with neither. */
export interface TrailLine {
  readonly time?: Nanoseconds;
  readonly place?: string;
  readonly code?: string;
  readonly remark: string;
  /** The instruction's physical address. */
  readonly address?: number;
  /** It wrote to a board, or to memory other than the top of the stack. */
  readonly stores?: boolean;
}

interface Entry {
  readonly step: Step;
  readonly before: readonly number[];
  after?: number[];
  /** The trap that led here, and what the instruction read and wrote. */
  readonly trap: TrapEvent | undefined;
  readonly events: MachineEvent[];
  /** Instructions of the system's that went just before it, and are not kept. */
  readonly skipped: number;
  /** It ends a loop of this many entries, which has gone round this many times. */
  loop?: { readonly length: number; readonly rounds: number };
}

const USUALLY_SHOWN = 12;
const MOST_SHOWN = 32;
const KEPT = 256;
const LONGEST_LOOP = 24;

export class Trail {
  private entries: Entry[] = [];
  private trap: TrapEvent | undefined;

  private readonly foldsSystem: boolean;

  constructor(
    private readonly watch: Watch,
    { foldsSystem = true } = {},
  ) {
    this.foldsSystem = foldsSystem;
    watch.on("instruction", (step) => this.add(step));
    watch.on("trap", (trap) => this.enter(trap));
    watch.on(["register", "memory-write"], (event) => {
      const last = this.entries.at(-1);
      // A trap's own pushes come after the instruction is over.
      if (last && last.step.time === event.time) last.events.push(event);
    });
  }

  /** The last `count` instructions, and the traps among them. */
  lines(count?: number): TrailLine[] {
    return this.mark(count)();
  }

  /** As `lines`, but reaches a little further back if that brings in the instruction at this physical address. */
  linesSince(address: number): TrailLine[] {
    const count = this.entries.length - this.entries.findLastIndex(({ step }) => step.physical === address);
    return this.lines(count > USUALLY_SHOWN && count <= Math.min(MOST_SHOWN, this.entries.length) ? count : undefined);
  }

  /** As `lines`, but puts off the work of describing them until they are asked for. */
  mark(count = USUALLY_SHOWN): () => TrailLine[] {
    const { trap } = this;
    const shown = this.entries.slice(-count).map((entry) => ({ ...entry, after: entry.after ?? this.registers }));
    return () => [...shown.flatMap((entry) => this.describe(entry)), ...(trap ? [this.describeTrap(trap)] : [])];
  }

  private get registers(): number[] {
    const { registers: r } = this.watch.machine.cpu;
    return [r[0], r[1], r[2], r[3], r[4], r[5], r[6]];
  }

  private enter(trap: TrapEvent): void {
    const last = this.entries.at(-1);
    if (last && !last.after) {
      last.after = this.registers;
      last.after[Register.SP] = modeOf(trap.psw) === modeOf(trap.oldPsw) ? trap.sp + 4 : last.before[Register.SP];
    }
    this.trap = trap;
  }

  private add(step: Step): void {
    if (step.pc & 1) return;
    const { code } = this.watch;
    const before = this.registers;
    const last = this.entries.at(-1);
    if (last) last.after ??= before;
    const isInSystem = last && code.isSystem(step.physical) && code.isSystem(last.step.physical);
    const replaced = isInSystem && this.foldsSystem ? this.entries.pop() : undefined;
    if (!replaced) this.foldLoop();
    const skipped = replaced ? replaced.skipped + 1 : 0;
    this.entries.push({ step, before, trap: this.trap ?? replaced?.trap, events: [], skipped });
    this.trap = undefined;
    if (this.entries.length > 2 * KEPT) this.entries = this.entries.slice(-KEPT);
  }

  /** If the latest entries only repeat those before them, the earlier ones go. */
  private foldLoop(): void {
    const { entries } = this;
    const end = entries.length - 1;
    for (let length = 1; length <= LONGEST_LOOP && 2 * length <= entries.length; length++) {
      let matched = 0;
      while (matched < length && entries[end - matched].step.physical === entries[end - matched - length].step.physical)
        matched++;
      if (matched < length) continue;
      const earlier = entries[end - length].loop;
      entries[end].loop = { length, rounds: earlier?.length === length ? earlier.rounds + 1 : 2 };
      entries.splice(entries.length - 2 * length, length);
      return;
    }
  }

  private describe(entry: Entry): TrailLine[] {
    const { step, trap, skipped, loop } = entry;
    const { inspector } = this.watch;
    const lines: TrailLine[] = [];
    if (trap) lines.push(this.describeTrap(trap));
    if (skipped > 0) lines.push({ remark: `${counted(skipped, "instruction")} of the system's own` });
    const place = inspector.sourceAt(step.physical) ? placeOf(inspector, step.physical) : octal(step.pc);
    lines.push({
      time: step.time,
      place,
      code: codeAt(inspector, step),
      remark: this.effectsOf(entry).join("  "),
      address: step.physical,
      stores: entry.events.some((event) => isStore(event, entry)),
    });
    if (loop) {
      const what = loop.length === 1 ? "that line" : `those ${loop.length} lines`;
      lines.push({ remark: `${what} ran ${loop.rounds === 2 ? "twice" : counted(loop.rounds, "time")} in a row` });
    }
    return lines;
  }

  private describeTrap({ time, cause, vector }: TrapEvent): TrailLine {
    if (cause !== "interrupt") return { time, remark: `trap to ${octal(vector, 1)} (${cause})` };
    return { time, remark: vector === 0 ? "the handler is entered" : this.watch.nameInterrupt(vector) };
  }

  private effectsOf({ before, after = this.registers, events }: Entry): string[] {
    const { inspector } = this.watch;
    const changes = [...before.keys()].filter((number) => before[number] !== after[number]);
    const written = new Set(
      events.map((event) => event.kind === "register" && event.access === "write" && event.address),
    );
    const accesses = events.flatMap((event) => {
      if (event.kind === "memory-write") {
        const name = inspector.nameOf(event.physical) ?? octal(event.physical);
        return after[Register.SP] < before[Register.SP]
          ? `pushes ${octal(event.value)}`
          : `${name}=${octal(event.value, 3 * event.bytes)}`;
      }
      if (event.kind !== "register" || (event.access === "read" && written.has(event.address))) return [];
      const layout = inspector.machine.bus.ioPage.at(event.address, event.access)?.binding.layout;
      const flags = layout ? describeFields(layout, event.value).filter((field) => !field.includes("=")) : [];
      const value = `${octal(event.value)}${flags.length > 0 ? ` (${flags.join(" ")})` : ""}`;
      return `${event.board}.${event.register}${event.access === "read" ? " reads " : "="}${value}`;
    });
    return [...accesses, ...changes.map((number) => `${REGISTER_NAMES[number]}=${octal(after[number])}`)];
  }
}

function isStore(event: MachineEvent, { before, after = [] }: Entry): boolean {
  if (event.kind === "register") return event.access === "write";
  return (
    event.kind === "memory-write" && after[Register.SP] >= before[Register.SP] && event.physical !== after[Register.SP]
  );
}

/** The instruction as it was written, after its label if it has one. */
export function codeAt(inspector: Inspector, { pc, physical }: Pick<Step, "pc" | "physical">): string {
  const text = inspector.sourceAt(physical)?.text;
  if (text === undefined) return inspector.disassemble(pc, physical).text;
  const label = /^\s*([\w$.]+::?)/.exec(text)?.[1];
  return `${(label ?? "").padEnd(8)} ${splitSource(text).code}`;
}
