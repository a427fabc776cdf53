/** The instruction set, as the handbook's table of opcodes. Both engines work from what `decoder.ts` makes of it. */
import { Trap } from "./architecture.ts";
import * as when from "./conditions.ts";
import * as extended from "./extended.ts";
import type { BaseTimes, FloatTimes } from "./models.ts";
import * as operations from "./operations.ts";

/** Instructions of one form differ only in their data. */
export enum Form {
  /** An operation whose destination is read, written, or both. */
  Read,
  Write,
  Modify,
  Branch,
  Sob,
  Jmp,
  Jsr,
  Rts,
  Extended,
  ConditionCodes,
  FromPrevious,
  ToPrevious,
  Trap,
  Return,
  Floating,
  /** One of a kind: see system-instructions.ts. */
  System,
}

export type OperandUse = "read" | "write" | "modify" | "address";

export interface Definition {
  readonly name: string;
  readonly opcode: number;
  /** The bits that hold operands. */
  readonly fields: number;
  readonly form: Form;
  readonly time: keyof BaseTimes;
  /** What becomes of the operand in the low six bits, if there is one. */
  readonly use?: OperandUse;
  readonly isByte?: boolean;
  readonly operation?: operations.Operation;
  readonly extended?: extended.ExtendedOperation;
  readonly condition?: when.Condition;
  /** Whether the branch is taken when its condition holds, or when it does not. */
  readonly sense?: boolean;
  readonly trap?: Trap;
  readonly work?: keyof FloatTimes;
  /** Whether the operand is a floating-point number, for which mode 0 means an accumulator. */
  readonly takesFloat?: boolean;
}

const NONE = 0;
const REGISTER = 0o7;
const ONE_OPERAND = 0o77;
const OFFSET = 0o377;
const AC_AND_OPERAND = 0o377;
const REGISTER_AND_OPERAND = 0o777;
export const TWO_OPERANDS = 0o7777;

const FORMS = { read: Form.Read, write: Form.Write, modify: Form.Modify };

function word(name: keyof typeof operations, opcode: number, fields: number, use: keyof typeof FORMS): Definition {
  // biome-ignore lint/performance/noDynamicNamespaceImportAccess: every operation is used
  return { name, opcode, fields, form: FORMS[use], time: "ordinary", use, operation: operations[name] };
}

function wordAndByte(...row: Parameters<typeof word>): Definition[] {
  const definition = word(...row);
  return [
    definition,
    { ...definition, name: `${definition.name}B`, opcode: definition.opcode | 0o100000, isByte: true },
  ];
}

/** Two opcodes in a row: the first branches unless the condition holds, and the second if it does. */
function branches(unless: string, name: string, opcode: number, condition: when.Condition): Definition[] {
  const common = { fields: OFFSET, form: Form.Branch, time: "branch", condition } as const;
  return [
    { ...common, name: unless, opcode, sense: false },
    { ...common, name, opcode: opcode + 0o400, sense: true },
  ];
}

function row(
  name: string,
  opcode: number,
  fields: number,
  form: Form,
  time: keyof BaseTimes,
  rest: Partial<Definition> = {},
): Definition {
  return { name, opcode, fields, form, time, ...rest };
}

function floating(name: string, opcode: number, fields: number, rest: Partial<Definition> = {}): Definition {
  return row(name, opcode, fields, Form.Floating, "floating", rest);
}

export const RESERVED = row("reserved", 0, 0o177777, Form.Trap, "ordinary", { trap: Trap.Reserved });

