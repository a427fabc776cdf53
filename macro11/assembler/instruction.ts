/** Assembles one machine instruction. */
import type { Instruction } from "../instructions.ts";
import { signed } from "../objects/value.ts";
import type { Assembly } from "./assembly.ts";
import { expected } from "./complaints.ts";
import { absoluteExpression, expression, optionalExpression, refuse } from "./expression.ts";
import { type Operand, PC, readOperand, readRegister, storeExtra } from "./operands.ts";

const JUMPS = ["JMP", "JSR", "CALL", "CALLR"];

export function assembleInstruction(assembly: Assembly, instruction: Instruction): void {
  const { opcode, form } = instruction;
  assembly.alignToWord();
  if (form === "8 bits") {
    storeTrap(assembly, opcode);
    return;
  }
  const operands: Operand[] = [];
  const word = opcode | readFields(assembly, instruction, operands);
  assembly.storeNumber(word);
  if (differsByModel(instruction, word, operands)) {
    assembly.warn("this gives different results on different PDP-11 models; use two instructions", undefined, "Z");
  }
  for (const operand of operands) storeExtra(assembly, operand);
}

/** Models disagree on whether a register is read before or after the instruction steps it (appendix D, code Z). */
function differsByModel({ name, form }: Instruction, word: number, operands: readonly Operand[]): boolean {
  const mode = (word >> 3) & 7;
  if (JUMPS.includes(name)) return mode === 2;
  const hasRegisterSource = name === "XOR" || (form === "general,general" && operands[0].field <= PC);
  if (!hasRegisterSource) return false;
  const source = (word >> 6) & 7;
  if (source === PC && operands[operands.length - 1].extra) return true;
  return source === (word & 7) && mode >= 2 && mode <= 5;
}

/** Reads the operands, and gives the bits that they add to the opcode. */
function readFields(assembly: Assembly, { name, form }: Instruction, operands: Operand[]): number {
  const general = (): number => {
    const start = assembly.scanner.mark();
    const operand = readOperand(assembly, form === "float,accumulator");
    if (operand.field < 0o10 && JUMPS.includes(name)) {
      assembly.warn(`${name} to a register traps; write (R${operand.field}) for the address in it`, start);
    }
    operands.push(operand);
    return operand.field;
  };
  const then = (read: (assembly: Assembly) => number): number => {
    if (!assembly.scanner.accept(",")) expected(assembly, `"," and the second operand of ${name}`);
    return read(assembly);
  };
  switch (form) {
    case "general":
    case "float":
      return general();
    case "general,general":
      return (general() << 6) | then(general);
    case "register":
      return readRegister(assembly);
    case "register,general":
      return (readRegister(assembly) << 6) | then(general);
    case "general,register":
      return general() | (then(readRegister) << 6);
    case "float,accumulator":
    case "general,accumulator":
      return general() | (then(readAccumulator) << 6);
    case "accumulator,float":
    case "accumulator,general":
      return (readAccumulator(assembly) << 6) | then(general);
    case "branch":
      return branchOffset(assembly);
    case "register,branch":
      return (readRegister(assembly) << 6) | then(loopOffset);
    case "3 bits":
      return smallNumber(assembly, name, 0o7);
    case "6 bits":
      return smallNumber(assembly, name, 0o77);
    default:
      return 0;
  }
}

function readAccumulator(assembly: Assembly): number {
  const start = assembly.scanner.mark();
  const register = readRegister(assembly);
  if (register > 3) assembly.error("T", "only accumulators 0 to 3 can stand here", start);
  return register & 3;
}

function smallNumber(assembly: Assembly, name: string, most: number): number {
  const start = assembly.scanner.mark();
  const number = absoluteExpression(assembly);
  if (number > most) assembly.error("T", `${name} takes a number from 0 to ${most.toString(8)}`, start);
  return number & most;
}

/** The code of an EMT or a TRAP may be left to the linker. */
function storeTrap(assembly: Assembly, opcode: number): void {
  const start = assembly.scanner.mark();
  const code = optionalExpression(assembly);
  if (code?.anchor) {
    assembly.store(code, "byte");
    assembly.storeNumber(opcode >> 8, 1);
    return;
  }
  const number = code?.offset ?? 0;
  if (number > 0o377 && number < 0o177400) assembly.error("A", "a trap's code runs from 0 to 377", start);
  assembly.storeNumber(opcode | (number & 0o377));
}

/** The distance in words from the next instruction, or undefined after an error. */
function wordsToTarget(assembly: Assembly): number | undefined {
  const start = assembly.scanner.mark();
  const target = expression(assembly);
  const { here } = assembly.emitter;
  if (assembly.sawUndefined) return undefined;
  if (target.anchor && target.anchor.kind !== "section") refuse(assembly, target, start);
  else if (target.anchor !== here.anchor) assembly.error("A", "a branch cannot leave its section; use JMP", start);
  else if (target.offset % 2 !== 0) assembly.error("A", "a branch cannot go to an odd address", start);
  else return signed(target.offset - here.offset - 2) / 2;
  return undefined;
}

function branchOffset(assembly: Assembly): number {
  const start = assembly.scanner.mark();
  const words = wordsToTarget(assembly) ?? -1;
  if (words >= -128 && words <= 127) return words & 0o377;
  const distance =
    words < 0 ? `${-words} words back, and a branch reaches 128` : `${words} words on, and a branch reaches 127`;
  assembly.error("A", `this is ${distance}; branch around a JMP instead`, start);
  return 0o377;
}

function loopOffset(assembly: Assembly): number {
  const start = assembly.scanner.mark();
  const back = -(wordsToTarget(assembly) ?? -1);
  if (back >= 1 && back <= 63) return back;
  assembly.error("A", "SOB reaches only backwards, by 63 words at most; use DEC and BNE instead", start);
  return 1;
}
