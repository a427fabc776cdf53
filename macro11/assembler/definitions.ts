/** Labels and direct assignments (Language Reference, 2.2.1 and 3.3). */
import { formatPlace } from "../../core/errors.ts";
import { octal } from "../../core/numbers.ts";
import { signed, type Value } from "../objects/value.ts";
import { outermost } from "../source/lines.ts";
import { isDigit } from "../source/scanner.ts";
import type { Assembly } from "./assembly.ts";
import { localExpression } from "./expression.ts";
import { enterLocalSymbol, enterSymbol, isLocalSymbol } from "./symbol-values.ts";
import type { UserSymbol } from "./symbols.ts";

function symbolToDefine(assembly: Assembly, name: string, index: number): UserSymbol | undefined {
  if (isLocalSymbol(name)) return enterLocalSymbol(assembly, name, index);
  if (!isDigit(name[0]) && name !== ".") return enterSymbol(assembly, name, index);
  assembly.error("Q", `"${name}" cannot be a name; start with a letter, or write a local symbol such as 10$`, index);
  return undefined;
}

function isSame(one: Value, other: Value): boolean {
  return one.offset === other.offset && one.anchor === other.anchor && one.isRegister === other.isRegister;
}

function setValue(assembly: Assembly, symbol: UserSymbol, value: Value, index: number): void {
  symbol.value = value;
  symbol.definedInPass = assembly.pass.number;
  symbol.definedAt ??= { line: assembly.line, index };
}

function refuseRedefinition(assembly: Assembly, symbol: UserSymbol, name: string, index: number): void {
  symbol.isMultiplyDefined = true;
  const first = symbol.definedAt && outermost(symbol.definedAt.line);
  const place = first ? `, at ${formatPlace(first)}` : "";
  const spelling = symbol.name === name || isLocalSymbol(name) ? "" : ` as "${symbol.name}" (six characters count)`;
  assembly.error("M", `"${name}" is already defined${spelling}${place}; rename one of them`, index);
}

/** The cursor is past the first colon. */
export function defineLabel(assembly: Assembly, name: string, index: number): void {
  const isGlobal = assembly.scanner.accept(":");
  if (!isDigit(name[0]) && !assembly.pass.enabled.has("LSB")) assembly.beginLocalBlock();
  const symbol = symbolToDefine(assembly, name, index);
  if (!symbol) return;
  const { here } = assembly.emitter;
  assembly.showLocation();
  if (isGlobal && isDigit(name[0])) assembly.error("A", "a local symbol cannot be global; write one colon", index);
  symbol.isGlobal ||= isGlobal;
  if (!symbol.value) {
    symbol.isLabel = true;
    symbol.labelSection = assembly.emitter.section;
    setValue(assembly, symbol, here, index);
  } else if (symbol.definedInPass === assembly.pass.number || !symbol.isLabel) {
    if (!symbol.isLabel || !isSame(symbol.value, here)) refuseRedefinition(assembly, symbol, name, index);
  } else {
    symbol.definedInPass = assembly.pass.number;
    if (symbol.isMultiplyDefined) assembly.transcript?.flag("M");
    checkPhase(assembly, name, symbol.value, index);
  }
}

/** A label must fall where it did in the first pass. Those after one that moved have moved with it. */
function checkPhase(assembly: Assembly, name: string, before: Value, index: number): void {
  const { here } = assembly.emitter;
  if (isSame(before, here)) return;
  const shift = signed(here.offset - before.offset);
  if (shift === assembly.pass.phaseShift || assembly.reporter.hasErrors) {
    assembly.transcript?.flag("P");
  } else {
    const move = `"${name}" was at ${octal(before.offset)} in the first pass, and is at ${octal(here.offset)} in the second`;
    assembly.error(
      "P",
      `${move}; above it, a conditional, a size or a register rests on a symbol that is defined later`,
      index,
    );
  }
  assembly.pass.phaseShift = shift;
}

/** The cursor is past the first equals sign. */
export function assign(assembly: Assembly, name: string, index: number): void {
  const isGlobal = assembly.scanner.accept("=");
  const isPermanent = assembly.scanner.accept(":");
  const start = assembly.scanner.mark();
  const value = localExpression(assembly);
  if (name === ".") {
    assembly.transcript?.note({ value });
    moveLocation(assembly, value, start);
    return;
  }
  if (value.isRegister && value.offset > 7) assembly.error("R", "registers run from %0 to %7", start);
  const symbol = assignValue(assembly, name, value, index);
  if (!symbol) return;
  symbol.isGlobal ||= isGlobal;
  symbol.isPermanent ||= isPermanent && !assembly.sawUndefined;
}

export function assignValue(assembly: Assembly, name: string, value: Value, index: number): UserSymbol | undefined {
  const symbol = symbolToDefine(assembly, name, index);
  if (!symbol) return undefined;
  assembly.transcript?.note({ value });
  symbol.isAssigned = true;
  if (assembly.sawUndefined && !assembly.isFinalPass) return symbol;
  if (symbol.isMultiplyDefined) assembly.transcript?.flag("M");
  const isFixed = symbol.isLabel || (symbol.isPermanent && symbol.definedInPass === assembly.pass.number);
  if (!isFixed || !symbol.value) setValue(assembly, symbol, value, index);
  else if (!isSame(symbol.value, value)) refuseRedefinition(assembly, symbol, name, index);
  return symbol;
}

function moveLocation(assembly: Assembly, value: Value, start: number): void {
  const { emitter } = assembly;
  if (assembly.sawUndefined) return;
  if (value.anchor === emitter.here.anchor) emitter.moveTo(value.offset);
  else if (value.anchor) assembly.error("A", '"." cannot move to another section; use .PSECT', start);
  else assembly.error("A", 'an absolute address for "." needs an absolute section; put .ASECT before this line', start);
}
