/** The directives that name the module, end it, and set how it is assembled (Language Reference, 6.1, 6.2, 6.6). */
import { suggest } from "../../../core/suggest.ts";
import { REGISTER_NAMES } from "../../instructions.ts";
import { symbolKey } from "../../names.ts";
import type { Assembly } from "../assembly.ts";
import { absoluteExpression, localExpression, optionalExpression } from "../expression.ts";
import { type Directives, delimitedText, forEachName } from "./directive.ts";

const FUNCTIONS = ["ABS", "AMA", "CDR", "CRF", "DBG", "FPT", "GBL", "LC", "LCM", "LSB", "MCL", "PNC", "REG"];

export function defineRegisters({ symbols }: Assembly): void {
  for (const [offset, name] of REGISTER_NAMES.entries()) {
    const symbol = symbols.enter(name);
    if (!symbol.isLabel) symbol.value = { offset, anchor: undefined, isRegister: true };
  }
}

function setFunctions(assembly: Assembly, isEnabled: boolean): void {
  const { pass, symbols } = assembly;
  forEachName(assembly, (name, index) => {
    if (!FUNCTIONS.includes(name))
      assembly.error("A", `"${name}" is not a function; ${suggest(name, FUNCTIONS)}`, index);
    if (isEnabled) pass.enabled.add(name);
    else pass.enabled.delete(name);
    if (name === "LSB" && isEnabled) assembly.beginLocalBlock();
    if (name === "REG" && isEnabled) defineRegisters(assembly);
    if (name !== "REG" || isEnabled) return;
    for (const register of REGISTER_NAMES) {
      if (!symbols.find(register)?.definedAt) symbols.remove(register);
    }
  });
}

function radix(assembly: Assembly): void {
  const { pass, scanner } = assembly;
  const index = scanner.mark();
  const before = pass.radix;
  pass.radix = 10;
  const chosen = scanner.atEnd() ? 8 : absoluteExpression(assembly);
  const isValid = (chosen >= 2 && chosen <= 10) || chosen === 16;
  if (!isValid) assembly.error("A", "the radix must be 2, 8, 10 or 16", index);
  pass.radix = isValid ? chosen : before;
}

function end(assembly: Assembly): void {
  if (!assembly.scanner.atEnd()) assembly.start = localExpression(assembly);
  assembly.pass.hasEnded = true;
}

/** `.ERROR` and `.PRINT` show a value, if one is given, and their comment. */
function userMessage(assembly: Assembly): string {
  const { scanner } = assembly;
  const value = optionalExpression(assembly);
  const comment = scanner.text.slice(scanner.mark()).replace(/^;\s*/, "").trim();
  scanner.skipRest();
  return [comment, value && `(${value.offset.toString(8)})`].filter(Boolean).join(" ");
}

function ignore({ scanner }: Assembly): void {
  scanner.skipRest();
}

export const SETTING_DIRECTIVES: Directives = {
  ".TITLE": (assembly) => {
    assembly.title = symbolKey(assembly.scanner.word()) || assembly.title;
    assembly.scanner.skipRest();
  },
  ".IDENT": (assembly) => {
    assembly.ident = symbolKey(delimitedText(assembly));
  },
  ".ENABL": (assembly) => setFunctions(assembly, true),
  ".DSABL": (assembly) => setFunctions(assembly, false),
  ".RADIX": radix,
  ".END": end,
  ".EOT": ignore,
  ".ERROR": (assembly) => assembly.error("P", `.ERROR ${userMessage(assembly)}`.trim(), assembly.operatorAt),
  ".PRINT": (assembly) => assembly.warn(`.PRINT ${userMessage(assembly)}`.trim()),
  ".REM": (assembly) => {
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
  },
  ".SBTTL": ignore,
  ".PAGE": ignore,
  ".LIST": ignore,
  ".NLIST": ignore,
  ".CROSS": ignore,
  ".NOCRO": ignore,
};
