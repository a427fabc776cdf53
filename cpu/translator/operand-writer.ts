/**
 * The addressing modes of operands.ts and the windows of memory-path.ts, as translated code.
 *
 * An instruction changes nothing until `commit`. Before that, whatever is unusual about it (the I/O page, an abort, a
 * write to code) simply exits, and the interpreter runs it from the start.
 */
import { Addressing, Operand, Register } from "../architecture.ts";
import { INSTRUCTION_PAGES } from "./layout.ts";
import { PC_RELATIVE, type Plan, type Step } from "./plan.ts";
import type { Value, Writer } from "./wasm/writer.ts";

/** The variables that hold the registers, and those that hold what they will become. */
export const REGISTERS = ["r0", "r1", "r2", "r3", "r4", "r5", "sp", "pc"];
const STEPPED = REGISTERS.map((name) => `${name}Stepped`);

const AT_PC = 0o17;
const PSW_ADDRESS = 0o177776;

const LOCATE = `
  window = pages + (address >>> 13) * WINDOW_BYTES;
  offset = address - load32(window, START);`;

/** Rotating makes an odd offset huge. */
const OUTSIDE_FOR_WORD = "outside(rotateRight(offset, 1), load32(window, limit))";
const OUTSIDE_FOR_BYTE = "outside(offset >>> 1, load32(window, limit))";

const VIRTUAL = "(pages / WINDOW_BYTES) << 13";
const DETOUR = `
  physical = locate(${VIRTUAL} | address, size, writing, (${INSTRUCTION_PAGES} / WINDOW_BYTES) << 13 | own);
  exitIf(physical < 0)`;

/** By size: the `TRANSLATED` marks of all the words that a write would touch. */
const MARKS: Readonly<Record<number, string>> = {
  1: "load8(physical >>> 1, TRANSLATED)",
  2: "load8(physical >>> 1, TRANSLATED)",
  4: "load16(physical >>> 1, TRANSLATED)",
  8: "load32(physical >>> 1, TRANSLATED)",
};

export class OperandWriter {
  /** The registers that have been stepped, but not committed. */
  private stepped: number[] = [];
  /** The address of the instruction's next word. */
  private pc: number;

  constructor(
    private readonly writer: Writer,
    private readonly fixedWords: Plan["fixedWords"],
    private readonly seen: Pick<Step, "address" | "usesIo" | "takesDetours">,
  ) {
    this.pc = seen.address + 2;
  }

  /** A register as this instruction has left it so far. */
  register(register: number): Value {
    if (register === Register.PC) return this.pc & 0o177777;
    return (this.stepped.includes(register) ? STEPPED : REGISTERS)[register];
  }

  /** Sets `address`. Returns the windows of its space. */
  address(operand: number, size: number): string {
    const { writer } = this;
    const register = operand & 7;
    if (operand === Operand.Immediate || operand === AT_PC) {
      writer.write("address = own", { own: this.pc & 0o177777 });
      if (operand === Operand.Immediate) this.pc += 2;
      return INSTRUCTION_PAGES;
    }
    const mode = operand >> 3;
    const step = mode & 1 || (register === Register.SP && size === 1) ? 2 : size;
    if (operand === Operand.Absolute) writer.write("address = word", { word: this.nextWord() });
    else if (mode >= Addressing.Index) {
      const index = this.nextWord();
      writer.write("address = (base + index) & 0o177777", { base: this.register(register), index });
    } else if (mode >= Addressing.Decrement) this.decrement(register, step);
    else {
      writer.write("address = base", { base: this.register(register) });
      if (mode >= Addressing.Increment) this.step(register, step);
    }
    if (mode & 1 && mode !== Addressing.Deferred && operand !== Operand.Absolute) {
      this.locate("dataPages", 2, false);
      writer.write("address = load16(physical)");
    }
    return "dataPages";
  }

  /** Sets `physical` from `address`. */
  locate(pages: string, size: number, writing: boolean): void {
    const { writer, seen } = this;
    const bindings = {
      limit: writing ? "WRITABLE" : "READABLE",
      pages,
      size,
      writing: Number(writing),
      own: seen.address,
    };
    const isOutside = size === 1 ? OUTSIDE_FOR_BYTE : OUTSIDE_FOR_WORD;
    const inside = (): void => {
      writer.write("physical = offset + load32(window, PHYSICAL)");
      if (size > 2) writer.write("exitIf((offset + size) >>> 1 > load32(window, limit))", bindings);
      if (writing) writer.write(`exitIf(${MARKS[size]})`);
    };
    writer.write(LOCATE, bindings);
    if (seen.takesDetours && size <= 2) writer.when(isOutside, bindings, () => writer.write(DETOUR, bindings), inside);
    else {
      writer.write(`exitIf(${isOutside})`, bindings);
      inside();
    }
  }

  /** Stores a word or a byte where `locate` said. */
  store(size: number, value: Value): void {
    this.writer.write(size === 1 ? "store8(physical, 0, value)" : "store16(physical, 0, value)", { value });
    if (this.seen.takesDetours) this.writer.write("if (physical >= MEMORY_SIZE) { physical = remap(physical) }");
  }

  /** Sets the variable `into`. A register is read whole, whatever the size. */
  read(operand: number, size: number, into: string): void {
    if (operand < Operand.InMemory) this.writer.write("into = value", { into, value: this.register(operand) });
    else if (operand === Operand.Immediate) this.writer.write("into = value", { into, value: this.nextWord() });
    else {
      this.locate(this.address(operand, size), size, false);
      this.load(size, into);
    }
  }

  load(size: number, into: string): void {
    this.writer.write(size === 1 ? "into = load8(physical)" : "into = load16(physical)", { into });
  }

  /** Sets `physical` to where a push goes. */
  locatePush(): void {
    this.decrement(Register.SP, 2);
    this.locate("dataPages", 2, true);
  }

  pop(into: string): void {
    this.read((Addressing.Increment << 3) | Register.SP, 2, into);
  }

  /** If the next operand is the PSW by its usual address, takes it, and makes sure that the address leads there. */
  takePsw(operand: number): boolean {
    const word = this.fixedWords.get(this.pc);
    if (!this.seen.usesIo || word === undefined || (operand !== Operand.Absolute && operand !== PC_RELATIVE))
      return false;
    if ((operand === PC_RELATIVE ? (word + this.pc + 2) & 0o177777 : word) !== PSW_ADDRESS) return false;
    this.pc += 2;
    this.writer.write("exitIf(load32(0, IS_WATCHED) | (load32(dataPages + 7 * WINDOW_BYTES, ENDS_IN_PSW) == 0))");
    return true;
  }

  commit(): void {
    for (const register of this.stepped) {
      this.writer.write("register = value", { register: REGISTERS[register], value: STEPPED[register] });
    }
    this.stepped = [];
  }

  private decrement(register: number, step: number): void {
    this.step(register, -step);
    this.writer.write("address = base", { base: STEPPED[register] });
    if (register === Register.SP) this.writer.write("exitIf(address < STACK_LIMIT)");
  }

  private step(register: number, step: number): void {
    const bindings = { stepped: STEPPED[register], base: this.register(register), step };
    this.writer.write("stepped = (base + step) & 0o177777", bindings);
    if (!this.stepped.includes(register)) this.stepped.push(register);
  }

  private nextWord(): Value {
    const at = this.pc;
    this.pc += 2;
    const fixed = this.fixedWords.get(at);
    if (fixed !== undefined) return fixed;
    this.writer.write("patchedWord = load16(codeOffset + at)", { at });
    return "patchedWord";
  }
}
