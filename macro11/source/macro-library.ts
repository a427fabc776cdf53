/** Where `.MCALL` finds macros. */
import type { Line } from "./lines.ts";
import { splitLines } from "./lines.ts";
import { blockNesting, Scanner } from "./scanner.ts";
import { decodeSource } from "./text.ts";

export interface MacroLibrary {
  readonly names: readonly string[];
  /** The definition, from `.MACRO` to `.ENDM`. */
  find(name: string): readonly Line[] | undefined;
}

export function openMacroLibrary(file: string, bytes: Uint8Array): MacroLibrary {
  return textLibrary(splitLines(file, decodeSource(bytes, file)));
}

/** A plain file of definitions. Whatever stands between them is ignored, as DEC's librarians do. */
function textLibrary(lines: readonly Line[]): MacroLibrary {
  const definitions = new Map<string, Line[]>();
  let definition: Line[] = [];
  let depth = 0;
  for (const line of lines) {
    const scanner = new Scanner(line.text);
    const operator = scanner.skipToOperands();
    if (depth === 0) {
      if (operator !== ".MACRO") continue;
      definition = [];
      definitions.set(scanner.key(), definition);
    }
    definition.push(line);
    depth += blockNesting(operator);
  }
  return { names: [...definitions.keys()], find: (name) => definitions.get(name) };
}
