/** One statement: labels, then an assignment, a macro call, a directive, an instruction or bare data. */
import { INSTRUCTIONS } from "../instructions.ts";
import { MAX_LINE_LENGTH } from "../limits.ts";
import { outermost } from "../source/lines.ts";
import { isDigit, keyOf } from "../source/scanner.ts";
import type { Assembly } from "./assembly.ts";
import { didYouMean, expected } from "./complaints.ts";
import { assign, defineLabel } from "./definitions.ts";
import { DIRECTIVES } from "./directives/catalogue.ts";
import { passOver } from "./directives/conditional.ts";
import { storeWords } from "./directives/data.ts";
import { loadMacro } from "./directives/libraries.ts";
import { isBinaryOperator } from "./expression.ts";
import { assembleInstruction } from "./instruction.ts";
import { callMacro } from "./macro-calls.ts";

const PRINTED_NUMBER = /\d+[ \t]+[a-z0-9$.]/iy;

export function assembleLine(assembly: Assembly): void {
  const { scanner, pass } = assembly;
  if (!pass.conditionals.isActive) {
    passOver(assembly);
  } else if (scanner.text.length > MAX_LINE_LENGTH) {
    assembly.error("L", `this line is over the limit of ${MAX_LINE_LENGTH} characters; split it`, 0);
  } else {
    while (assembleStatement(assembly) === "statement follows");
    if (!scanner.atEnd()) expected(assembly, 'the end of the statement, or ";" and a comment', "Q");
  }
}

function assembleStatement(assembly: Assembly): "statement follows" | undefined {
  const { scanner } = assembly;
  if (scanner.atEnd()) return undefined;
  const start = scanner.at;
  const word = scanner.word();
  if (word !== "" && scanner.accept(":")) {
    defineLabel(assembly, word, start);
    return "statement follows";
  }
  assembly.operatorAt = start;
  if (word !== "" && scanner.accept("=")) {
    assembly.operatorAt = -1;
    assign(assembly, word, start);
    return undefined;
  }
  return operate(assembly, word);
}

function operate(assembly: Assembly, word: string): "statement follows" | undefined {
  const key = keyOf(word);
  const macro = assembly.macros.get(key);
  const isEarly = macro && macro.seenInPass < assembly.pass.number && assembly.unknownOperators.has(key);
  if (macro && !isEarly) {
    callMacro(assembly, macro);
    return undefined;
  }
  const { emitter, line } = assembly;
  const storedBefore = emitter.bytesStored;
  const instruction = INSTRUCTIONS.get(key);
  const directive = instruction ? undefined : DIRECTIVES.get(key);
  if (instruction) assembleInstruction(assembly, instruction);
  else if (directive) {
    if (directive(assembly) === "statement follows") return "statement follows";
  } else otherStatement(assembly, word);
  const bytes = emitter.bytesStored - storedBefore;
  if (bytes > 0 && assembly.isFinalPass) {
    const offset = (emitter.location - bytes) & 0o177777;
    const kind = instruction ? "instruction" : "data";
    assembly.pass.statements.push({ section: emitter.section, offset, bytes, kind, source: outermost(line) });
  }
  return undefined;
}

/** With no operator, a statement is an implied `.WORD`. Mostly, though, it is a slip. */
function otherStatement(assembly: Assembly, word: string): void {
  const { scanner, operatorAt } = assembly;
  const isUnknownName = word !== "" && word !== "." && !isDigit(word[0]) && !assembly.symbols.find(word)?.value;
  if (isUnknownName) {
    const macro = assembly.pass.enabled.has("MCL") ? loadMacro(assembly, keyOf(word)) : undefined;
    if (macro) {
      callMacro(assembly, macro);
      return;
    }
    if (!assembly.isFinalPass) assembly.unknownOperators.add(keyOf(word));
    const next = scanner.peek();
    if (scanner.character === "_") {
      expected(assembly, "an operand");
      scanner.skipRest();
      return;
    }
    const hasOperands =
      !scanner.atEnd() && next !== "," && (!isBinaryOperator(next) || /^-\s*\(/.test(scanner.text.slice(scanner.at)));
    if (hasOperands || assembly.macros.has(keyOf(word))) {
      refuseOperator(assembly, word);
      return;
    }
  }
  scanner.at = operatorAt;
  if (scanner.match(PRINTED_NUMBER)) {
    assembly.error(
      "Q",
      "this looks like a printed line number or a listing's column; pdp11 asm --repair takes those off",
      operatorAt,
    );
    scanner.skipRest();
    return;
  }
  scanner.at = operatorAt;
  storeWords(assembly);
}

function refuseOperator(assembly: Assembly, word: string): void {
  const message = (): string => {
    if (assembly.macros.has(keyOf(word))) return `the macro "${word}" is used before it is defined; move it up`;
    const macros = assembly.reporter.maySuggest ? assembly.macros.keys() : [];
    const known = [...INSTRUCTIONS.keys(), ...DIRECTIVES.keys(), ...macros];
    const isInLibrary = [...assembly.pass.libraries, ...assembly.libraries].some((each) => each.find(keyOf(word)));
    const isAtMargin = assembly.operatorAt === 0 && INSTRUCTIONS.has(assembly.scanner.key());
    let cure = didYouMean(word, known, "if it is a macro, define it or .MCALL it first");
    if (isInLibrary) cure = `put ".MCALL ${word}" before it`;
    if (isAtMargin) cure = 'if it is a label, put ":" after it';
    return `"${word}" is not an instruction, a directive or a macro; ${cure}`;
  };
  assembly.error("O", message, assembly.operatorAt, word);
  assembly.scanner.skipRest();
}
