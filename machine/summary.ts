/** How a run ended, for a script and for a person. */
import { formatPlace } from "../core/errors.ts";
import { counted, octal } from "../core/numbers.ts";
import { formatDuration, LONGEST_RUN, SECOND } from "../core/time.ts";
import { statementAt } from "../macro11/lookup.ts";
import type { System } from "./applications/application.ts";
import type { Machine, StopReason } from "./machine.ts";

export interface Summary {
  readonly stop: Exclude<StopReason, "pause"> | "interrupted";
  readonly instructions: number;
  readonly guestSeconds: number;
  readonly hostSeconds: number;
  readonly registers: readonly number[];
  readonly psw: number;
  /** By octal vector. */
  readonly interrupts: Readonly<Record<string, number>>;
}

export const REGISTER_NAMES = ["R0", "R1", "R2", "R3", "R4", "R5", "SP", "PC"] as const;

export function summarise(machine: Machine, stop: StopReason, hostSeconds: number): Summary {
  const { cpu } = machine;
  return {
    stop: stop === "pause" ? "interrupted" : stop,
    instructions: cpu.instructions,
    guestSeconds: machine.now / SECOND,
    hostSeconds: Number(hostSeconds.toFixed(6)),
    registers: REGISTER_NAMES.map((_, number) => cpu.registers[number]),
    psw: cpu.psw,
    interrupts: machine.interrupts,
  };
}

/** For a system with no report of its own: where the processor is, and what is in its registers. */
export function describeStop({ machine, program }: Pick<System, "machine" | "program">, stop: StopReason): string[] {
  const { cpu, now } = machine;
  const extent = `after ${counted(cpu.instructions, "instruction")} and ${formatDuration(now)} of guest time`;
  if (stop === "dialogue" || stop === "done") return [`Done ${extent}.`];

  const address = stop === "halt" ? (cpu.registers[7] - 2) & 0o177777 : cpu.registers[7];
  const physical = cpu.physicalAddress(address, "instruction");
  const source = program && physical !== undefined ? statementAt(program, physical)?.source : undefined;
  const where = `at ${octal(address)}${source ? ` (${formatPlace(source)})` : ""}`;
  const registers = REGISTER_NAMES.map((name, number) => `${name} ${octal(cpu.registers[number])}`);
  const lines = [
    `${stop === "halt" ? "Halted" : "Stopped"} ${where} ${extent}.`,
    [...registers, `PSW ${octal(cpu.psw)}`].join("  "),
  ];
  if (stop === "halt" && address === 0 && !source) lines.push(describeStrayTrap({ machine, program }));
  if (now >= LONGEST_RUN)
    lines.push("That is as long as a run can last: the guest was waiting for something that never came.");
  return lines;
}

/** A vector that was never set holds zeros, and so does location 0, which is a HALT. */
function describeStrayTrap({ machine, program }: Pick<System, "machine" | "program">): string {
  const stack = machine.cpu.physicalAddress(machine.cpu.registers[6]);
  const pushed = stack !== undefined && stack < machine.bus.memory.size ? machine.bus.memory.readWord(stack) : 0;
  const source = program && statementAt(program, pushed - 1)?.source;
  const origin = source ? `, just after ${formatPlace(source)}` : "";
  return `Nothing was loaded at 0. Most likely a trap or an interrupt went through a vector that was never set${origin}.`;
}
