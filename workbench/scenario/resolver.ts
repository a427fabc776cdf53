/** Gives a scenario's values their meaning in one machine: symbols, addresses, files and the processor's registers. */
import { InputError } from "../../core/errors.ts";
import { type FileSource, readRequired } from "../../core/files.ts";
import { grouped, octal } from "../../core/numbers.ts";
import type { KeyPath } from "../../core/settings.ts";
import { toLatin1 } from "../../core/text.ts";
import type { Cpu } from "../../cpu/cpu.ts";
import { unescapeText } from "../../machine/dialogue.ts";
import { extract, merge, place, WHOLE_WORD } from "../../qbus/registers.ts";
import { compileExpression, type Expression, physicalOf, registerNumber } from "../debugger/expression.ts";
import type { Inspector } from "../inspector.ts";
import { forKey, pathIn, type Scenario } from "./read.ts";
import type { Stretch, Value, Wanted } from "./values.ts";

const PSW_FIELDS: Readonly<Record<string, number>> = { PSW: WHOLE_WORD, PRIORITY: 0o340, N: 0o10, Z: 4, V: 2, C: 1 };

/** Four times the largest transfer that any board makes. */
const LARGEST_STRETCH = 2 ** 19;

/** One word or byte of a stretch. */
export interface Cell {
  readonly offset: number;
  readonly size: 1 | 2;
  readonly wanted: Wanted<number>;
}

export class Resolver {
  constructor(
    readonly scenario: Scenario,
    readonly inspector: Inspector,
    private readonly files: FileSource,
  ) {}

  expression(value: Value, path: KeyPath): Expression {
    if (typeof value === "number") return { value: () => (value < 0 ? value & WHOLE_WORD : value), isPhysical: false };
    return forKey(this.scenario, path, () => {
      try {
        return compileExpression(value, this.inspector);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new InputError(error.message.replace(/"help print" describes expressions/, 'write it like "BUF+10"'));
      }
    });
  }

  number(value: Value, path: KeyPath): number {
    return this.expression(value, path).value();
  }

  /** Finds the physical address of each word or byte that lies at an offset from a value. Something must be there. */
  locator(value: Value, path: KeyPath): (offset: number, size: 1 | 2) => number {
    const base = this.expression(value, path);
    return (offset, size) => {
      const physical = physicalOf(base, this.inspector, offset);
      const address = base.value() + offset;
      if (physical === undefined || this.inspector.wordAt(physical) === undefined) {
        throw this.refusal(`nothing answers at ${octal(address)}; check the address`, path);
      }
      if (size === 1 || address % 2 === 0) return physical;
      throw this.refusal(`${octal(address)} is odd, so no word starts there; write { bytes = [...] }`, path);
    };
  }

  /** An address at which an instruction could start. */
  entry(value: Value, path: KeyPath): number {
    const address = this.number(value, path);
    if (address % 2 === 0) return address;
    throw this.refusal(`${octal(address)} is odd, so no instruction starts there; check the label`, path);
  }

  wanted(wanted: Wanted, path: KeyPath): Wanted<number> {
    const entries = Object.entries(wanted).filter(([, value]) => value !== undefined);
    return Object.fromEntries(entries.map(([key, value]) => [key, this.number(value, path) & WHOLE_WORD]));
  }

  vector(text: string | number, path: KeyPath): number {
    const { lines } = this.inspector.machine.bus.interrupts;
    const named = lines.find(({ name }) => name === text)?.vector;
    const digits = /^(?:0o)?([0-7]+)$/.exec(String(text))?.[1];
    const vector = typeof text === "number" ? text : (named ?? (digits ? Number.parseInt(digits, 8) : -1));
    // A controller that is told its vector by the program has none yet.
    if (lines.some((line) => line.vector === vector || (line.vector === 0 && vector > 0))) return vector;
    const known = lines.map((line) => `${octal(line.vector, 1)} (${line.name})`).join(", ");
    const given = typeof text === "number" ? octal(text, 1) : `"${text}"`;
    throw this.refusal(`no board has the vector ${given}; choose from ${known}`, path);
  }

  /** Each word or byte in turn. */
  cells(stretches: readonly Stretch[], path: KeyPath): Cell[] {
    return stretches.flatMap((stretch) => {
      const size = stretch.words ? 2 : 1;
      const once = stretch.words?.map((word) => this.wanted(word, path)) ?? this.bytesOf(stretch, path);
      const length = once.length * stretch.repeat;
      if (stretch.offset + size * length > LARGEST_STRETCH) {
        throw this.refusal(`this is over the limit of ${grouped(LARGEST_STRETCH)} bytes; give a part of it`, path);
      }
      return Array.from({ length }, (_, index): Cell => {
        return { offset: stretch.offset + size * index, size, wanted: once[index % once.length] };
      });
    });
  }

  /** As `cells`, for what is to be stored rather than compared. */
  exactCells(stretches: readonly Stretch[], path: KeyPath): (Cell & { value: number })[] {
    return this.cells(stretches, path).map((cell) => {
      const { value, ...rest } = cell.wanted;
      if (value !== undefined && Object.keys(rest).length === 0) return { ...cell, value };
      throw this.refusal("min, max and mask are for expectations; give a plain value", path);
    });
  }

  refusal(message: string, path: KeyPath): InputError {
    return new InputError(message, this.scenario.locate(path));
  }

  private bytesOf(stretch: Stretch, path: KeyPath): Wanted<number>[] {
    return Array.from(plainBytes(this.scenario, this.files, stretch, path), (value) => ({ value }));
  }
}

/** One repetition of a stretch that is not given as words. */
export function plainBytes(scenario: Scenario, files: FileSource, stretch: Stretch, path: KeyPath): Uint8Array {
  const { bytes = [], text, file } = stretch;
  if (text !== undefined) return toLatin1(unescapeText(text));
  if (file === undefined) return Uint8Array.from(bytes);
  return forKey(scenario, path, () => {
    const read = readRequired(files, pathIn(scenario, file));
    if (read.length <= LARGEST_STRETCH) return read;
    throw new InputError(`${file} is over the limit of ${grouped(LARGEST_STRETCH)} bytes; give a part of it`);
  });
}

export function readProcessor(cpu: Cpu, name: string): number {
  const number = registerNumber(name);
  return number === undefined ? extract(cpu.psw, PSW_FIELDS[name]) : cpu.registers[number];
}

export function writeProcessor(cpu: Cpu, name: string, value: number): void {
  const number = registerNumber(name);
  if (number === undefined) cpu.psw = merge(cpu.psw, place(value, PSW_FIELDS[name]), PSW_FIELDS[name]);
  else cpu.registers[number] = value;
}
