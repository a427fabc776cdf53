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

export function buildSystem(sources: readonly string[], options: BuildOptions, generated: Generated): Program {
  const all = {
    ...options,
    files: layeredFiles(memoryFiles(generated.modules), options.files),
    defines: { ...generated.symbols, ...options.defines },
  };
  const paths = [...sources, ...Object.keys(generated.modules)];
  return linkSystem(
    paths.map((path) => loadModule(path, all)),
    all,
  );
}

/** A run of scenarios builds the executive again and again, so its modules are kept. */
const assembled = new Map<string, Inputs>();
const MOST_KEPT = 32;

export function loadModule(path: string, options: BuildOptions): Inputs {
  const { prefixes = [], libraries = [], defines } = options;
  // --manual puts files of its own among the DTI-11B driver's.
  const isFixed = [path, ...prefixes, ...libraries].every(isBundled) && /\/drivers\/(exec|rsx)\//.test(path);
  if (!isFixed) return loadInputs([path], options);
  const key = JSON.stringify([path, prefixes, libraries, defines]);
  if (assembled.size === MOST_KEPT) assembled.clear();
  const loaded = assembled.get(key) ?? loadInputs([path], options);
  assembled.set(key, loaded);
  return loaded;
}

export function linkSystem(parts: readonly Inputs[], options: BuildOptions): Program {
  const whole = {
    assembled: parts.flatMap((part) => part.assembled),
    diagnostics: parts.flatMap((part) => part.diagnostics),
    withLibraries: () => parts[0].withLibraries(parts.flatMap((part) => part.modules)),
  };
  const { program, diagnostics } = linkInputs(whole, options.base);
  for (const warning of diagnostics) options.onWarning?.(warning);
  const end = Math.max(...program.segments.map(({ address, bytes }) => address + bytes.length));
  if (end <= WINDOW) return program;
  throw new InputError(`the system reaches ${octal(end)}, and must end below ${octal(WINDOW)}; make it smaller`);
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
