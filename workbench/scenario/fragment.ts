/** A scenario's `[start]`: sets registers and memory, and sends the processor into one routine or handler. */
import { octal } from "../../core/numbers.ts";
import { Register } from "../../cpu/architecture.ts";
import { IO_PAGE } from "../../qbus/memory.ts";
import { merge, place } from "../../qbus/registers.ts";
import { type Resolver, writeProcessor } from "./resolver.ts";
import type { StartKeys } from "./schema.ts";
import type { Stretch } from "./values.ts";

/** The return address that a fragment is given. It is on the I/O page, where no program means to go. */
export const EXIT = 0o167000;

/** Programs are linked from here up, so the stack goes below. */
const USUAL_STACK = 0o1000;
const KERNEL_AT_7 = 0o340;
const INTERRUPTED_PSW = 0;

/** What a handler finds in registers that the scenario leaves alone, so that a change to one shows. */
const TELLTALE = 0o125250;

export function beginFragment(start: StartKeys, resolver: Resolver): void {
  const { cpu, events, now } = resolver.inspector.machine;
  const key = (["call", "handler", "at"] as const).find((name) => start[name] !== undefined);
  if (key) cpu.startAt(resolver.entry(start[key] ?? 0, ["start", key]), KERNEL_AT_7);
  if (cpu.registers[Register.SP] === 0) cpu.registers[Register.SP] = USUAL_STACK;
  for (let number = 0; key === "handler" && number < Register.SP; number++) cpu.registers[number] = TELLTALE + number;

  // The PSW chooses the register set and the stack pointer, so it goes first.
  const registers = Object.entries(start.registers).sort(
    ([one], [other]) => Number(other === "PSW") - Number(one === "PSW"),
  );
  for (const [name, value] of registers) {
    if (value !== undefined) writeProcessor(cpu, name, resolver.number(value, ["start", "registers", name]));
  }
  for (const [name, stretches] of Object.entries(start.memory)) store(resolver, name, stretches);

  if (key === "handler") push(resolver, INTERRUPTED_PSW);
  if (key === "handler" || key === "call") push(resolver, EXIT);
  if (key !== "handler") return;
  const [pc, sp] = [cpu.registers[Register.PC], cpu.registers[Register.SP]];
  events.emit({
    kind: "trap",
    time: now,
    vector: 0,
    cause: "interrupt",
    oldPc: EXIT,
    oldPsw: INTERRUPTED_PSW,
    pc,
    psw: cpu.psw,
    sp,
  });
}

function push(resolver: Resolver, value: number): void {
  const { cpu, bus } = resolver.inspector.machine;
  cpu.registers[Register.SP] -= 2;
  const physical = cpu.physicalAddress(cpu.registers[Register.SP]);
  if (physical === undefined || physical % 2 === 1 || physical >= bus.memory.size) {
    throw resolver.refusal(`the stack cannot be at ${octal(cpu.registers[Register.SP])}; set SP to memory`, [
      "start",
      "registers",
    ]);
  }
  bus.memory.writeWord(physical, value);
}

function store(resolver: Resolver, name: string, stretches: readonly Stretch[]): void {
  const path = ["start", "memory", name];
  const { memory, ioPage } = resolver.inspector.machine.bus;
  const cells = resolver.exactCells(stretches, path);
  const bits = resolver.inspector.registerNamed(name);
  if (bits) {
    const { address, binding } = bits.register;
    for (const { value } of cells) ioPage.writeWord(address, merge(binding.peek(), place(value, bits.mask), bits.mask));
    return;
  }
  const locate = resolver.locator(name, path);
  for (const { offset, size, value } of cells) {
    const physical = locate(offset, size);
    if (physical >= IO_PAGE) ioPage[size === 2 ? "writeWord" : "writeByte"](physical, value);
    else if (size === 2) memory.writeWord(physical, value);
    else memory.write(physical, Uint8Array.of(value));
  }
}
