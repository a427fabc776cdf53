/** One instruction, from its words to its text. */
import { floatText } from "../assembler/float.ts";
import { type Form, type Instruction, KDJ11_INSTRUCTIONS, REGISTER_NAMES } from "../instructions.ts";
import { signed, WORD_MASK } from "../objects/value.ts";

/** How an operand uses a number: as it is, as an address, as an index, or as a distance from the PC. */
export type Usage = "immediate" | "absolute" | "index" | "relative" | "branch";

export interface NumberOperand {
  readonly usage: Usage;
  /** For "relative" and "branch", the address that is meant. */
  readonly number: number;
  /** The address of the word that holds it. */
  readonly at: number;
  readonly isDeferred: boolean;
}

export interface Decoded {
  readonly name: string;
  readonly bytes: number;
  readonly numbers: readonly NumberOperand[];
  /** `spell` gives the text for a number, or undefined to have it in octal. */
  operands(spell: (operand: NumberOperand) => string | undefined): string;
}

type Piece = string | (NumberOperand & { readonly plain: string });

/** The bits of the word that the operands fill. */
const OPERAND_BITS: Readonly<Record<Form, number>> = {
  none: 0,
  general: 0o77,
  "general,general": 0o7777,
  register: 0o7,
  "register,general": 0o777,
  "general,register": 0o777,
  branch: 0o377,
  "register,branch": 0o777,
  "3 bits": 0o7,
  "6 bits": 0o77,
  "8 bits": 0o377,
  float: 0o77,
  "float,accumulator": 0o377,
  "general,accumulator": 0o377,
  "accumulator,float": 0o377,
  "accumulator,general": 0o377,
};
const SHORTHANDS = ["CALL", "RETURN"];
const PC = 7;
const CLEAR_CODES = 0o240;
const SET_CODES = 0o260;

let byWord: (Instruction | undefined)[] | undefined;

function instructionFor(word: number): Instruction | undefined {
  if (!byWord) {
    byWord = new Array(WORD_MASK + 1);
    for (const instruction of KDJ11_INSTRUCTIONS.toReversed()) {
      const { name, opcode, form } = instruction;
      if (!SHORTHANDS.includes(name)) byWord.fill(instruction, opcode, opcode + OPERAND_BITS[form] + 1);
    }
  }
  return byWord[word];
}

/** Undefined for a word that is no instruction, or that the assembler could not make from any mnemonic. */
export function decode(readWord: (address: number) => number, address: number): Decoded | undefined {
  const word = readWord(address);
  const instruction = instructionFor(word) ?? conditionCodes(word);
  if (!instruction || (instruction.name === "SOB" && (word & 0o77) === 0)) return undefined;
  const reader = new OperandReader(readWord, address);
  const pieces = reader.read(instruction.form, word);
  return {
    name: instruction.name,
    bytes: reader.bytes,
    numbers: pieces.filter((piece) => typeof piece !== "string"),
    operands: (spell) =>
      pieces.map((piece) => (typeof piece === "string" ? piece : (spell(piece) ?? piece.plain))).join(""),
  };
}

/** Several condition codes at once, such as <CLC!CLV>. */
function conditionCodes(word: number): Instruction | undefined {
  const verb = { [CLEAR_CODES]: "CL", [SET_CODES]: "SE" }[word & ~0o17];
  if (!verb || word === SET_CODES) return undefined;
  const names = [..."CVZN"].filter((_, bit) => word & (1 << bit)).map((code) => verb + code);
  return { name: `<${names.join("!")}>`, opcode: word, form: "none" };
}

class OperandReader {
  bytes = 2;

  constructor(
    private readonly readWord: (address: number) => number,
    private readonly address: number,
  ) {}

  read(form: Form, word: number): Piece[] {
    const register = REGISTER_NAMES[(word >> 6) & 7];
    const accumulator = `AC${(word >> 6) & 3}`;
    const general = (): Piece[] => this.general(word & 0o77, form);
    switch (form) {
      case "none":
        return [];
      case "general":
      case "float":
        return general();
      case "general,general":
        return [...this.general((word >> 6) & 0o77, form), ",", ...general()];
      case "register":
        return [REGISTER_NAMES[word & 7]];
      case "register,general":
        return [register, ",", ...general()];
      case "general,register":
        return [...general(), ",", register];
      case "float,accumulator":
      case "general,accumulator":
        return [...general(), ",", accumulator];
      case "accumulator,float":
      case "accumulator,general":
        return [accumulator, ",", ...general()];
      case "branch":
        return [this.branch((word << 24) >> 24)];
      case "register,branch":
        return [register, ",", this.branch(-(word & 0o77))];
      default:
        return [(word & OPERAND_BITS[form]).toString(8)];
    }
  }

  private branch(words: number): Piece {
    const number = (this.address + 2 + 2 * words) & WORD_MASK;
    return { usage: "branch", number, at: this.address, isDeferred: false, plain: number.toString(8) };
  }

  private general(field: number, form: Form): Piece[] {
    const [mode, number] = [field >> 3, field & 7];
    const register = REGISTER_NAMES[number];
    const isDeferred = mode % 2 === 1;
    const at = isDeferred ? "@" : "";
    if (mode === 0) return [form.includes("float") ? `${number < 6 ? "AC" : "%"}${number}` : register];
    if (mode === 1) return [`(${register})`];
    if (mode <= 3 && number === PC) return [`${at}#`, this.next(isDeferred ? "absolute" : "immediate", false, form)];
    if (mode <= 3) return [`${at}(${register})+`];
    if (mode <= 5) return [`${at}-(${register})`];
    if (number === PC) return [at, this.next("relative", isDeferred, form)];
    return [at, this.next("index", isDeferred, form), `(${register})`];
  }

  private next(usage: Usage, isDeferred: boolean, form: Form): Piece {
    const at = (this.address + this.bytes) & WORD_MASK;
    const word = this.readWord(at);
    this.bytes += 2;
    const number = usage === "relative" ? (at + 2 + word) & WORD_MASK : word;
    let plain = number.toString(8);
    if (usage === "index" && signed(word) < 0 && signed(word) >= -0o100) plain = signed(word).toString(8);
    if (usage === "immediate" && form === "float,accumulator") plain = floatText(word) ?? `^O${plain}`;
    return { usage, number, at, isDeferred, plain };
  }
}

export interface DisassembledInstruction {
  /** Such as "MOV #1,@#177566". A word that is no instruction is a `.WORD`. */
  readonly text: string;
  readonly bytes: number;
}

/** For debuggers and traces. `nameOf` may give a name for an address. */
export function disassembleAt(
  readWord: (address: number) => number,
  address: number,
  nameOf: (address: number) => string | undefined = () => undefined,
): DisassembledInstruction {
  const decoded = decode(readWord, address);
  if (!decoded) return { text: `.WORD ${readWord(address).toString(8)}`, bytes: 2 };
  const operands = decoded.operands(({ usage, number }) =>
    usage === "immediate" || usage === "index" ? undefined : nameOf(number),
  );
  return { text: `${decoded.name} ${operands}`.trimEnd(), bytes: decoded.bytes };
}
