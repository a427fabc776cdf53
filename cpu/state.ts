/** What the processor holds between instructions: its registers, its status and the traps that wait. */
import type { Saveable, Saved } from "../core/snapshots.ts";
import type { Nanoseconds } from "../core/time.ts";
import type { World } from "../core/world.ts";
import type { Bus } from "../qbus/bus.ts";
import { ABORT, CpuError, Mode, Psw, Register, STACK_LIMIT, Trap } from "./architecture.ts";
import type { Model } from "./models.ts";

export type Activity = "running" | "waiting" | "halted" | "odt" | "off";

const KEPT_ARRAYS = ["registers", "otherSet", "stackPointers"] as const;
const KEPT_VALUES = [
  "activity",
  "traps",
  "errors",
  "programRequests",
  "powerOk",
  "instructions",
  "instructionAddress",
  "registerChanges",
] as const;

export type Flags = Pick<State, "nz" | "v" | "c">;

export function setFlags(flags: Flags, codes: number): void {
  flags.nz = ((codes & Psw.N) << 13) | (~codes & Psw.Z);
  flags.v = (codes & Psw.V) << 14;
  flags.c = codes & Psw.C;
}

export class State implements Saveable {
  /** The eight that the program sees now. */
  readonly registers: Uint16Array;
  /** R0 to R5 of the register set that is not in use. */
  readonly otherSet = new Uint16Array(6);
  /** By mode. The current mode's is in `registers` instead. */
  readonly stackPointers: Uint16Array;

  /** The PSW without its condition codes, which are kept as raw results until something asks for them. */
  status = 0;
  /** Z is set if the low 16 bits are zero, and N if bit 15 or 16 is set. */
  nz = 1;
  /** V is bit 15. */
  v = 0;
  /** 0 or 1. */
  c = 0;

  /** For each mode, the address spaces that its instructions and its data go to. Memory management fills this. */
  readonly spaces: Int32Array;
  instructionSpace = 0;
  dataSpace = 0;

  activity: Activity = "halted";
  /** Bits of `Trap`. */
  traps = 0;
  /** The CPU error register. */
  errors = 0;
  /** The high byte of PIRQ: bit n asks for an interrupt at level n. */
  programRequests = 0;
  powerOk = true;
  /** Whether something other than the next instruction may be due. It is always safe to set. */
  needsAttention = true;

  instructions = 0;
  /** What MMR2 and MMR1 show until an abort freezes them. */
  instructionAddress = 0;
  registerChanges = 0;
  /** The time of the instruction in hand, which is spent when it ends. */
  elapsed: Nanoseconds = 0;

  private readonly world: World;

  constructor(
    { memory, world }: Bus,
    readonly model: Model,
  ) {
    this.world = world;
    this.registers = memory.claim(Uint16Array, 8);
    this.stackPointers = memory.claim(Uint16Array, 4);
    this.spaces = memory.claim(Int32Array, 8);
    world.snapshots.add("cpu", this);
  }

  get mode(): number {
    return this.status >> 14;
  }

  get previousMode(): number {
    return (this.status >> 12) & 3;
  }

  get priority(): number {
    return (this.status >> 5) & 7;
  }

  get conditionCodes(): number {
    // With no branches, which the host would have to guess.
    const n = ((this.nz | (this.nz >> 1)) >> 12) & Psw.N;
    const z = (((this.nz & 0o177777) - 1) >> 31) & Psw.Z;
    return n | z | ((this.v >> 14) & Psw.V) | this.c;
  }

  set conditionCodes(codes: number) {
    setFlags(this, codes);
  }

  get psw(): number {
    return this.status | this.conditionCodes;
  }

  /** Brings in the registers and the address spaces that the new word selects. */
  set psw(word: number) {
    const status = word & this.model.bits.psw & ~Psw.ConditionCodes;
    const changed = status ^ this.status;
    const from = this.priority;
    if (changed & Psw.RegisterSet) this.swapRegisterSets();
    this.stackPointers[this.mode] = this.registers[Register.SP];
    this.status = status;
    this.conditionCodes = word;
    this.registers[Register.SP] = this.stackPointers[this.mode];
    this.selectSpaces();
    this.needsAttention = true;

    const { events, scheduler } = this.world;
    if (changed & Psw.Priority && events.wants.priority) {
      events.emit({ kind: "priority", time: scheduler.now, from, to: this.priority });
    }
  }

  selectSpaces(): void {
    this.instructionSpace = this.spaces[2 * this.mode];
    this.dataSpace = this.spaces[2 * this.mode + 1];
  }

  stackPointerOf(mode: number): number {
    return mode === this.mode ? this.registers[Register.SP] : this.stackPointers[mode];
  }

  setStackPointerOf(mode: number, value: number): void {
    if (mode === this.mode) this.registers[Register.SP] = value;
    else this.stackPointers[mode] = value;
  }

  /** Asks for a trap when this instruction ends. */
  request(trap: Trap, error = 0): void {
    this.traps |= trap;
    this.errors |= error;
    this.needsAttention = true;
  }

  abort(trap: Trap, error = 0): never {
    this.request(trap, error);
    throw ABORT;
  }

  /** For every push. */
  checkStack(address: number): void {
    if (address < STACK_LIMIT && this.mode === Mode.Kernel) this.request(Trap.YellowStack, CpuError.YellowStack);
  }

  save(): Saved {
    this.stackPointers[this.mode] = this.registers[Register.SP];
    return Object.fromEntries([
      ["psw", this.psw],
      ...KEPT_ARRAYS.map((name) => [name, this[name].slice()]),
      ...KEPT_VALUES.map((name) => [name, this[name]]),
    ]);
  }

  restore(saved: Saved): void {
    const fields = saved as unknown as State;
    for (const name of KEPT_ARRAYS) this[name].set(fields[name]);
    for (const name of KEPT_VALUES) Object.assign(this, { [name]: fields[name] });
    this.status = fields.psw & ~Psw.ConditionCodes;
    this.conditionCodes = fields.psw;
    this.needsAttention = true;
  }

  private swapRegisterSets(): void {
    for (let register = 0; register < Register.SP; register++) {
      const value = this.registers[register];
      this.registers[register] = this.otherSet[register];
      this.otherSet[register] = value;
    }
  }
}
