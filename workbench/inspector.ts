/** Looks into a machine with no side effects, and puts names to what it finds. */
import { InputError } from "../core/errors.ts";
import { baseName } from "../core/files.ts";
import { octal } from "../core/numbers.ts";
import { nearest } from "../core/suggest.ts";
import type { System } from "../machine/applications/application.ts";
import type { Machine } from "../machine/machine.ts";
import { type DisassembledInstruction, disassembleAt } from "../macro11/disassembler/decode.ts";
import { labelBefore, statementAt, symbolValue } from "../macro11/lookup.ts";
import type { Program, SourceLine } from "../macro11/program.ts";
import { type MappedRegister, NO_REPLY } from "../qbus/io-page.ts";
import { IO_PAGE } from "../qbus/memory.ts";
import { extract, type RegisterLayout, WHOLE_WORD } from "../qbus/registers.ts";

const NO_PROGRAM: Program = { segments: [], start: undefined, symbols: [], statements: [] };

/** A label further back than this says nothing about an address. */
const LABEL_REACH = 0o2000;

/** A register, or one of its fields. */
export interface NamedBits {
  readonly name: string;
  readonly register: MappedRegister;
  readonly mask: number;
}

export class Inspector {
  readonly machine: Machine;
  readonly program: Program;
  private bits: NamedBits[] | undefined;

  constructor({ machine, program }: Pick<System, "machine" | "program">) {
    this.machine = machine;
    this.program = program ?? NO_PROGRAM;
  }

  get pc(): number {
    return this.machine.cpu.registers[7];
  }

  get physicalPc(): number | undefined {
    return this.machine.cpu.physicalAddress(this.pc, "instruction");
  }

  /** Undefined where nothing answers. */
  wordAt(physical: number | undefined): number | undefined {
    const { memory, ioPage } = this.machine.bus;
    if (physical === undefined) return undefined;
    if (physical < memory.size) return memory.readWord(physical);
    const word = physical >= IO_PAGE ? ioPage.peek(physical) : NO_REPLY;
    return word === NO_REPLY ? undefined : word;
  }

  sourceAt(physical: number | undefined): SourceLine | undefined {
    return physical === undefined ? undefined : statementAt(this.program, physical)?.source;
  }

  /** "SWAP+12", if the address is in or near the program. */
  nameOf(physical: number | undefined): string | undefined {
    const label = physical === undefined ? undefined : labelBefore(this.program, physical);
    if (!label || physical === undefined || physical - label.value > LABEL_REACH) return undefined;
    return physical === label.value ? label.name : `${label.name}+${octal(physical - label.value, 1)}`;
  }

  /** "001234 <SWAP+12>". */
  describeAddress(address: number, physical: number | undefined): string {
    const name = this.nameOf(physical);
    return name ? `${octal(address)} <${name}>` : octal(address);
  }

  /** The instruction that the processor would see at `address`, which lies at `physical`. */
  disassemble(address: number, physical: number | undefined): DisassembledInstruction {
    if (physical === undefined) return { text: "(not mapped)", bytes: 2 };
    const relocation = physical - address;
    const nameOf = (target: number): string | undefined => {
      const label = labelBefore(this.program, target + relocation);
      return label?.value === target + relocation ? label.name : undefined;
    };
    return disassembleAt((at) => this.wordAt(at + relocation) ?? 0, address, nameOf);
  }

  symbol(name: string): number {
    const value = symbolValue(this.program, name);
    if (value !== undefined) return value;
    const names = this.program.symbols.map((symbol) => symbol.name);
    const guess = nearest(name, names);
    throw new InputError(`there is no symbol ${name.toUpperCase()}${guess ? `; did you mean ${guess}?` : ""}`);
  }

  /** The files that hold the program's source. */
  get files(): string[] {
    return [...new Set(this.program.statements.map(({ source }) => source.file))];
  }

