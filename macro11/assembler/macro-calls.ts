/** Calls a macro. */
import { counted } from "../../core/numbers.ts";
import { outermost } from "../source/lines.ts";
import { forEachArgument, readArgument, readText } from "./arguments.ts";
import type { Assembly } from "./assembly.ts";
import { Expansion, type Macro } from "./macro.ts";

const FIRST_GENERATED_LABEL = 30_000;
const GENERATED_LABELS = 0x10000 - FIRST_GENERATED_LABEL;

export function callMacro(assembly: Assembly, macro: Macro): void {
  const { line, pass } = assembly;
  assembly.showLocation();
  assembly.transcript?.note({ role: "MC" });
  const { given, count } = readArguments(assembly, macro);
  const values = macro.parameters.map(({ defaultValue, isGenerated }, position) => {
    if (given[position] !== undefined || defaultValue !== "" || !isGenerated) return given[position] ?? defaultValue;
    return `${FIRST_GENERATED_LABEL + (pass.generatedLabels++ % GENERATED_LABELS)}$`;
  });
  const call = { macro: macro.name, line, index: assembly.operatorAt, outermost: outermost(line) };
  pass.input.spend(values.length >> 3);
  pass.input.push({
    kind: "macro",
    lines: new Expansion(macro.body, 1, (parameter) => values[parameter], call),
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
    const start = assembly.scanner.mark();
    if (keyword !== undefined) {
      given[keyword] = readText(assembly);
    } else if (count < macro.parameters.length) {
      const value = readArgument(assembly);
      if (assembly.scanner.at > start) given[count] = value;
      count++;
    } else {
      const takes = `${macro.name} takes ${counted(macro.parameters.length, "argument")}`;
      if (!macro.isStandIn) assembly.error("Q", `${takes}; put <> round one that holds commas or spaces`, start);
      assembly.scanner.skipRest();
    }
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
