/** What a name in an expression stands for. */
import { INSTRUCTIONS, REGISTER_NAMES } from "../instructions.ts";
import { collisionMessage } from "../names.ts";
import { absolute, anchored, type Value } from "../objects/value.ts";
import { locate } from "../source/lines.ts";
import { keyOf } from "../source/scanner.ts";
import type { Assembly } from "./assembly.ts";
import { didYouMean } from "./complaints.ts";
import type { UserSymbol } from "./symbols.ts";

const ZERO = absolute(0);

/** Enters a name, and warns if it is another spelling of one that is there. */
export function enterSymbol(assembly: Assembly, name: string, index: number): UserSymbol {
  const symbol = assembly.symbols.enter(name);
  if (symbol.name !== name) assembly.warn(collisionMessage(name, symbol.name), index);
  return symbol;
}

/** "10$" in the current local symbol block. */
export function enterLocalSymbol(assembly: Assembly, word: string, index: number): UserSymbol {
  const number = Number(word.slice(0, -1));
  if (number < 1 || number > 0xffff) assembly.error("T", "local symbols run from 1$ to 65535$", index);
  assembly.pass.isLocalBlockUsed = true;
  return assembly.symbols.enterLocal(assembly.pass.localBlock, `${number}$`);
}

export function isLocalSymbol(word: string): boolean {
  return word.endsWith("$") && /^\d+\$$/.test(word);
}

export function localValue(assembly: Assembly, word: string, index: number): Value {
  const symbol = enterLocalSymbol(assembly, word, index);
  if (symbol.value) return knownValue(assembly, symbol, symbol.value);
  assembly.sawUndefined = true;
  const message = `"${word}" is not defined in this block; a local symbol reaches only to the next ordinary label, unless under .ENABL LSB`;
  assembly.error("U", message, index, word);
  return ZERO;
}

export function symbolValue(assembly: Assembly, name: string, index: number): Value {
  if (name === ".") return assembly.emitter.here;
  const known = assembly.symbols.find(name);
  const instruction = known ? undefined : INSTRUCTIONS.get(keyOf(name));
  if (instruction) return absolute(instruction.opcode);
  const symbol = known?.name === name ? known : enterSymbol(assembly, name, index);
  return symbol.value ? knownValue(assembly, symbol, symbol.value) : missingValue(assembly, symbol, index);
}

function knownValue(assembly: Assembly, symbol: UserSymbol, value: Value): Value {
  if (symbol.isMultiplyDefined) assembly.transcript?.flag("D");
  return value;
}

function missingValue(assembly: Assembly, symbol: UserSymbol, index: number): Value {
  symbol.isUsed = true;
  if (!assembly.isFinalPass) {
    symbol.isPresumedExternal ||= assembly.pass.enabled.has("GBL");
    assembly.sawUndefined = true;
    return ZERO;
  }
  if (symbol.isAssigned || !(symbol.isGlobal || symbol.isPresumedExternal)) {
    reportUndefined(assembly, symbol, index);
    return ZERO;
  }
  noteUse(assembly, symbol, index);
  return anchored({ kind: "external", name: keyOf(symbol.name) }, 0);
}

export function noteUse(assembly: Assembly, symbol: UserSymbol, index: number): void {
  const { line } = assembly;
  symbol.uses.push({ locate: () => locate(line, index), isOperator: index === assembly.operatorAt });
}

export function reportUndefined(assembly: Assembly, symbol: UserSymbol, index: number): void {
  assembly.sawUndefined = true;
  const { name } = symbol;
  const message = (): string => {
    if (symbol.isAssigned) return `"${name}" has no value yet, as it rests on a later symbol; define that one sooner`;
    return `"${name}" is not defined; ${cureForUndefined(name, assembly.reporter.maySuggest ? definedNames(assembly) : [])}`;
  };
  assembly.error("U", message, index, name);
}

function definedNames(assembly: Assembly): string[] {
  return assembly.symbols.all().flatMap((symbol) => (symbol.value ? [symbol.name] : []));
}

export function cureForUndefined(name: string, defined: readonly string[]): string {
  const asRegister = name.replace("O", "0").replace(/[IL]/, "1");
  if (REGISTER_NAMES.includes(asRegister))
    return `did you mean "${asRegister}"? pdp11 asm --repair mends such misreadings`;
  if (/^(AC|F)[0-5]$/.test(name)) return `name the accumulator first: ${name} = %${name.at(-1)}`;
  return didYouMean(name, defined, "define it, or check its spelling");
}
