/** The instructions of floating/unit.ts as translated code. Every exception is left to the interpreter. */
import { Operand, Psw } from "../architecture.ts";
import type { Instruction } from "../decoder.ts";
import { Fps } from "../floating/status.ts";
import { MODE_SETTERS } from "../floating/unit.ts";
import * as arithmetic from "./floating-arithmetic.ts";
import { REGISTERS } from "./operand-writer.ts";
import { SET_CODES, type Site } from "./site.ts";

/** N and Z are kept as the high half of the last result. No translated instruction sets V or C. */
const SET_CODES_FOR_Z = `floatResult = narrow(z >>> 32); fps = fps & ~${Psw.V | Psw.C}`;
export const GET_FPS = `(fps & ~${Psw.N | Psw.Z}) | (floatResult >>> 31) << 3 | ((floatResult & ${0o377 << 23}) == 0) << 2`;
export const FLOAT_RESULT = `(fps & ${Psw.N}) << 28 | (~fps & ${Psw.Z}) << 21`;

const ARITHMETIC: Readonly<Record<string, { readonly f: string; readonly d: string }>> = {
  ADDF: { f: arithmetic.ADD_F, d: arithmetic.ADD },
  SUBF: { f: arithmetic.ADD_F, d: arithmetic.ADD },
  MULF: { f: arithmetic.MULTIPLY_F, d: arithmetic.MULTIPLY },
  DIVF: { f: arithmetic.DIVIDE_F, d: arithmetic.DIVIDE },
};

/** Memory holds the most significant word first. */
const HIGH_HALF = "wide(rotateRight(load32(physical), 16)) << 32";
const LOW_HALF = "wide(rotateRight(load32(physical, 4), 16))";

/** The formats are not known until the instruction runs, so it is written once for each. */
export function writeFloating(site: Site, instruction: Instruction): void {
  const { name, work } = instruction;
  if (work === undefined) {
    writeControl(site, instruction);
    return;
  }
  const either = (bit: Fps, write: (isSet: boolean) => void): void =>
    site.writer.when(
      "fps & bit",
      { bit },
      () => write(true),
      () => write(false),
    );
  either(Fps.Double, (isDouble) => {
    const form = (): FloatWriter => new FloatWriter(site.again(), instruction, isDouble ? 8 : 4);
    if (name === "LDCIF") either(Fps.Long, (isLong) => form().loadInteger(isLong ? 4 : 2));
    else if (name === "STCFI") either(Fps.Long, (isLong) => form().storeInteger(isLong ? 4 : 2));
    else form().write();
  });
}

function writeControl(site: Site, { name, destination }: Instruction): void {
  const { writer, operands } = site;
  if (name === "LDFPS") operands.read(destination, 2, "s");
  if (name === "STFPS") locateInteger(site, destination, 2);
  site.commit();
  if (name === "LDFPS") writer.write(`fps = s & ${Fps.All}; floatResult = ${FLOAT_RESULT}`);
  else if (name === "STFPS") writeInteger(site, destination, 2, GET_FPS);
  else if (name === "CFCC") writer.write(`codes = ${GET_FPS}; ${SET_CODES}`);
  else writer.write(MODE_SETTERS[name].on ? "fps = fps | bit" : "fps = fps & ~bit", { bit: MODE_SETTERS[name].bit });
}

function locateInteger({ operands }: Site, operand: number, size: number): void {
  if (operand >= Operand.InMemory) operands.locate(operands.address(operand, size), size, true);
}

function writeInteger({ writer, operands }: Site, operand: number, size: number, value: string): void {
  if (operand < Operand.InMemory) {
    writer.write("register = (value >> low) & 0o177777", { register: REGISTERS[operand], value, low: 8 * size - 16 });
  } else if (size === 2) operands.store(size, value);
  else writer.write("store32(physical, 0, rotateRight(value, 16))", { value });
}

/** Writes one instruction for one format. `size` is in bytes. */
class FloatWriter {
  private readonly accumulator: number;
  private readonly operand: number;

  constructor(
    private readonly site: Site,
    private readonly instruction: Instruction,
    private readonly size: number,
  ) {
    this.accumulator = instruction.source;
    this.operand = instruction.destination;
  }

  write(): void {
    const { size, accumulator, operand } = this;
    const { writer } = this.site;
    const { name } = this.instruction;
    const otherSize = 12 - size;
    switch (name) {
      case "STF":
        this.locate(size);
        this.loadAccumulator(accumulator, size, "z");
        this.commit();
        this.store(operand, size);
        break;
      case "CLRF":
        this.locate(size);
        writer.write("z = 0n");
        this.deliver(operand, size);
        break;
      case "STCFD":
        this.locate(otherSize);
        this.loadAccumulator(accumulator, size, "x");
        this.finish(arithmetic.UNCHANGED, otherSize);
        this.deliver(operand, otherSize);
        break;
      case "ABSF":
      case "NEGF":
        this.read(size, true);
        writer.write(name === "ABSF" ? "z = (x << 1) >>> 1" : "z = x ^ (1n << 63)");
        writer.write("z = narrow(x >>> 55) & 0o377 ? z : 0n");
        this.deliver(operand, size);
        break;
      case "STEXP":
        this.loadAccumulator(accumulator, size, "y");
        writer.write("r = (narrow(y >>> 55) & 0o377) - 0o200");
        this.deliverInteger(2);
        break;
      default:
        this.read(name === "LDCDF" ? otherSize : size, false);
        this.compute(name);
    }
  }

