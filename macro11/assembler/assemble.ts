/** Assembles one module, in two passes as DEC's assembler does. */
import type { Diagnostic } from "../diagnostics.ts";
import { REGISTER_NAMES } from "../instructions.ts";
import { symbolKey } from "../names.ts";
import type { Definition, ObjectModule, Reference } from "../objects/module.ts";
import { absolute } from "../objects/value.ts";
import { locate, outermost } from "../source/lines.ts";
import type { Workspace } from "../source/workspace.ts";
import { Assembly } from "./assembly.ts";
import { defineRegisters } from "./directives/settings.ts";
import { Runaway } from "./input.ts";
import { assembleLine } from "./statement.ts";
import type { UserSymbol } from "./symbols.ts";
import type { Transcript } from "./transcript.ts";

export interface AssemblySettings {
  readonly defines?: Readonly<Record<string, number>>;
  /** Source files that are read before the module. */
  readonly prefixes?: readonly string[];
  /** Searched in order by `.MCALL`, after those that `.LIBRARY` names. */
  readonly macroLibraries?: readonly string[];
  readonly isListed?: boolean;
}

export interface AssembledModule {
  readonly module: ObjectModule;
  readonly diagnostics: readonly Diagnostic[];
  /** False if a limit stopped the assembly, so that the module lacks some of its symbols. */
  readonly isComplete: boolean;
  readonly symbols: readonly UserSymbol[];
  readonly macroNames: readonly string[];
  readonly title: string;
  readonly transcript: Transcript | undefined;
}

export function assemble(path: string, workspace: Workspace, settings: AssemblySettings = {}): AssembledModule {
  const libraries = (settings.macroLibraries ?? []).map((library) => workspace.library(library));
  const assembly = new Assembly(workspace, libraries);
  let isComplete = true;
  try {
    runPass(assembly, 1, path, settings);
    runPass(assembly, 2, path, settings);
  } catch (error) {
    if (!(error instanceof Runaway)) throw error;
    const { message, line = assembly.line } = error;
    const index = Math.max(0, line.text.search(/\S/));
    assembly.reporter.record({ severity: "error", letter: "E", message, line, index });
    isComplete = false;
  }
  const symbols = assembly.symbols.all().filter((symbol) => !isUsualRegister(symbol));
  const { reporter, title, transcript } = assembly;
  return {
    module: objectModule(assembly, path, symbols),
    diagnostics: reporter.diagnostics,
    isComplete,
    symbols,
    macroNames: [...assembly.macros.keys()],
    title,
    transcript,
  };
}

function isUsualRegister({ name, value, isGlobal }: UserSymbol): boolean {
  return value?.isRegister === true && REGISTER_NAMES[value.offset] === name && !isGlobal;
}

function runPass(assembly: Assembly, number: 1 | 2, path: string, settings: AssemblySettings): void {
  assembly.beginPass(number, number === 2 && settings.isListed === true);
  defineRegisters(assembly);
  for (const [name, value] of Object.entries(settings.defines ?? {})) {
    assembly.symbols.enter(name.toUpperCase()).value = absolute(value);
  }
  const { pass } = assembly;
  for (const file of [...(settings.prefixes ?? []), path]) {
    pass.input.pushFile(assembly.workspace.lines(file));
    while (!pass.hasEnded && assembly.readLine()) assembleLine(assembly);
  }
  if (pass.hasEnded && outermost(assembly.line).file !== path) {
    assembly.warn(`this .END ends the whole module, so the rest of ${path} is not assembled; remove it`);
  }
  for (const { line, index } of number === 2 ? pass.conditionals.blocks : []) {
    assembly.transcript?.flag("E");
    const message = "this conditional is never closed; add .ENDC";
    assembly.reporter.add({ severity: "error", letter: "E", message, line, index });
  }
}

function objectModule(assembly: Assembly, file: string, symbols: readonly UserSymbol[]): ObjectModule {
  const definitions: Definition[] = [];
  const references: Reference[] = [];
  for (const symbol of symbols) {
    const { name, value, isLabel, isGlobal, isWeak, isUsed, uses, definedAt } = symbol;
    if (value && (isGlobal || !value.isRegister)) {
      const location = isGlobal && definedAt ? locate(definedAt.line, definedAt.index) : undefined;
      definitions.push({ name, value, isLabel, isGlobal, isWeak, location });
    } else if (!value && !symbol.isAssigned && (isGlobal || symbol.isPresumedExternal)) {
      references.push({ name, isWeak, isUsed, isDeclared: isGlobal, uses });
    }
  }
  const name = symbolKey(/^[a-z0-9$.]*/i.exec(assembly.title)?.[0] ?? "");
  const { ident, start, emitter, pass } = assembly;
  const sections = [...emitter.sections.values()];
  return {
    name,
    ident,
    file,
    sections,
    definitions,
    references,
    texts: emitter.texts,
    start,
    statements: pass.statements,
  };
}