/** The first row that fits a word is the one. */
export const INSTRUCTION_SET: readonly Definition[] = [
  ...wordAndByte("MOV", 0o010000, TWO_OPERANDS, "write"),
  ...wordAndByte("CMP", 0o020000, TWO_OPERANDS, "read"),
  ...wordAndByte("BIT", 0o030000, TWO_OPERANDS, "read"),
  ...wordAndByte("BIC", 0o040000, TWO_OPERANDS, "modify"),
  ...wordAndByte("BIS", 0o050000, TWO_OPERANDS, "modify"),
  word("ADD", 0o060000, TWO_OPERANDS, "modify"),
  word("SUB", 0o160000, TWO_OPERANDS, "modify"),
  word("XOR", 0o074000, REGISTER_AND_OPERAND, "modify"),

  ...wordAndByte("CLR", 0o005000, ONE_OPERAND, "write"),
  ...wordAndByte("COM", 0o005100, ONE_OPERAND, "modify"),
  ...wordAndByte("INC", 0o005200, ONE_OPERAND, "modify"),
  ...wordAndByte("DEC", 0o005300, ONE_OPERAND, "modify"),
  ...wordAndByte("NEG", 0o005400, ONE_OPERAND, "modify"),
  ...wordAndByte("ADC", 0o005500, ONE_OPERAND, "modify"),
  ...wordAndByte("SBC", 0o005600, ONE_OPERAND, "modify"),
  ...wordAndByte("TST", 0o005700, ONE_OPERAND, "read"),
  ...wordAndByte("ROR", 0o006000, ONE_OPERAND, "modify"),
  ...wordAndByte("ROL", 0o006100, ONE_OPERAND, "modify"),
  ...wordAndByte("ASR", 0o006200, ONE_OPERAND, "modify"),
  ...wordAndByte("ASL", 0o006300, ONE_OPERAND, "modify"),
  word("SWAB", 0o000300, ONE_OPERAND, "modify"),
  word("SXT", 0o006700, ONE_OPERAND, "write"),
  { ...word("MFPS", 0o106700, ONE_OPERAND, "write"), isByte: true },

  row("BR", 0o000400, OFFSET, Form.Branch, "branch", { condition: when.ALWAYS, sense: true }),
  ...branches("BNE", "BEQ", 0o001000, when.ZERO),
  ...branches("BGE", "BLT", 0o002000, when.LESS),
  ...branches("BGT", "BLE", 0o003000, when.LESS_OR_EQUAL),
  ...branches("BPL", "BMI", 0o100000, when.MINUS),
  ...branches("BHI", "BLOS", 0o101000, when.LOWER_OR_SAME),
  ...branches("BVC", "BVS", 0o102000, when.OVERFLOW),
  ...branches("BCC", "BCS", 0o103000, when.CARRY),
  row("SOB", 0o077000, REGISTER_AND_OPERAND, Form.Sob, "sob"),
  row("JMP", 0o000100, ONE_OPERAND, Form.Jmp, "ordinary", { use: "address" }),
  row("JSR", 0o004000, REGISTER_AND_OPERAND, Form.Jsr, "jsr", { use: "address" }),
  row("RTS", 0o000200, REGISTER, Form.Rts, "rts"),

  row("MUL", 0o070000, REGISTER_AND_OPERAND, Form.Extended, "multiply", { use: "read", extended: extended.MUL }),
  row("DIV", 0o071000, REGISTER_AND_OPERAND, Form.Extended, "divide", { use: "read", extended: extended.DIV }),
  row("ASH", 0o072000, REGISTER_AND_OPERAND, Form.Extended, "shift", { use: "read", extended: extended.ASH }),
  row("ASHC", 0o073000, REGISTER_AND_OPERAND, Form.Extended, "shift", { use: "read", extended: extended.ASHC }),

  row("CCC", 0o000240, 0o17, Form.ConditionCodes, "conditionCodes", { sense: false }),
  row("SCC", 0o000260, 0o17, Form.ConditionCodes, "conditionCodes", { sense: true }),
  row("MFPI", 0o006500, ONE_OPERAND, Form.FromPrevious, "previousSpace", { use: "read" }),
  row("MFPD", 0o106500, ONE_OPERAND, Form.FromPrevious, "previousSpace", { use: "read" }),
  row("MTPI", 0o006600, ONE_OPERAND, Form.ToPrevious, "previousSpace", { use: "write" }),
  row("MTPD", 0o106600, ONE_OPERAND, Form.ToPrevious, "previousSpace", { use: "write" }),

  row("BPT", 0o000003, NONE, Form.Trap, "ordinary", { trap: Trap.Bpt }),
  row("IOT", 0o000004, NONE, Form.Trap, "ordinary", { trap: Trap.Iot }),
  row("EMT", 0o104000, OFFSET, Form.Trap, "ordinary", { trap: Trap.Emt }),
  row("TRAP", 0o104400, OFFSET, Form.Trap, "ordinary", { trap: Trap.Trap }),
  row("RTI", 0o000002, NONE, Form.Return, "rti"),
  row("RTT", 0o000006, NONE, Form.Return, "rti"),

  row("HALT", 0o000000, NONE, Form.System, "ordinary"),
  row("WAIT", 0o000001, NONE, Form.System, "priority"),
  row("RESET", 0o000005, NONE, Form.System, "reset"),
  row("MFPT", 0o000007, NONE, Form.System, "branch"),
  row("SPL", 0o000230, REGISTER, Form.System, "priority"),
  row("MTPS", 0o106400, ONE_OPERAND, Form.System, "priority", { use: "read", isByte: true }),
  row("MARK", 0o006400, ONE_OPERAND, Form.System, "rti"),
  row("CSM", 0o007000, ONE_OPERAND, Form.System, "divide", { use: "read" }),
  row("TSTSET", 0o007200, ONE_OPERAND, Form.System, "conditionCodes", { use: "modify" }),
  row("WRTLCK", 0o007300, ONE_OPERAND, Form.System, "conditionCodes", { use: "write" }),

  floating("CFCC", 0o170000, NONE),
  floating("SETF", 0o170001, NONE),
  floating("SETI", 0o170002, NONE),
  floating("SETD", 0o170011, NONE),
  floating("SETL", 0o170012, NONE),
  floating("reserved", 0o170000, ONE_OPERAND),
  floating("LDFPS", 0o170100, ONE_OPERAND, { use: "read" }),
  floating("STFPS", 0o170200, ONE_OPERAND, { use: "write" }),
  floating("STST", 0o170300, ONE_OPERAND, { use: "write" }),
  floating("CLRF", 0o170400, ONE_OPERAND, { use: "write", work: "move", takesFloat: true }),
  floating("TSTF", 0o170500, ONE_OPERAND, { use: "read", work: "move", takesFloat: true }),
  floating("ABSF", 0o170600, ONE_OPERAND, { use: "modify", work: "move", takesFloat: true }),
  floating("NEGF", 0o170700, ONE_OPERAND, { use: "modify", work: "move", takesFloat: true }),
  floating("MULF", 0o171000, AC_AND_OPERAND, { use: "read", work: "multiply", takesFloat: true }),
  floating("MODF", 0o171400, AC_AND_OPERAND, { use: "read", work: "multiply", takesFloat: true }),
  floating("ADDF", 0o172000, AC_AND_OPERAND, { use: "read", work: "add", takesFloat: true }),
  floating("LDF", 0o172400, AC_AND_OPERAND, { use: "read", work: "move", takesFloat: true }),
  floating("SUBF", 0o173000, AC_AND_OPERAND, { use: "read", work: "add", takesFloat: true }),
  floating("CMPF", 0o173400, AC_AND_OPERAND, { use: "read", work: "move", takesFloat: true }),
  floating("STF", 0o174000, AC_AND_OPERAND, { use: "write", work: "move", takesFloat: true }),
  floating("DIVF", 0o174400, AC_AND_OPERAND, { use: "read", work: "divide", takesFloat: true }),
  floating("STEXP", 0o175000, AC_AND_OPERAND, { use: "write", work: "move" }),
  floating("STCFI", 0o175400, AC_AND_OPERAND, { use: "write", work: "convert" }),
  floating("STCFD", 0o176000, AC_AND_OPERAND, { use: "write", work: "convert", takesFloat: true }),
  floating("LDEXP", 0o176400, AC_AND_OPERAND, { use: "read", work: "move" }),
  floating("LDCIF", 0o177000, AC_AND_OPERAND, { use: "read", work: "convert" }),
  floating("LDCDF", 0o177400, AC_AND_OPERAND, { use: "read", work: "convert", takesFloat: true }),
];
