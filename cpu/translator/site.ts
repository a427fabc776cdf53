import type { Nanoseconds } from "../../core/time.ts";
import type { Times } from "../models.ts";
import type { OperandWriter } from "./operand-writer.ts";
import type { Writer } from "./wasm/writer.ts";

/** The place in a region where one instruction is being written. */
export interface Site {
  readonly writer: Writer;
  readonly operands: OperandWriter;
  readonly times: Times;
  /** The address after the instruction, and where it jumps if that is known. */
  readonly next: number;
  readonly target: number | undefined;
  /** The instruction can no longer exit. It takes `extra` beyond its usual time. */
  commit(extra?: Nanoseconds): void;
  /** Jumps to `target`, or else to the variable `pc`. */
  jump(kind?: "branch" | "return"): void;
  /** For an instruction that has two forms: a fresh site for the same one. */
  again(): Site;
}

/** The condition codes as four bits, and a statement that sets them from `codes`: as in state.ts. */
export const CODES = "((nz & 0o300000) != 0) << 3 | ((nz & 0o177777) == 0) << 2 | ((v >> 14) & 2) | c";
export const SET_CODES = "nz = ((codes & 8) << 13) | (~codes & 4); v = (codes & 2) << 14; c = codes & 1";
export const PSW = `load32(0, STATUS) | ${CODES}`;
