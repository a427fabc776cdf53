/** The directives that name the module, end it, and set how it is assembled (Language Reference, 6.1, 6.2, 6.6). */

import { REGISTER_NAMES } from "../../instructions.ts";
import { symbolKey } from "../../names.ts";
import { ABSOLUTE_SECTION, absolute } from "../../objects/value.ts";
import type { Assembly } from "../assembly.ts";
import { absoluteExpression, localExpression, optionalExpression } from "../expression.ts";
import { type Directives, delimitedText, readChoices } from "./directive.ts";

export function defineRegisters({ symbols }: Assembly): void {
  for (const [offset, name] of REGISTER_NAMES.entries()) {
    const symbol = symbols.enter(name);
    if (!symbol.isLabel) symbol.value = { offset, anchor: undefined, isRegister: true };
  }
}

function forgetRegisters({ symbols }: Assembly): void {
  for (const name of REGISTER_NAMES) {
    if (!symbols.find(name)?.definedAt) symbols.remove(name);
  }
}

const FUNCTIONS = ["ABS", "AMA", "CDR", "CRF", "DBG", "FPT", "GBL", "LC", "LCM", "LSB", "MCL", "PNC", "REG"];

/** What happens at once. The other functions are looked up when they matter. */
const EFFECTS: Readonly<Record<string, (assembly: Assembly, isEnabled: boolean) => unknown>> = {
  ABS: ({ emitter }, isEnabled) => isEnabled && emitter.enter(emitter.sectionNamed(ABSOLUTE_SECTION, 0)),
  LSB: (assembly, isEnabled) => isEnabled && assembly.beginLocalBlock(),
  PNC: ({ emitter }, isEnabled) => emitter.keepCode(isEnabled),
  REG: (assembly, isEnabled) => (isEnabled ? defineRegisters(assembly) : forgetRegisters(assembly)),
};

function setFunctions(assembly: Assembly, isEnabled: boolean): void {
  for (const name of readChoices(assembly, FUNCTIONS, "a function of the assembler")) {
    if (isEnabled) assembly.pass.enabled.add(name);
    else assembly.pass.enabled.delete(name);
    EFFECTS[name]?.(assembly, isEnabled);
  }
}

const LISTING_PARTS = "BEX BIN CND COM HEX LD LOC MC MD ME MEB SEQ SRC SYM TOC TTM".split(" ");

function controlListing(assembly: Assembly, isOn: boolean): void {
  const names = readChoices(assembly, LISTING_PARTS, "a part of the listing");
  assembly.transcript?.note({ control: { isOn, names }, role: names.length === 0 ? "LD" : undefined });
}

function restOfLine({ scanner }: Assembly): string {
  const rest = scanner.text.slice(scanner.mark());
  scanner.skipRest();
  return rest;
}

function remark(assembly: Assembly): void {
  const { scanner, line, operatorAt } = assembly;
  const delimiter = scanner.peek();
  scanner.at++;
  while (!scanner.text.includes(delimiter, scanner.at)) {
    if (assembly.readLine()) continue;
    assembly.turnTo(line);
    assembly.error("A", `this remark lacks its closing ${delimiter}`, operatorAt);
    break;
  }
  scanner.skipRest();
}

function radix(assembly: Assembly): void {
  const { pass, scanner } = assembly;
  const index = scanner.mark();
  const before = pass.radix;
  pass.radix = 10;
  const chosen = scanner.atEnd() ? 8 : absoluteExpression(assembly);
  const isValid = [2, 4, 8, 10, 16].includes(chosen);
  if (!isValid) assembly.error("A", "the radix must be 2, 8, 10 or 16", index);
  pass.radix = isValid ? chosen : before;
  assembly.transcript?.note({ value: absolute(chosen) });
}

function end(assembly: Assembly): void {
  if (!assembly.scanner.atEnd()) assembly.start = localExpression(assembly);
  assembly.transcript?.note({ value: assembly.start ?? absolute(1) });
  assembly.pass.hasEnded = true;
}

/** `.ERROR` and `.PRINT` show a value, if one is given, and their comment. */
function userMessage(assembly: Assembly): string {
  const value = optionalExpression(assembly);
  assembly.showLocation();
  assembly.transcript?.note({ value });
  const comment = restOfLine(assembly).replace(/^;\s*/, "").trim();
  return [comment, value && `(${value.offset.toString(8)})`].filter(Boolean).join(" ");
}

function ignore({ scanner }: Assembly): void {
  scanner.skipRest();
}

export const SETTING_DIRECTIVES: Directives = {
  ".TITLE": (assembly) => {
    assembly.title = restOfLine(assembly) || assembly.title;
  },
  ".IDENT": (assembly) => {
    assembly.ident = symbolKey(delimitedText(assembly));
  },
  ".SBTTL": (assembly) => {
    const subtitle = restOfLine(assembly);
    assembly.transcript?.note({ subtitle });
  },
  ".PAGE": (assembly) => {
    assembly.transcript?.note({ turnsPage: true, role: "LD" });
    ignore(assembly);
  },
  ".LIST": (assembly) => controlListing(assembly, true),
  ".NLIST": (assembly) => controlListing(assembly, false),
  ".ENABL": (assembly) => setFunctions(assembly, true),
  ".DSABL": (assembly) => setFunctions(assembly, false),
  ".RADIX": radix,
  ".END": end,
  ".ERROR": (assembly) => assembly.error("P", `.ERROR ${userMessage(assembly)}`.trim(), assembly.operatorAt),
  ".PRINT": (assembly) => assembly.warn(`.PRINT ${userMessage(assembly)}`.trim()),
  ".REM": remark,
  ".EOT": ignore,
  ".CROSS": ignore,
  ".NOCRO": ignore,
};
