/** What the systems that run on drivers/exec/ have in common on the host's side. */
import { InputError } from "../../core/errors.ts";
import { layeredFiles, memoryFiles } from "../../core/files.ts";
import { octal } from "../../core/numbers.ts";
import { fromLatin1 } from "../../core/text.ts";
import { type BuildOptions, linkInputs } from "../../macro11/build.ts";
import { type Inputs, loadInputs } from "../../macro11/inputs.ts";
import { statementAt, symbolValue } from "../../macro11/lookup.ts";
import type { Program } from "../../macro11/program.ts";
import { isBundled } from "../bundled.ts";
import type { BoardPlan, Description } from "../description.ts";
import type { Machine } from "../machine.ts";

/** Memory is mapped in blocks of this many bytes. */
export const MEMORY_BLOCK = 64;

/** The kernel keeps the page at this address as its window onto other memory. */
const WINDOW = 0o140000;

/** The first board of this type, which the guest cannot do without. */
export function needBoard(description: Description, type: string): BoardPlan {
  const plan = description.boards.find((board) => board.type.name === type);
  if (plan) return plan;
  throw new InputError(`the ${description.application} system needs a board "${type}"; put one in its description`);
}

export function placeOfBoard({ settings }: BoardPlan): { address: number; vector: number } {
  return settings as { address: number; vector: number };
}

/** Where the executive's own drivers find the console and, if there is one, the tape. */
export function executiveSymbols(description: Description): Record<string, number> {
  needBoard(description, "line-clock");
  const console = placeOfBoard(needBoard(description, "console"));
  const tape = description.boards.filter(({ type }) => type.name === "tape").map(placeOfBoard)[0];
  return {
    TT$CSR: console.address + 4,
    TT$VEC: console.vector + 4,
    ...(tape && { MS$CSR: tape.address + 2, MS$VEC: tape.vector }),
  };
}

export interface Generated {
  /** Symbols for every module. The user's own take precedence. */
  readonly symbols: Readonly<Record<string, number>>;
  /** More modules, by name, which are linked last. */
  readonly modules: Readonly<Record<string, string>>;
}

export interface SystemOptions extends BuildOptions {
  /** Some of the bundled files have been replaced by others. */
  readonly hasStandIns?: boolean;
  /** The address that the system must end below, if it has tables that only its tasks map. */
  readonly ceiling?: number;
}

export function buildSystem(sources: readonly string[], given: SystemOptions, generated: Generated): Program {
  const options = { ...given, defines: { ...generated.symbols, ...given.defines } };
  const parts = [
    ...sources.map((path) => loadModule(path, options)),
    ...Object.entries(generated.modules).map(([name, text]) => generatedModule(name, text, options)),
  ];
  return linkSystem(parts, options);
}

export function loadModule(path: string, options: SystemOptions): Inputs {
  return isBundled(path) && !options.hasStandIns ? loadOnce(path, path, options) : loadInputs([path], options);
}

export function generatedModule(name: string, text: string, options: SystemOptions): Inputs {
  return loadOnce(name, text, { ...options, files: layeredFiles(memoryFiles({ [name]: text }), options.files) });
}

/** A run of scenarios builds the same modules again and again, so those that cannot change are kept. */
const assembled = new Map<string, Inputs>();
const MOST_KEPT = 64;

function loadOnce(path: string, identity: string, options: BuildOptions): Inputs {
  const { prefixes = [], libraries = [], defines } = options;
  if (![...prefixes, ...libraries].every(isBundled)) return loadInputs([path], options);
  const key = JSON.stringify([path, identity, prefixes, libraries, defines]);
  const loaded = assembled.get(key) ?? loadInputs([path], options);
  // A Map keeps its order, so the one that has been out of use longest comes first.
  assembled.delete(key);
  assembled.set(key, loaded);
  if (assembled.size > MOST_KEPT) assembled.delete([...assembled.keys()][0]);
  return loaded;
}

export function linkSystem(parts: readonly Inputs[], options: SystemOptions): Program {
  const { ceiling = WINDOW } = options;
  const whole = {
    assembled: parts.flatMap((part) => part.assembled),
    diagnostics: parts.flatMap((part) => part.diagnostics),
    withLibraries: () => parts[0].withLibraries(parts.flatMap((part) => part.modules)),
  };
  const { program, diagnostics } = linkInputs(whole, options.base);
  for (const warning of diagnostics) options.onWarning?.(warning);
  const end = Math.max(...program.segments.map(({ address, bytes }) => address + bytes.length));
  if (end <= ceiling) return program;
  throw new InputError(`the system reaches ${octal(end)}, and must end below ${octal(ceiling)}; make it smaller`);
}

/** The executive's own halt, which comes when the last task has exited. */
export function haveTasksExited(machine: Machine, program: Program): boolean {
  return machine.cpu.registers[7] - 2 === symbolValue(program, "$DONE");
}

/** If the executive has crashed: why, and the line at which. */
export function crashOf(machine: Machine, program: Program): string | undefined {
  const { memory } = machine.bus;
  const read = (name: string): number => memory.readWord(symbolValue(program, name) ?? 0);
  const text = read("$CRWHY");
  if (text === 0) return undefined;
  const cause = fromLatin1(memory.bytes.subarray(text, memory.bytes.indexOf(0, text)));
  return `the executive crashed ${placeBefore(program, read("$CRPC"))}: ${cause}`;
}

/** "at file.mac:12", for the instruction that ends at `pc`. */
export function placeBefore(program: Program, pc: number): string {
  const source = statementAt(program, pc - 1)?.source;
  return source ? `at ${source.file}:${source.line}` : `near ${octal(pc)}`;
}
