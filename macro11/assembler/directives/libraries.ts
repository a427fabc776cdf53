/** The directives that read other files (Language Reference, 6.10 and 7.8). */
import { InputError } from "../../../core/errors.ts";
import type { MacroLibrary } from "../../source/macro-library.ts";
import { keyOf } from "../../source/scanner.ts";
import type { Assembly } from "../assembly.ts";
import { didYouMean } from "../complaints.ts";
import { Body, type Macro } from "../macro.ts";
import { type Directives, delimitedText, forEachName } from "./directive.ts";
import { defineMacro } from "./macros.ts";

/** DEC's assemblers search these unasked. */
const SYSTEM_LIBRARIES = ["SYSMAC.SML", "RSXMAC.SML"];

function* searchOrder({ pass, libraries, workspace, line }: Assembly): Generator<MacroLibrary> {
  yield* pass.libraries;
  yield* libraries;
  for (const name of SYSTEM_LIBRARIES) {
    const path = workspace.find(name, line.source.file, []);
    if (path !== undefined) yield workspace.library(path);
  }
}

/** Defines a macro from the first library that has it. */
export function loadMacro(assembly: Assembly, name: string): Macro | undefined {
  for (const library of searchOrder(assembly)) {
    const definition = library.find(name);
    if (!definition) continue;
    const { line, scanner, transcript } = assembly;
    const { at } = scanner;
    assembly.transcript = undefined;
    assembly.pass.input.pushFile(definition);
    assembly.readLine();
    scanner.skipToOperands();
    defineMacro(assembly);
    assembly.transcript = transcript;
    assembly.turnTo(line);
    scanner.at = at;
    return assembly.macros.get(name);
  }
  return undefined;
}

function mcall(assembly: Assembly): void {
  forEachName(assembly, (name, index) => {
    const macro = assembly.macros.get(keyOf(name)) ?? loadMacro(assembly, keyOf(name));
    if (macro) {
      macro.seenInPass = assembly.pass.number;
      return;
    }
    const message = (): string => {
      const names = [...searchOrder(assembly)].flatMap((library) => library.names);
      const isRt11 = name.startsWith(".") && names.length === 0;
      const cure = `name its library with --library${isRt11 ? ", or add --system rt11" : ""}`;
      return `no library has the macro "${name}"; ${didYouMean(name, assembly.reporter.maySuggest ? names : [], cure)}`;
    };
    assembly.error("U", message, index, name);
    if (assembly.isFinalPass)
      assembly.macros.set(keyOf(name), {
        name,
        parameters: [],
        body: new Body([], []),
        seenInPass: 2,
        isStandIn: true,
      });
  });
}

/** Finds the file that the operand names, and hands it to `open`. */
function withNamedFile(assembly: Assembly, extensions: readonly string[], open: (path: string) => void): void {
  const index = assembly.scanner.mark();
  const specification = delimitedText(assembly);
  const path = assembly.workspace.find(specification, assembly.line.source.file, extensions);
  try {
    if (path !== undefined) open(path);
    else
      assembly.error("A", `cannot find "${specification}"; put it beside this file, or name its folder with -I`, index);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    assembly.error("A", error.message, index);
  }
}

export const LIBRARY_DIRECTIVES: Directives = {
  ".MCALL": mcall,
  ".INCLU": (assembly) =>
    withNamedFile(assembly, [".mac"], (path) => assembly.pass.input.pushFile(assembly.workspace.lines(path))),
  ".LIBRA": (assembly) =>
    withNamedFile(assembly, [".mlb", ".sml", ".mac"], (path) => {
      const library = assembly.workspace.library(path);
      if (!assembly.pass.libraries.includes(library)) assembly.pass.libraries.unshift(library);
    }),
};