  loadInteger(size: number): void {
    const { writer, operands } = this.site;
    if (size === 2 || this.operand < Operand.InMemory || this.operand === Operand.Immediate) {
      operands.read(this.operand, 2, "s");
      writer.write(size === 2 ? "s = signed(s)" : "s = s << 16");
    } else {
      operands.locate(operands.address(this.operand, size), size, false);
      writer.write("s = rotateRight(load32(physical), 16)");
    }
    this.finish(arithmetic.FROM_INTEGER, this.size);
    this.deliver(this.accumulator, this.size);
  }

  storeInteger(size: number): void {
    this.loadAccumulator(this.accumulator, this.size, "y");
    this.site.writer.write(arithmetic.TO_INTEGER, { bits: 8 * size });
    this.deliverInteger(size);
  }

  private compute(name: string): void {
    const { size, accumulator } = this;
    const { writer } = this.site;
    if (name === "TSTF" || name === "LDF") writer.write("z = x");
    else this.loadAccumulator(accumulator, size, "y");

    if (name === "SUBF") writer.write("x = x ^ (1n << 63)");
    if (name in ARITHMETIC && size === 4) writer.write(ARITHMETIC[name].f);
    if (name in ARITHMETIC && size === 8) this.finish(ARITHMETIC[name].d, size);
    if (name === "LDCDF") this.finish(arithmetic.UNCHANGED, size);
    if (name === "CMPF") writer.write(arithmetic.COMPARE);

    if (name === "TSTF" || name === "CMPF") {
      this.commit();
      writer.write(SET_CODES_FOR_Z);
    } else this.deliver(accumulator, size);
  }

  private finish(operation: string, size: number): void {
    this.site.writer.write(operation);
    this.site.writer.write(arithmetic.FINISH, { half: size === 8 ? 1n << 2n : 1n << 34n });
  }

  private commit(): void {
    this.site.commit(this.site.times.float[this.instruction.work ?? "move"][this.size === 8 ? 1 : 0]);
  }

  private deliver(operand: number, size: number): void {
    this.commit();
    this.store(operand, size);
    this.site.writer.write(SET_CODES_FOR_Z);
  }

  private deliverInteger(size: number): void {
    locateInteger(this.site, this.operand, size);
    this.commit();
    this.site.writer.write(
      `z = wide((r & (1 << 31)) | ((r != 0) << 23)) << 32; ${SET_CODES_FOR_Z}; codes = ${GET_FPS}; ${SET_CODES}`,
    );
    writeInteger(this.site, this.operand, size, "r");
  }

  private locate(size: number, writing = true): void {
    const { operands } = this.site;
    if (this.operand >= Operand.InMemory) operands.locate(operands.address(this.operand, size), size, writing);
  }

  /** Sets `x`. */
  private read(size: number, writing: boolean): void {
    const { writer, operands } = this.site;
    if (this.operand < Operand.InMemory) {
      this.loadAccumulator(this.operand, size, "x");
      return;
    }
    if (this.operand === Operand.Immediate) {
      operands.read(this.operand, 2, "s");
      writer.write("x = wide(s) << 48");
    } else {
      this.locate(size, writing);
      writer.write(size === 8 ? `x = ${HIGH_HALF} | ${LOW_HALF}` : `x = ${HIGH_HALF}`);
    }
    // Minus zero: the undefined variable.
    writer.write("exitIf(x >>> 55 == 0o400)");
  }

  private loadAccumulator(accumulator: number, size: number, into: string): void {
    const text = size === 8 ? "into = load64(at, ACCUMULATORS)" : "into = wide(load32(at + 4, ACCUMULATORS)) << 32";
    this.site.writer.write(text, { into, at: 8 * accumulator });
  }

  /** Stores `z`. */
  private store(operand: number, size: number): void {
    const { writer } = this.site;
    if (operand < Operand.InMemory) {
      const text = size === 8 ? "store64(at, ACCUMULATORS, z)" : "store32(at + 4, ACCUMULATORS, narrow(z >>> 32))";
      writer.write(text, { at: 8 * operand });
      return;
    }
    writer.write("store32(physical, 0, rotateRight(narrow(z >>> 32), 16))");
    if (size === 8) writer.write("store32(physical, 4, rotateRight(narrow(z), 16))");
  }
}
