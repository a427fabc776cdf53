/** What a debugger command is, and the kinds of argument that several of them take. */
import { InputError } from "../../../core/errors.ts";
import type { FileSource } from "../../../core/files.ts";
import { grouped } from "../../../core/numbers.ts";
import { IO_PAGE } from "../../../qbus/memory.ts";
import type { Inspector } from "../../inspector.ts";
import type { Debugger } from "../debugger.ts";
import { compileExpression, type Expression, physicalOf } from "../expression.ts";
import type { Task } from "../history.ts";

export interface CommandContext {
  readonly debug: Debugger;
  /** Where the program's source can be read. */
  readonly files: FileSource;
}

/** A line of text in, lines of text out. */
export interface DebugCommand {
  readonly name: string;
  readonly short?: string;
  readonly usage?: string;
  readonly summary: string;
  /** An empty line does it again. */
  readonly repeats?: boolean;
  run(argument: string, context: CommandContext): string[] | Task<string[]>;
}

const MOST_WORDS = 4096;

/** Counts are decimal, since nobody counts steps in octal. */
export function countOf(text: string | undefined, usual: number, most = Infinity): number {
  const count = text ? Number(text) : usual;
  if (Number.isInteger(count) && count > 0 && count <= most) return count;
  const range = most === Infinity ? "from 1 up" : `from 1 to ${grouped(most)}`;
  throw new InputError(`"${text}" is not a count; give a decimal number ${range}`);
}

/** Splits "TABLE+2 16" or "TABLE+2, 16". */
export function splitCount(argument: string, usual: number): { address: string; count: number } {
  const [, address = argument, count] = /^(.*[\w$.)])[\s,]+(\d+\.?)$/.exec(argument) ?? [];
  return { address, count: countOf(count, usual, MOST_WORDS) };
}

/** As `compileExpression`, but the name of a board's register stands for its address, not its contents. */
export function addressOf(text: string, inspector: Inspector): Expression {
  const named = inspector.registerNamed(text.trim());
  if (!named) return compileExpression(text, inspector);
  return { value: () => IO_PAGE | named.register.address, isPhysical: true };
}

/** The physical address of a word that exists. */
export function locateWord(text: string, inspector: Inspector): number {
  const physical = physicalOf(addressOf(text, inspector), inspector);
  if (physical !== undefined && inspector.wordAt(physical) !== undefined) return physical & ~1;
  throw new InputError(`nothing answers at ${text}; check the address, or give a physical one above 177777`);
}

/** The physical address of "FILE:LINE" or of an expression. */
export function locateCode(text: string, inspector: Inspector): number {
  const [, file, line] = /^(.+):(\d+)$/.exec(text) ?? [];
  if (file) return inspector.addressOfLine(inspector.fileNamed(file), Number(line));
  const expression = compileExpression(text, inspector);
  const address = expression.value();
  if (expression.isPhysical || address > 0o177777) return address;
  return inspector.machine.cpu.physicalAddress(address, "instruction") ?? address;
}
