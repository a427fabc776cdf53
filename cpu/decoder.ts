/** Takes an instruction word apart, once, into all that either engine needs to know about it. */
import type { Nanoseconds } from "../core/time.ts";
import { Operand, Register, Trap } from "./architecture.ts";
import { ALWAYS, type Condition, truthTable } from "./conditions.ts";
import { type ExtendedOperation, MUL } from "./extended.ts";
import { type Definition, Form, INSTRUCTION_SET, type OperandUse, RESERVED, TWO_OPERANDS } from "./instruction-set.ts";
import type { FloatTimes, Model } from "./models.ts";
import { MOV, type Operation } from "./operations.ts";

/** Every instruction has every field, so that the interpreter sees objects of one shape. */
export interface Instruction {
  readonly word: number;
  readonly name: string;
  readonly form: Form;
  /** Without what depends on the data: a branch taken, the length of a shift, the precision, the I/O page. */
  readonly time: Nanoseconds;
  /** An operand, or a register's number. R0 where there is neither. */
  readonly source: number;
  readonly destination: number;
  readonly hasSource: boolean;
  /** What becomes of the destination, if it is an operand. */
  readonly use: OperandUse | undefined;
  /** Whether it is an ordinary operation that leaves the PC alone, so that the next in memory follows it. */
  readonly goesStraightOn: boolean;
  /** How many words follow the first. */
  readonly extraWords: number;
  /** In bytes. */
  readonly size: number;
  /** How far left an operand is moved for its operation: 8 for a byte. */
  readonly shift: number;
  /** Whether a byte fills the whole of a register. */
  readonly extendsSign: boolean;
  /** In bytes, for a branch or SOB. */
  readonly offset: number;
  readonly operation: Operation;
  readonly extended: ExtendedOperation;
  readonly condition: Condition;
  readonly sense: boolean;
  /** For a branch: bit n is set if it is taken when the condition codes are n. */
  readonly takenWhen: number;
  readonly trap: Trap;
  readonly work: keyof FloatTimes | undefined;
  readonly takesFloat: boolean;
}

export class Decoder {
  private static readonly shared = new Map<Model, Decoder>();
  private readonly decoded = new Array<Instruction | undefined>(0o200000).fill(undefined);

  static for(model: Model): Decoder {
    const decoder = Decoder.shared.get(model) ?? new Decoder(model);
    Decoder.shared.set(model, decoder);
    return decoder;
  }

  private constructor(private readonly model: Model) {}

  readonly decode = (word: number): Instruction => this.decoded[word] ?? this.decodeAfresh(word);

  private decodeAfresh(word: number): Instruction {
    const definition = this.define(word);
    const { name, form, fields, use, isByte } = definition;
    const source = ((word & fields) >> 6) & (fields === TWO_OPERANDS ? 0o77 : 0o7);
    const destination = word & fields & 0o77;
    const operandTime = this.operandTime(source, "read") + (use ? this.operandTime(destination, use) : 0);
    const instruction: Instruction = {
      word,
      name,
      form,
      time: this.model.times.base[definition.time] + operandTime,
      source,
      destination,
      hasSource: (fields & 0o700) === 0o700,
      use,
      goesStraightOn: form <= Form.Modify && destination !== Register.PC,
      extraWords: Number(hasOwnWord(source)) + Number(use !== undefined && hasOwnWord(destination)),
      size: isByte ? 1 : 2,
      shift: isByte ? 8 : 0,
      extendsSign: name === "MOVB" || name === "MFPS",
      offset: (form === Form.Sob ? -2 * destination : (word << 24) >> 23) | 0,
      operation: definition.operation ?? MOV,
      extended: definition.extended ?? MUL,
      condition: definition.condition ?? ALWAYS,
      sense: definition.sense ?? true,
      takenWhen: definition.condition ? truthTable(definition.condition) ^ (definition.sense ? 0 : 0o177777) : 0,
      trap: definition.trap ?? Trap.Reserved,
      work: definition.work,
      takesFloat: definition.takesFloat ?? false,
    };
    this.decoded[word] = instruction;
    return instruction;
  }

  private define(word: number): Definition {
    const found = INSTRUCTION_SET.find(({ opcode, fields }) => (word & ~fields) === opcode);
    if (found === undefined || this.model.missingInstructions.includes(found.name)) return RESERVED;
    const jumpsToRegister = found.use === "address" && (word & 0o77) < Operand.InMemory;
    if (!jumpsToRegister) return found;
    return { ...RESERVED, trap: this.model.illegalJumpVector === 0o4 ? Trap.Illegal : Trap.Reserved };
  }

  private operandTime(operand: number, use: OperandUse): Nanoseconds {
    const times = this.model.times.operand;
    const isPrefetched = operand === Operand.Immediate || operand === Operand.Absolute;
    return times[use][operand >> 3] - (isPrefetched ? times.prefetched : 0);
  }
}

/** Whether an operand takes a word from the instruction stream. */
export function hasOwnWord(operand: number): boolean {
  return operand >= 0o60 || operand === Operand.Immediate || operand === Operand.Absolute;
}
