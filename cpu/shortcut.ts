/**
 * The interpreter's shortcut, for the two instructions in three that use no data in memory. They cannot abort, trap or
 * be seen by a board, so a run of them keeps the PC, the time and the count in variables. It changes only the speed.
 */
import type { Scheduler } from "../core/scheduler.ts";
import { Operand, Psw, Register } from "./architecture.ts";
import type { Decoder, Instruction } from "./decoder.ts";
import { Form } from "./instruction-set.ts";
import type { Mmu } from "./mmu.ts";
import { ADD, CMP, MOV } from "./operations.ts";
import type { State } from "./state.ts";

enum Shape {
  Unknown,
  /** Left to the interpreter. */
  Other,
  Branch,
  Sob,
  ConditionCodes,
  /** The rest are operations on words, which leave the PC alone. */
  Registers,
  ImmediateSource,
  ImmediateDestination,
}

/** The commonest operations are called by name, which lets V8 inline them. */
enum Work {
  Mov,
  Cmp,
  Add,
  OtherRead,
  OtherWrite,
}

export const NOT_FETCHED = -1;

const WORDS = 0o200000;
const SET_CODES = 0o20;

export class Shortcut {
  // By instruction word. Flat tables save the wait for a decoded instruction's fields.
  private readonly shapes = new Uint8Array(WORDS);
  private readonly times = new Uint16Array(WORDS);
  /** A branch's `takenWhen`, or an operation's `Work`. */
  private readonly details = new Uint16Array(WORDS);

  constructor(
    private readonly state: State,
    private readonly code: Mmu["code"],
    private readonly words: Uint16Array,
    private readonly decoder: Decoder,
    private readonly scheduler: Scheduler,
  ) {}

  /**
   * Stops while there is time above `reserve` for one more instruction. The interpreter must run that, which leaves MMR1
   * and MMR2 right. Gives its word, or `NOT_FETCHED`.
   */
  readonly run = (reserve: number): number => {
    const { state, code, words, scheduler, shapes, times, details } = this;
    const { registers } = state;
    const { branchTaken } = state.model.times;
    const start = registers[Register.PC] | state.instructionSpace;
    if (start & 1) return NOT_FETCHED;
    // These count words of physical memory. The window's last word is left out, since an immediate may follow.
    const first = (code.start + code.offset) >> 1;
    const last = ((code.end + code.offset) >> 1) - 1;
    let next = (start + code.offset) >> 1;
    let spare = (scheduler.budget - reserve - branchTaken) | 0;
    let count = 0;
    let word = NOT_FETCHED;

    for (; next >= first && next < last; word = NOT_FETCHED) {
      word = words[next];
      const shape = shapes[word];
      if (shape === Shape.Unknown) this.learn(word);
      if (shape <= Shape.Other || spare <= times[word]) break;
      spare = (spare - times[word]) | 0;
      count = (count + 1) | 0;
      next = (next + 1) | 0;

      if (shape === Shape.Branch) {
        if (((details[word] >> state.conditionCodes) & 1) === 0) continue;
        next = (next + ((word << 24) >> 24)) | 0;
        spare = (spare - branchTaken) | 0;
      } else if (shape === Shape.Sob) {
        if (--registers[(word >> 6) & 7] === 0) continue;
        next = (next - (word & 0o77)) | 0;
        spare = (spare - branchTaken) | 0;
      } else if (shape === Shape.ConditionCodes) {
        if (word & SET_CODES) state.conditionCodes |= word & Psw.ConditionCodes;
        else state.conditionCodes &= ~word;
      } else {
        const s = shape === Shape.ImmediateSource ? words[next++] : registers[(word >> 6) & 7];
        const d = shape === Shape.ImmediateDestination ? words[next++] : registers[word & 7];
        this.operate(word, s, d);
      }
    }

    registers[Register.PC] = 2 * next - code.offset;
    scheduler.budget = (spare + reserve + branchTaken) | 0;
    state.instructions += count;
    return word;
  };

  private operate(word: number, s: number, d: number): void {
    const { state } = this;
    const work = this.details[word];
    if (work === Work.Mov) state.registers[word & 7] = MOV.run(state, s, d, 1);
    else if (work === Work.Cmp) CMP.run(state, s, d, 1);
    else if (work === Work.Add) state.registers[word & 7] = ADD.run(state, s, d, 1);
    else {
      const r = this.decoder.decode(word).operation.run(state, s, d, 1) | 0;
      if (work === Work.OtherWrite) state.registers[word & 7] = r;
    }
  }

  private learn(word: number): void {
    const instruction = this.decoder.decode(word);
    this.shapes[word] = shapeOf(instruction);
    this.times[word] = instruction.time;
    this.details[word] = instruction.form === Form.Branch ? instruction.takenWhen : workOf(instruction);
  }
}

function shapeOf({ form, size, source, destination }: Instruction): Shape {
  if (form === Form.Branch) return Shape.Branch;
  if (form === Form.Sob && source < Register.PC) return Shape.Sob;
  if (form === Form.ConditionCodes) return Shape.ConditionCodes;
  if (form > Form.Modify || size === 1) return Shape.Other;
  if (source < Register.PC && destination < Register.PC) return Shape.Registers;
  if (source === Operand.Immediate && destination < Register.PC) return Shape.ImmediateSource;
  const readsImmediate = form === Form.Read && source < Register.PC && destination === Operand.Immediate;
  return readsImmediate ? Shape.ImmediateDestination : Shape.Other;
}

function workOf({ operation, form }: Instruction): Work {
  if (operation === MOV) return Work.Mov;
  if (operation === CMP) return Work.Cmp;
  if (operation === ADD) return Work.Add;
  return form === Form.Read ? Work.OtherRead : Work.OtherWrite;
}
