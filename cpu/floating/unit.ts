/** The FP11 instruction set. Names are those of F format and short integers, and stand for D and long as well. */
import { Operand, Psw } from "../architecture.ts";
import type { Instruction } from "../decoder.ts";
import type { State } from "../state.ts";
import * as float from "./format.ts";
import { BIAS, type Bits, exponentOf, SIGN, type Unpacked, unpack, ZERO } from "./format.ts";
import type { FloatOperands } from "./operands.ts";
import { ACCUMULATORS, type FloatStatus, Fps } from "./status.ts";

/** The instructions that only set or clear a bit of FPS. */
export const MODE_SETTERS: Readonly<Record<string, { readonly bit: Fps; readonly on: boolean }>> = {
  SETF: { bit: Fps.Double, on: false },
  SETD: { bit: Fps.Double, on: true },
  SETI: { bit: Fps.Long, on: false },
  SETL: { bit: Fps.Long, on: true },
};

export class FloatingPointUnit {
  /** V, for the result in hand. */
  private overflow = 0;

  constructor(
    private readonly state: State,
    private readonly status: FloatStatus,
    private readonly operands: FloatOperands,
  ) {}

  execute(instruction: Instruction): void {
    const { name, source, destination, work } = instruction;
    if (work !== undefined) this.state.elapsed += this.state.model.times.float[work][this.size === 8 ? 1 : 0];
    this.overflow = 0;
    this.operands.begin();
    if (!instruction.takesFloat) this.executeWithInteger(name, source, destination);
    else if (destination >= ACCUMULATORS && destination < Operand.InMemory) this.status.raise("opcode");
    else this.executeWithFloat(name, source, destination);
    this.operands.commit(destination);
  }

  /** In bytes: of a number, of one in the other format, and of an integer. */
  private get size(): number {
    return this.status.has(Fps.Double) ? 8 : 4;
  }

  private get otherSize(): number {
    return 12 - this.size;
  }

  private get integerSize(): number {
    return this.status.has(Fps.Long) ? 4 : 2;
  }

  private executeWithInteger(name: string, accumulator: number, operand: number): void {
    const { state, status, size } = this;
    const bits = status.load(accumulator, size);
    switch (name) {
      case "CFCC":
        state.conditionCodes = status.fps;
        break;
      case "LDFPS":
        status.fps = this.readInteger(operand, 2);
        break;
      case "STFPS":
        this.writeInteger(operand, 2, status.fps);
        break;
      case "STST":
        this.writeInteger(operand, 4, (status.exception.code << 16) | status.exception.address);
        break;
      case "LDEXP":
        this.deliver(accumulator, this.packed(float.withExponent(bits, this.readInteger(operand, 2) + BIAS)));
        break;
      case "STEXP":
        this.deliverInteger(operand, 2, exponentOf(bits) - BIAS, 0);
        break;
      case "LDCIF":
        this.deliver(accumulator, this.rounded(float.fromInteger(this.readInteger(operand, this.integerSize))));
        break;
      case "STCFI":
        this.storeAsInteger(operand, float.toInteger(unpack(bits)));
        break;
      default: {
        const setter = MODE_SETTERS[name];
        if (setter === undefined) status.raise("opcode");
        else status.fps = setter.on ? status.fps | setter.bit : status.fps & ~setter.bit;
      }
    }
  }

  private executeWithFloat(name: string, accumulator: number, operand: number): void {
    const { status, size, otherSize } = this;
    if (name === "STF") this.write(operand, size, status.load(accumulator, size));
    else if (name === "CLRF") this.deliverTo(operand, size, 0n);
    else if (name === "STCFD") {
      this.deliverTo(operand, otherSize, this.rounded(unpack(status.load(accumulator, size)), otherSize));
    } else {
      const sourceSize = name === "LDCDF" ? otherSize : size;
      const address = operand < Operand.InMemory ? 0 : this.operands.address(operand, sourceSize);
      const bits = this.read(operand, sourceSize, address);
      if (bits === undefined) return;
      if (name === "ABSF" || name === "NEGF") {
        const changed = name === "ABSF" ? bits & ~SIGN : bits ^ SIGN;
        this.deliverTo(operand, size, exponentOf(bits) === 0 ? 0n : changed, address);
      } else this.compute(name, accumulator, bits);
    }
  }

