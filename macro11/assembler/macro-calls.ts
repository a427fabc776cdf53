/** Calls a macro. */
import { outermost } from "../source/lines.ts";
import { forEachArgument, readArgument } from "./arguments.ts";
import type { Assembly } from "./assembly.ts";
import { expand, type Macro } from "./macro.ts";

export function callMacro(assembly: Assembly, macro: Macro): void {
  const { line, pass } = assembly;
  const { given, count } = readArguments(assembly, macro);
  const values = macro.parameters.map(({ defaultValue, isGenerated }, position) => {
    const value = given[position] || defaultValue;
    return value === "" && isGenerated ? `${pass.localBlock.nextGeneratedLabel++}$` : value;
  });
  pass.input.spend(values.length >> 3);
  pass.input.push({
    kind: "macro",
    lines: expand(macro.body, values, {
      macro: macro.name,
      line,
      index: assembly.operatorAt,
      outermost: outermost(line),
    }),
    conditionals: pass.conditionals.blocks.length,
    argumentCount: count,
  });
}

/** The arguments in the order of the parameters, and how many were given by position. */
function readArguments(assembly: Assembly, macro: Macro): { given: string[]; count: number } {
  const given: string[] = [];
  let count = 0;
  forEachArgument(assembly, () => {
    const keyword = readKeyword(assembly, macro);
    const value = readArgument(assembly);
    const position = keyword ?? count++;
    if (value !== "") given[position] = value;
  });
  return { given, count };
}

/** Takes "NAME=" if that names a parameter, and gives its position. */
function readKeyword({ scanner }: Assembly, macro: Macro): number | undefined {
  const start = scanner.at;
  const key = scanner.key();
  const position = scanner.accept("=") ? macro.parameters.findIndex(({ name }) => name === key) : -1;
  if (position >= 0) return position;
  scanner.at = start;
  return undefined;
}
