/** Macro definitions, repeats, and the directives that serve them (Language Reference, chapter 7). */
import { absolute, signed } from "../../objects/value.ts";
import type { Line } from "../../source/lines.ts";
import { blockNesting, keyOf } from "../../source/scanner.ts";
import { forEachArgument, readArgument, readText } from "../arguments.ts";
import type { Assembly } from "../assembly.ts";
import { expected } from "../complaints.ts";
import { assignValue } from "../definitions.ts";
import { absoluteExpression } from "../expression.ts";
import { Runaway } from "../input.ts";
import { Body, Expansion, type Parameter } from "../macro.ts";
import { readOperand } from "../operands.ts";
import { type Directives, forEachName } from "./directive.ts";

/** Reads on to the `.ENDM` or `.ENDR` that closes the current line, and leaves the cursor at its operands. */
function readBody(assembly: Assembly, parameters: readonly string[], closer: ".ENDM" | ".ENDR"): Body {
  const { scanner, line: opening } = assembly;
  if (!scanner.atEnd()) expected(assembly, "the end of the statement", "Q");
  const lines: Line[] = [];
  let depth = 1;
  assembly.transcript?.note({ role: "MD" });
  while (assembly.readLine()) {
    assembly.transcript?.note({ role: "MD" });
    depth += blockNesting(scanner.skipToOperands());
    if (depth === 0) return new Body(lines, parameters);
    lines.push(assembly.line);
  }
  throw new Runaway(`this is never closed; add ${closer}`, opening);
}

function readParameters(assembly: Assembly): Parameter[] {
  const { scanner } = assembly;
  const parameters: Parameter[] = [];
  forEachArgument(assembly, () => {
    const isGenerated = scanner.accept("?");
    const name = scanner.key();
    if (name !== "")
      parameters.push({ name, isGenerated, defaultValue: scanner.accept("=") ? readText(assembly) : "" });
    else if (!scanner.atEnd()) expected(assembly, "a parameter's name");
  });
  return parameters;
}

/** The cursor is past `.MACRO`. */
export function defineMacro(assembly: Assembly): void {
  const { scanner } = assembly;
  const name = scanner.name();
  if (name === "") expected(assembly, "the macro's name");
  scanner.accept(",");
  const parameters = readParameters(assembly);
  const names = parameters.map((parameter) => parameter.name);
  const body = readBody(assembly, names, ".ENDM");
  const index = scanner.mark();
  const closed = scanner.key();
  if (closed !== "" && closed !== keyOf(name)) {
    assembly.error(
      "A",
      `this closes the macro ${name}, not ${closed}; correct the name, or look for a missing .ENDM`,
      index,
    );
  }
  if (name !== "") assembly.macros.set(keyOf(name), { name, parameters, body, seenInPass: assembly.pass.number });
}

/** Assembles the body `count` times, with the parameter standing for each of `values` in turn. */
function repeat(
  assembly: Assembly,
  count: number,
  parameters: readonly string[] = [],
  values: ArrayLike<string> = [],
): void {
  const opening = assembly.line;
  const body = readBody(assembly, parameters, ".ENDR");
  assembly.scanner.skipRest();
  const lines = new Expansion(body, count, (_, round) => values[round]);
  const { input, conditionals } = assembly.pass;
  input.push({
    kind: "repeat",
    lines,
    opening,
    conditionals: conditionals.blocks.length,
    argumentCount: count,
  });
}

function rept(assembly: Assembly): void {
  const count = assembly.scanner.atEnd() ? 0 : absoluteExpression(assembly);
  assembly.transcript?.note({ value: absolute(count) });
  repeat(assembly, assembly.lineHasError ? 0 : signed(count));
}

/** `.IRP` and `.IRPC`: a parameter, and one argument that `split` cuts up. */
function repeatOver(assembly: Assembly, split: (list: string) => ArrayLike<string>): void {
  const { scanner } = assembly;
  const parameter = keyOf(readText(assembly).trim().toUpperCase());
  if (parameter === "") expected(assembly, "a parameter's name");
  scanner.accept(",");
  const values = split(readText(assembly));
  repeat(assembly, values.length, [parameter], values);
}

function splitArguments(assembly: Assembly, list: string): string[] {
  const { scanner } = assembly;
  const { text, at } = scanner;
  // To DEC's assembler, a blank at the start ends an empty argument.
  const values: string[] = /^[ \t]+(?![ \t,])/.test(list) ? [""] : [];
  Object.assign(scanner, { text: list, at: 0 });
  forEachArgument(assembly, () => values.push(readArgument(assembly)));
  Object.assign(scanner, { text, at });
  return values;
}

function mexit(assembly: Assembly): void {
  const { input, conditionals } = assembly.pass;
  const frame = input.leaveExpansion();
  if (frame) conditionals.closeTo(frame.conditionals);
  else assembly.error("O", ".MEXIT belongs inside a macro or a repeat", assembly.operatorAt);
  if (frame?.kind === "macro") assembly.transcript?.passOver(frame.lines);
}

/** A directive that gives its first operand, a symbol, the value that `measure` finds. */
function measuring(measure: (assembly: Assembly) => number): (assembly: Assembly) => void {
  return (assembly) => {
    const index = assembly.scanner.mark();
    const name = assembly.scanner.name();
    if (name === "") expected(assembly, "a name to take the value");
    assembly.scanner.accept(",");
    const value = absolute(measure(assembly));
    assembly.sawUndefined = false;
    if (name !== "") assignValue(assembly, name, value, index);
  };
}

function argumentCount(assembly: Assembly): number {
  const count = assembly.pass.input.argumentCount;
  if (count === undefined) assembly.error("O", ".NARG belongs inside a macro", assembly.operatorAt);
  return count ?? 0;
}

function strayEnd(assembly: Assembly): void {
  assembly.error("O", "no macro or repeat is open here; remove this, or add its beginning", assembly.operatorAt);
}

export const MACRO_DIRECTIVES: Directives = {
  ".MACRO": defineMacro,
  ".MACR": defineMacro,
  ".ENDM": strayEnd,
  ".ENDR": strayEnd,
  ".MEXIT": mexit,
  ".REPT": rept,
  ".IRP": (assembly) => repeatOver(assembly, (list) => splitArguments(assembly, list)),
  ".IRPC": (assembly) => repeatOver(assembly, (list) => list),
  ".NARG": measuring(argumentCount),
  ".NCHR": measuring((assembly) => readText(assembly).length),
  ".NTYPE": measuring((assembly) => readOperand(assembly).field),
  ".MDELE": (assembly) => forEachName(assembly, (name) => assembly.macros.delete(keyOf(name))),
};
