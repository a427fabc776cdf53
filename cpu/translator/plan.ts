/** What is known of a region before it is written: its instructions, gathered into blocks. Addresses are virtual. */
import { Addressing, Operand, Register } from "../architecture.ts";
import { ALWAYS } from "../conditions.ts";
import type { Instruction } from "../decoder.ts";
import { Form } from "../instruction-set.ts";

/** One instruction of a region. */
export interface Step {
  readonly address: number;
  /** Where the block goes on. A variant of another length jumps to its own next instruction. */
  readonly next: number;
  /** What the program may have put here. None if the interpreter must run it. */
  readonly variants: readonly Instruction[];
  /** Whether the program patches the first word, so that the code must look which variant is there. */
  readonly isPatched: boolean;
  /** What it has been seen to do: use the I/O page, and take the detours of detours.ts. */
  readonly usesIo: boolean;
  readonly takesDetours: boolean;
}

/** Steps in a row. Control comes in only at the first, but may leave at any. */
export interface Block {
  readonly address: number;
  readonly steps: readonly Step[];
  /** Whether the interpreter or another region is known to come in here. */
  readonly isWayIn: boolean;
  /** The blocks to which it may jump. */
  readonly targets: readonly number[];
}

export interface Plan {
  /** In order of address. */
  readonly blocks: readonly Block[];
  /** The words that the code takes for granted, by address. It reads any other from memory as it runs. */
  readonly fixedWords: ReadonlyMap<number, number>;
  /** Where the region's own calls come back to. */
  readonly returnSites: readonly number[];
  readonly start: number;
  readonly end: number;
}

export const PC_RELATIVE = 0o67;

const TRANSLATED_SYSTEM = ["SPL", "MTPS"];
const INTERPRETED_FLOATING = ["MODF", "LDEXP", "STST", "reserved"];

/** Whether the translator has a form for this instruction. It leaves oddities to the interpreter. */
export function isTranslatable(instruction: Instruction): boolean {
  const { form, name, source, destination, use } = instruction;
  if (decrementsThePc(source) || (use !== undefined && decrementsThePc(destination))) return false;
  const isImmediate = destination === Operand.Immediate;
  switch (form) {
    case Form.Sob:
    case Form.Extended:
      return source < Register.SP;
    case Form.Jmp:
    case Form.Jsr:
      return source !== Register.SP && !isImmediate;
    case Form.Rts:
      return destination !== Register.SP;
    case Form.FromPrevious:
    case Form.ToPrevious:
      return destination !== Register.PC && !isImmediate;
    case Form.Trap:
      return name !== "reserved";
    case Form.System:
      return TRANSLATED_SYSTEM.includes(name);
    case Form.Floating: {
      const isOddRegister = use !== undefined && (destination === Register.SP || destination === Register.PC);
      return !INTERPRETED_FLOATING.includes(name) && !isOddRegister && !(isImmediate && use !== "read");
    }
    default:
      return true;
  }
}

function decrementsThePc(operand: number): boolean {
  const mode = operand >> 3;
  return (mode === Addressing.Decrement || mode === Addressing.DecrementDeferred) && (operand & 7) === Register.PC;
}

export function addressAfter(address: number, { extraWords }: Instruction): number {
  return address + 2 + 2 * extraWords;
}

export function writesThePc({ form, destination }: Instruction): boolean {
  return (form === Form.Write || form === Form.Modify) && destination === Register.PC;
}

/** Whether control can run on from this instruction into the next. */
export function fallsThrough(instruction: Instruction): boolean {
  if (instruction.form === Form.Branch) return instruction.condition !== ALWAYS;
  return !JUMPS.includes(instruction.form) && !writesThePc(instruction);
}

const JUMPS = [Form.Jmp, Form.Jsr, Form.Rts, Form.Trap, Form.Return];

/** Where the instruction that ends at `next` jumps, if that can be known beforehand. */
export function targetOf(instruction: Instruction, next: number, fixedWords: Plan["fixedWords"]): number | undefined {
  const { form, destination, offset } = instruction;
  if (form === Form.Branch || form === Form.Sob) return (next + offset) & 0o177777;
  const word = fixedWords.get(next - 2);
  if ((form !== Form.Jmp && form !== Form.Jsr) || word === undefined) return undefined;
  if (destination === PC_RELATIVE) return (next + word) & 0o177777;
  return destination === Operand.Absolute ? word : undefined;
}