  /** The file whose path ends as given. */
  fileNamed(name: string): string {
    const ending = `/${name.toLowerCase().replaceAll("\\", "/")}`;
    const matches = this.files.filter((file) => `/${file.toLowerCase()}`.endsWith(ending));
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) throw new InputError(`"${name}" could be ${matches.join(" or ")}; give more of its path`);
    const guess = nearest(name, this.files.map(baseName));
    throw new InputError(`the program has no file "${name}"${guess ? `; did you mean "${guess}"?` : ""}`);
  }

  /** The first instruction on this line, or else on a later one. */
  addressOfLine(file: string, line: number): number {
    const later = this.program.statements.filter(
      ({ kind, source }) => kind === "instruction" && source.file === file && source.line >= line,
    );
    if (later.length === 0) throw new InputError(`${baseName(file)} has no instruction on or after line ${line}`);
    return later.reduce((first, other) => (other.source.line < first.source.line ? other : first)).address;
  }

  /** Every "board.REGISTER" and "board.REGISTER.FIELD". */
  get namedBits(): NamedBits[] {
    this.bits ??= this.machine.bus.ioPage.registers.flatMap((register) => {
      const { name, masks } = register.binding.layout;
      const whole = { name: `${register.board}.${name}`, register, mask: WHOLE_WORD };
      const fields = Object.entries(masks).map(([field, mask]) => ({ name: `${whole.name}.${field}`, register, mask }));
      return [whole, ...fields];
    });
    return this.bits;
  }

  registerNamed(name: string): NamedBits | undefined {
    const wanted = name.toUpperCase();
    return this.namedBits.find((bits) => bits.name.toUpperCase() === wanted);
  }

  /** @param address In its 16-bit form. */
  registerAt(address: number): MappedRegister | undefined {
    return this.machine.bus.ioPage.registers.find((register) => register.address === address);
  }
}

/** "swap.mac:41". */
export function shortPlace({ file, line }: SourceLine): string {
  return `${baseName(file)}:${line}`;
}

/** A source line's instruction, closed up, and its comment. The label is left out. */
export function splitSource(text: string): { code: string; comment: string } {
  const [, statement = text, comment = ""] = /^(.*?)(?<!['"]);+(.*)$/.exec(text) ?? [];
  const code = statement.replace(/^(\s*[\w$.]+::?)+/, "");
  return { code: code.trim().replace(/\s+/g, " "), comment: comment.trim() };
}

export function isFlag(mask: number): boolean {
  return (mask & (mask - 1)) === 0;
}

/** The flags that are set and the values of the wider fields, highest first: ["IRQSTB", "GO", "HISTAT=11"]. */
export function describeFields({ fields }: RegisterLayout, value: number): string[] {
  return Object.entries(fields)
    .filter(([, { mask, access }]) => access !== "floating" && (value & mask || !isFlag(mask)))
    .sort(([, one], [, other]) => other.mask - one.mask)
    .map(([name, { mask }]) => (isFlag(mask) ? name : `${name}=${octal(extract(value, mask), 1)}`));
}

/** What differs between two values of a register, highest field first: { IRQSTB: 0, HISTAT: 9 }. */
export function changesIn({ fields }: RegisterLayout, before: number, after: number): Record<string, number> {
  const changed = Object.entries(fields)
    .filter(([, { mask, access }]) => access !== "floating" && (before ^ after) & mask)
    .sort(([, one], [, other]) => other.mask - one.mask);
  return Object.fromEntries(changed.map(([name, { mask }]) => [name, extract(after, mask)]));
}

const MODES = ["kernel", "supervisor", "illegal", "user"];

export function priorityOf(psw: number): number {
  return (psw >> 5) & 0o7;
}

export function modeOf(psw: number): number {
  return psw >> 14;
}

/** "kernel mode, priority 5". */
export function describeLevel(psw: number): string {
  const registerSet = psw & 0o4000 ? ", register set 1" : "";
  return `${MODES[modeOf(psw)]} mode, priority ${priorityOf(psw)}${registerSet}`;
}

/** "kernel mode, priority 5, N C". */
export function describePsw(psw: number): string {
  const flags = [..."TNZVC"].filter((_, index) => psw & (0o20 >> index));
  return flags.length > 0 ? `${describeLevel(psw)}, ${flags.join(" ")}` : describeLevel(psw);
}
