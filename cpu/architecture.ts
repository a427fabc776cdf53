/** Names that every part of the processor uses. They are enums because the bundler turns those into plain numbers. */

export enum Register {
  R5 = 5,
  SP = 6,
  PC = 7,
}

export enum Mode {
  Kernel = 0,
  Supervisor = 1,
  User = 3,
}

/** The fields of the processor status word. */
export enum Psw {
  C = 0o000001,
  V = 0o000002,
  Z = 0o000004,
  N = 0o000010,
  ConditionCodes = 0o000017,
  Trace = 0o000020,
  Priority = 0o000340,
  RegisterSet = 0o004000,
  PreviousMode = 0o030000,
  CurrentMode = 0o140000,
}

/** An operand's six bits: a mode, then a register. */
export enum Operand {
  /** Anything below this is a register. */
  InMemory = 0o10,
  Immediate = 0o27,
  Absolute = 0o37,
}

export enum Addressing {
  Register,
  Deferred,
  Increment,
  IncrementDeferred,
  Decrement,
  DecrementDeferred,
  Index,
  IndexDeferred,
}

/** A push below this, in kernel mode, is a yellow stack trap. */
export const STACK_LIMIT = 0o400;

/** Traps that wait to be taken, one bit each. The lowest bit goes first. */
export enum Trap {
  RedStack = 1 << 0,
  OddAddress = 1 << 1,
  BusTimeout = 1 << 2,
  MemoryManagement = 1 << 3,
  Illegal = 1 << 4,
  Reserved = 1 << 5,
  Bpt = 1 << 6,
  Iot = 1 << 7,
  Emt = 1 << 8,
  Trap = 1 << 9,
  Trace = 1 << 10,
  YellowStack = 1 << 11,
  PowerFail = 1 << 12,
  FloatingPoint = 1 << 13,
}

/** The bits of the CPU error register. */
export enum CpuError {
  RedStack = 0o004,
  YellowStack = 0o010,
  IoTimeout = 0o020,
  NoMemory = 0o040,
  Address = 0o100,
  IllegalHalt = 0o200,
}

/** Thrown to abandon an instruction, once its trap has been requested. There is only one, since it says nothing. */
export const ABORT = new Error("the instruction was aborted");
