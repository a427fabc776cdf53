/** Where `.MCALL` finds macros. */
import { InputError } from "../../core/errors.ts";
import { fromLatin1 } from "../../core/text.ts";
import { recordsAsLines, splitRecords } from "../../formats/records.ts";
import { wordAt } from "../../formats/words.ts";
import { readDirectory } from "../objects/directory.ts";
import { type Line, splitLines } from "./lines.ts";
import { blockNesting, Scanner } from "./scanner.ts";
import { CONTROLS, decodeSource } from "./text.ts";

export interface MacroLibrary {
  readonly names: readonly string[];
  /** The definition, from `.MACRO` to `.ENDM`. */
  find(name: string): readonly Line[] | undefined;
}

/** RT-11's `.SML`, RSX's `.MLB`, or a plain file of definitions. */
export function openMacroLibrary(file: string, bytes: Uint8Array): MacroLibrary {
  const directory = readDirectory(bytes, file);
  if (!directory) return textLibrary(splitLines(file, decodeSource(bytes, file)));
  if (directory.holds !== "macros")
    throw new InputError("this library holds objects, not macros; give it to the linker", { file });
  const definitions = new Map<string, readonly Line[] | undefined>();
  const starts = [...directory.entries.values()].sort((one, other) => one - other);
  const read = (name: string, start: number): readonly Line[] | undefined => {
    const stored = bytes.subarray(
      start,
      starts.find((other) => other > start),
    );
    // DEC's assembler passes over stray control characters here, and RSX-11M's own EXEMC.MLB has one.
    const text = fromLatin1(directory.system === "rsx" ? linesOfModule(stored) : stored).replace(CONTROLS, "");
    return textLibrary(splitLines(`${file}(${name})`, text)).find(name);
  };
  return {
    names: [...directory.entries.keys()],
    find(name) {
      const start = directory.entries.get(name);
      if (start !== undefined && !definitions.has(name)) definitions.set(name, read(name, start));
      return definitions.get(name);
    },
  };
}

/** RSX's module is counted records. The first is a header, which gives the size of them all. */
function linesOfModule(stored: Uint8Array): Uint8Array {
  const size = wordAt(stored, 4) * 0x10000 + wordAt(stored, 6);
  return recordsAsLines(splitRecords(stored.subarray(0, size))?.slice(1) ?? []);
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
      const name = scanner.key();
      if (!definitions.has(name)) definitions.set(name, definition);
    }
    definition.push(line);
    depth += blockNesting(operator);
  }
  return { names: [...definitions.keys()], find: (name) => definitions.get(name) };
}
