/** What the debugger shows, as lines of text. */

import { InputError } from "../../core/errors.ts";
import { octal } from "../../core/numbers.ts";
import { suggest } from "../../core/suggest.ts";
import { formatGuestTime } from "../../core/time.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import { expandTabs } from "../../macro11/diagnostics.ts";
import { describeFields, describeLevel, describePsw, type Inspector, shortPlace, splitSource } from "../inspector.ts";
import type { Hit, Write } from "./breakpoints.ts";
import type { Frame } from "./call-stack.ts";
import type { Arrival } from "./debugger.ts";
import { type Expression, physicalOf } from "./expression.ts";

const WORDS_PER_LINE = 8;

const REASONS: Partial<Record<Arrival["reason"], string>> = {
  beginning: "This is the beginning of the run.",
  halt: "The processor has halted.",
  done: "The system has finished its work.",
  dialogue: "The dialogue is over.",
};

/** Where the machine is: the time, the address, and the instruction that is about to run. */
export function showPlace(inspector: Inspector): string[] {
  const { machine, pc, physicalPc } = inspector;
  const heading = `[${formatGuestTime(machine.now)}] ${inspector.describeAddress(pc, physicalPc)}${activityOf(inspector)}`;
  const source = inspector.sourceAt(physicalPc);
  if (source) return [heading, `${shortPlace(source)}  ${expandTabs(source.text)}`];
  return [heading, `        ${inspector.disassemble(pc, physicalPc).text}`];
}

function activityOf({ machine: { cpu } }: Inspector): string {
  if (cpu.halted) return "  (halted)";
  return cpu.isResting ? "  (waiting for an interrupt)" : "";
}

export function showArrival(inspector: Inspector, { reason, hit }: Arrival): string[] {
  const why = hit ? showHit(inspector, hit) : REASONS[reason];
  return why ? [why, ...showPlace(inspector)] : showPlace(inspector);
}

function showHit(inspector: Inspector, { breakpoint, write }: Hit): string {
  const heading = `${write ? "Watchpoint" : "Breakpoint"} ${breakpoint.number}, ${breakpoint.title}`;
  return write ? `${heading}: ${showWrite(inspector, write)}` : heading;
}

export function showWrite(inspector: Inspector, { time, by, before, after }: Write): string {
  return `${writerOf(inspector, by)} wrote ${octal(after)} over ${octal(before)} at ${formatGuestTime(time)}`;
}

function writerOf(inspector: Inspector, by: Write["by"]): string {
  if (by === undefined) return "the entry to an interrupt";
  if (typeof by === "string") return `DMA by ${by}`;
  const source = inspector.sourceAt(by);
  return source ? `${shortPlace(source)} (${splitSource(source.text).code})` : `the instruction at ${octal(by)}`;
}

export function showProcessor({ machine: { cpu } }: Inspector): string[] {
  const registers = REGISTER_NAMES.map((name, number) => `${name} ${octal(cpu.registers[number])}`);
  return [registers.join("  "), `PSW ${octal(cpu.psw)}  ${describePsw(cpu.psw)}`];
}

export function boardNames({ machine }: Inspector): string[] {
  return [...new Set(machine.bus.ioPage.registers.map(({ board }) => board))];
}

export function showBoard(inspector: Inspector, name: string): string[] {
  const { ioPage, interrupts } = inspector.machine.bus;
  const wanted = name.toLowerCase();
  const registers = ioPage.registers.filter(({ board }) => board === wanted);
  if (registers.length === 0)
    throw new InputError(`there is no board "${name}"; ${suggest(name, boardNames(inspector))}`);

  const contents = registers.map(({ address, binding }) => {
    const value = binding.peek();
    const fields = describeFields(binding.layout, value).join(" ");
    return `${octal(address)}  ${binding.layout.name.padEnd(8)}${octal(value)}  ${fields}`.trimEnd();
  });
  const requests = interrupts.lines
    .filter((line) => line.isRequesting && line.name.startsWith(`${wanted}.`))
    .map((line) => `${line.name} is requesting at BR${line.level}, for vector ${octal(line.vector, 1)}`);
  return [...contents, ...requests];
}

export function showMemory(inspector: Inspector, start: Expression, count: number): string[] {
  const addresses = Array.from({ length: count }, (_, index) => physicalOf(start, inspector, 2 * index));
  const words = addresses.map((physical) => inspector.wordAt(physical));
  const lines: string[] = [];
  for (let first = 0; first < count; first += WORDS_PER_LINE) {
    const heading = inspector.describeAddress((start.value() & ~1) + 2 * first, addresses[first]);
    const row = words.slice(first, first + WORDS_PER_LINE).map((word) => (word === undefined ? "------" : octal(word)));
    lines.push(`${heading}: ${row.join(" ")}`);
  }
  return lines;
}

export function showBacktrace(inspector: Inspector, frames: readonly Frame[]): string[] {
  return frames.flatMap(({ pc, physical, trap }, depth) => {
    const source = inspector.sourceAt(physical);
    const statement = source ? `  ${shortPlace(source)}  ${splitSource(source.text).code}` : "";
    const line = `#${depth}  ${inspector.describeAddress(pc, physical)}${statement}`;
    if (!trap) return [line];
    const entry = `${trap.cause} through ${octal(trap.vector, 1)} at ${formatGuestTime(trap.time)}`;
    return [`    -- ${entry}, from ${describeLevel(trap.oldPsw)} --`, line];
  });
}

export function showInstructions(inspector: Inspector, start: Expression, count: number): string[] {
  let offset = 0;
  return Array.from({ length: count }, () => {
    const address = start.value() + offset;
    const physical = start.isPhysical ? address : inspector.machine.cpu.physicalAddress(address, "instruction");
    const { text, bytes } = inspector.disassemble(address, physical);
    offset += bytes;
    const marker = physical === inspector.physicalPc ? "=>" : "  ";
    return `${marker} ${inspector.describeAddress(address, physical).padEnd(24)}${text}`;
  });
}
