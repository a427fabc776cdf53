/** Conditional assembly (Language Reference, 6.9). */
import { suggest } from "../../../core/suggest.ts";
import { signed } from "../../objects/value.ts";
import { readText } from "../arguments.ts";
import type { Assembly } from "../assembly.ts";
import { expected } from "../complaints.ts";
import { absoluteExpression } from "../expression.ts";
import type { Directive, Directives } from "./directive.ts";

type Condition = (assembly: Assembly) => boolean;

function comparison(holds: (number: number) => boolean): Condition {
  return (assembly) => holds(signed(absoluteExpression(assembly)));
}

/** Names joined by "&" and "!", each tested for being defined or, with `wanted` false, for being undefined. */
function definedness(assembly: Assembly, wanted: boolean): boolean {
  const { scanner } = assembly;
  const test = (): boolean => {
    const name = scanner.name();
    if (name === "") expected(assembly, "a name");
    return (assembly.symbols.find(name)?.value !== undefined) === wanted;
  };
  let holds = test();
  for (;;) {
    if (scanner.accept("&")) holds = test() && holds;
    else if (scanner.accept("!")) holds = test() || holds;
    else return holds;
  }
}

function isBlank(assembly: Assembly): boolean {
  return readText(assembly).trim() === "";
}

function areIdentical(assembly: Assembly): boolean {
  const first = readText(assembly);
  assembly.scanner.accept(",");
  const second = readText(assembly);
  return assembly.pass.enabled.has("LCM") ? first === second : first.toUpperCase() === second.toUpperCase();
}

const CONDITIONS: ReadonlyMap<string, Condition> = new Map<string, Condition>([
  ["EQ", comparison((number) => number === 0)],
  ["Z", comparison((number) => number === 0)],
  ["NE", comparison((number) => number !== 0)],
  ["NZ", comparison((number) => number !== 0)],
  ["GT", comparison((number) => number > 0)],
  ["G", comparison((number) => number > 0)],
  ["LT", comparison((number) => number < 0)],
  ["L", comparison((number) => number < 0)],
  ["GE", comparison((number) => number >= 0)],
  ["LE", comparison((number) => number <= 0)],
  ["DF", (assembly) => definedness(assembly, true)],
  ["NDF", (assembly) => definedness(assembly, false)],
  ["B", isBlank],
  ["NB", (assembly) => !isBlank(assembly)],
  ["IDN", areIdentical],
  ["DIF", (assembly) => !areIdentical(assembly)],
  ["P1", (assembly) => !assembly.isFinalPass],
  ["P2", (assembly) => assembly.isFinalPass],
]);

/** PAL-11R's spellings, such as .IFDF, which MACRO-11 still takes. */
const JOINED_CONDITIONS = ["EQ", "Z", "NE", "NZ", "GT", "G", "LT", "L", "GE", "LE", "DF", "NDF"];

function readCondition(assembly: Assembly, given?: string): boolean {
  const { scanner } = assembly;
  const index = scanner.mark();
  const name = given ?? scanner.name();
  const condition = CONDITIONS.get(name);
  if (!condition) {
    assembly.error("A", `"${name}" is not a condition; ${suggest(name, CONDITIONS.keys())}`, index);
    scanner.skipRest();
    return false;
  }
  scanner.accept(",");
  return condition(assembly);
}

function open(assembly: Assembly, given?: string): void {
  const { conditionals } = assembly.pass;
  assembly.transcript?.note({ role: "CND" });
  conditionals.open(assembly.line, assembly.operatorAt, conditionals.isActive && readCondition(assembly, given));
}

function insideBlock(act: (assembly: Assembly) => void): Directive {
  return (assembly) => {
    assembly.transcript?.note({ role: "CND" });
    if (assembly.pass.conditionals.blocks.length > 0) act(assembly);
    else assembly.error("O", "no conditional is open here; remove this, or add the .IF", assembly.operatorAt);
    assembly.scanner.skipRest();
  };
}

/** Those that are heeded even among lines that are being passed over. */
const BLOCK_DIRECTIVES: Directives = {
  ".IF": (assembly) => open(assembly),
  ...Object.fromEntries(JOINED_CONDITIONS.map((name) => [`.IF${name}`, (assembly: Assembly) => open(assembly, name)])),
  ".IFT": insideBlock(({ pass }) => pass.conditionals.choose(true)),
  ".IFF": insideBlock(({ pass }) => pass.conditionals.choose(false)),
  ".IFTF": insideBlock(({ pass }) => pass.conditionals.choose("both")),
  ".ENDC": insideBlock(({ pass }) => pass.conditionals.closeTo(pass.conditionals.blocks.length - 1)),
};

/** A line inside a false conditional. */
export function passOver(assembly: Assembly): void {
  assembly.transcript?.note({ role: "CND" });
  assembly.operatorAt = assembly.scanner.mark();
  BLOCK_DIRECTIVES[assembly.scanner.skipToOperands()]?.(assembly);
}

export const CONDITIONAL_DIRECTIVES: Directives = {
  ...BLOCK_DIRECTIVES,
  ".IIF": (assembly) => {
    if (readCondition(assembly)) {
      assembly.scanner.accept(",");
    } else {
      assembly.transcript?.note({ role: "CND" });
      assembly.scanner.skipRest();
    }
    return "statement follows";
  },
};