  private compute(name: string, accumulator: number, bits: Bits): void {
    const d = unpack(this.status.load(accumulator, this.size));
    const s = unpack(bits);
    switch (name) {
      case "TSTF":
        this.setCodesFor(bits);
        break;
      case "LDF":
        this.deliver(accumulator, bits);
        break;
      case "LDCDF":
        this.deliver(accumulator, this.rounded(s));
        break;
      case "CMPF":
        this.setCodes(compare(s, d));
        if (s === ZERO && d === ZERO) this.status.store(accumulator, this.size, 0n);
        break;
      case "ADDF":
        this.deliver(accumulator, this.rounded(float.add(d, s)));
        break;
      case "SUBF":
        this.deliver(accumulator, this.rounded(float.add(d, float.negate(s))));
        break;
      case "MULF":
        this.deliver(accumulator, this.rounded(float.multiply(d, s)));
        break;
      case "DIVF":
        if (s === ZERO) this.status.raise("divisionByZero");
        else this.deliver(accumulator, this.rounded(float.divide(d, s)));
        break;
      default: {
        // MODF. With an odd accumulator, the fraction replaces the whole part.
        const { whole, part } = float.split(float.multiply(d, s), this.size === 8);
        this.status.store(accumulator | 1, this.size, this.packed(whole));
        this.deliver(accumulator, this.rounded(part));
      }
    }
  }

  private storeAsInteger(operand: number, integer: number): void {
    const limit = 2 ** (8 * this.integerSize - 1);
    const fits = integer >= -limit && integer < limit;
    if (!fits) this.status.raise("conversion");
    this.deliverInteger(operand, this.integerSize, fits ? integer : 0, fits ? 0 : Psw.C);
  }

  private rounded(number: Unpacked, size = this.size): Bits {
    return this.packed(this.status.has(Fps.Truncate) ? number : float.round(number, size === 8));
  }

  /** A result out of range is zero, unless the program takes the exception and so can correct the exponent. */
  private packed(number: Unpacked): Bits {
    if (number === ZERO) return 0n;
    if (number.exponent > 0o377) {
      this.overflow = Psw.V;
      if (!this.status.raise("overflow")) return 0n;
    }
    if (number.exponent <= 0 && !this.status.raise("underflow")) return 0n;
    return float.pack(number);
  }

  private deliver(accumulator: number, bits: Bits): void {
    this.deliverTo(accumulator, this.size, bits);
  }

  private deliverTo(operand: number, size: number, bits: Bits, address?: number): void {
    this.write(operand, size, bits, address);
    this.setCodesFor(bits);
  }

  /** An integer result sets the processor's condition codes too. */
  private deliverInteger(operand: number, size: number, integer: number, carry: number): void {
    this.setCodes((integer < 0 ? Psw.N : 0) | (integer === 0 ? Psw.Z : 0) | carry);
    this.state.conditionCodes = this.status.fps;
    this.writeInteger(operand, size, integer);
  }

  private setCodesFor(bits: Bits): void {
    this.setCodes((bits >= SIGN ? Psw.N : 0) | (exponentOf(bits) === 0 ? Psw.Z : 0) | this.overflow);
  }

  private setCodes(codes: number): void {
    this.status.fps = (this.status.fps & ~Psw.ConditionCodes) | codes;
  }

  /** Minus zero in memory is the "undefined variable". If the program traps it, the instruction goes no further. */
  private read(operand: number, size: number, address: number): Bits | undefined {
    if (operand < Operand.InMemory) return this.status.load(operand, size);
    const bits = this.operands.read(operand, size, address);
    return bits >= SIGN && exponentOf(bits) === 0 && this.status.raise("undefinedVariable") ? undefined : bits;
  }

  private write(operand: number, size: number, bits: Bits, address?: number): void {
    if (operand < Operand.InMemory) this.status.store(operand, size, bits);
    else this.operands.write(operand, size, bits, address);
  }

  /** A register holds only the high word of a long integer. */
  private readInteger(operand: number, size: number): number {
    const inRegister = operand < Operand.InMemory;
    const high = inRegister ? this.state.registers[operand] << 16 : Number(this.operands.read(operand, size) >> 32n);
    return high >> (32 - 8 * size);
  }

  private writeInteger(operand: number, size: number, integer: number): void {
    const high = integer << (32 - 8 * size);
    if (operand < Operand.InMemory) this.state.registers[operand] = high >>> 16;
    else this.operands.write(operand, size, BigInt(high >>> 0) << 32n);
  }
}

function compare(source: Unpacked, accumulator: Unpacked): number {
  const difference = float.add(source, float.negate(accumulator));
  if (difference === ZERO) return Psw.Z;
  return difference.negative ? Psw.N : 0;
}
