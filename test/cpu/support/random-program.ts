/** Random programs that are tame enough to loop, and wild enough to trap, remap and rewrite themselves. */
import { Form, INSTRUCTION_SET } from "../../../cpu/instruction-set.ts";

export const CODE = 0o4000;
export const DATA = 0o37600;
export const DATA_WORDS = 0o200;
export const STACK = 0o60100;

const [SP, PC] = [6, 7];
const [IMMEDIATE, ABSOLUTE, RELATIVE] = [0o27, 0o37, 0o67];
const { MOV, ADD, XOR, INC, JMP, JSR, RTS, SOB, MFPS, STFPS } = Object.fromEntries(
  INSTRUCTION_SET.map(({ name, opcode }) => [name, opcode]),
);
const POINTERS = [3, 4, 5];

const EDGES = [0, 0, 1, 2, 0o177777, 0o177776, 0o100000, 0o100001, 0o77777, 0o200, 0o177, 0o377, 0o400, 0o40200, 0o37];
/** PSW, PIRQ, CPU error, MMR0 to MMR2, two page registers, the console, the KWV11, and one where nothing answers. */
const IO_REGISTERS = [
  0o177776, 0o177776, 0o177776, 0o177772, 0o177766, 0o177572, 0o177574, 0o177576, 0o172302, 0o177642, 0o177560,
  0o177564, 0o170420, 0o160000,
];
/** The PSW, and page registers: for the data, for the stack, for the code, and for a page that nothing uses. */
const BUSY_REGISTERS = [0o177776, 0o177776, 0o177776, 0o172344, 0o172304, 0o172306, 0o172300, 0o172352, 0o172313];

const ofForm = (...forms) => INSTRUCTION_SET.filter(({ form }) => forms.includes(form));
const ORDINARY = ofForm(Form.Read, Form.Write, Form.Modify, Form.Extended, Form.ConditionCodes);
const SYSTEM = [
  ...ofForm(Form.FromPrevious, Form.ToPrevious, Form.Trap),
  ...ofForm(Form.System).filter(({ name }) => name === "SPL" || name === "MTPS"),
];
const FLOATING = ofForm(Form.Floating);
const BRANCHES = ofForm(Form.Branch);

export function pick(random, choices) {
  return choices[random.below(choices.length)];
}

export function dataAddress(random) {
  return DATA + 2 * random.below(DATA_WORDS);
}

/** An edge case, a pointer, the start of a floating-point number of middling size, or anything. */
export function value(random) {
  const middling = (0o36000 + random.below(0o4000)) | (random.below(2) << 15);
  return pick(random, [pick(random, EDGES), dataAddress(random), middling, random.below(0o200000)]);
}

export class RandomProgram {
  words = [];
  starts = [];
  /** What can be filled in only when every instruction has its address. */
  fixes = [];

  constructor(random) {
    this.random = random;
    this.wildness = pick(random, [0, 0, 0.02, 0.1]);
    const kinds = pick(random, [[ORDINARY], [ORDINARY, ORDINARY, SYSTEM], [FLOATING], [ORDINARY, FLOATING, SYSTEM]]);

    for (const register of POINTERS) this.add(MOV | (IMMEDIATE << 6) | register, dataAddress(random));
    this.add(MOV | (IMMEDIATE << 6) | SP, STACK);
    for (let count = 3 + random.below(40); count > 0; count--) {
      if (this.chance(0.2)) this.addJump();
      else if (this.chance(0.03)) this.addPatch();
      else this.addInstruction(pick(random, this.chance(this.wildness) ? INSTRUCTION_SET : pick(random, kinds)));
      if (this.chance(0.3)) this.addWitness();
    }
    this.add(JMP | ABSOLUTE, CODE);

    this.subroutine = this.here;
    this.addInstruction(pick(random, ORDINARY));
    this.add(RTS | PC);
    for (const fix of this.fixes) fix();
  }

  get here() {
    return CODE + 2 * this.words.length;
  }

  chance(probability) {
    return this.random.uniform() < probability;
  }

  add(...words) {
    this.starts.push(this.here);
    this.words.push(...words);
  }

  /** Changes the word that was added last. */
  later(change) {
    const index = this.words.length - 1;
    const next = this.here;
    this.fixes.push(() => {
      this.words[index] |= change(next);
    });
  }

  addInstruction({ opcode, fields, use, takesFloat }) {
    const { random } = this;
    const index = this.words.length;
    this.add(opcode | (random.below(0o10000) & fields));
    if (use === undefined) return;
    const hasSource = fields === 0o7777;
    const source = hasSource ? this.addOperand() : random.below(this.chance(this.wildness) ? 8 : fields >> 7 ? 4 : 1);
    const destination = takesFloat && this.chance(0.3) ? random.below(6) : this.addOperand();
    this.words[index] = opcode | (((source << 6) | destination) & fields);
  }

  /** Gives its six bits, and adds its word if it has one. */
  addOperand() {
    const { random } = this;
    const pointer = pick(random, [...POINTERS, SP]);
    const [operand, word] = this.chance(this.wildness)
      ? pick(random, [
          [random.below(0o100), value(random)],
          [ABSOLUTE, pick(random, IO_REGISTERS)],
        ])
      : pick(random, [
          [random.below(3)],
          [random.below(3)],
          [pick(random, [0o10, 0o20, 0o40]) | pointer],
          [pick(random, [0o10, 0o20, 0o40, 0o30, 0o50]) | pointer],
          [pick(random, [0o60, 0o60, 0o70]) | pointer, 2 * random.below(8)],
          [IMMEDIATE, value(random)],
          [ABSOLUTE, this.chance(0.15) ? pick(random, BUSY_REGISTERS) : dataAddress(random)],
          [RELATIVE, dataAddress(random) - this.here - 2],
        ]);
    if (operand >= 0o60 || operand === IMMEDIATE || operand === ABSOLUTE) this.words.push(word);
    return operand;
  }

  /** Adds the flags or a register to a sum, so that a wrong result is not simply overwritten. */
  addWitness() {
    const [SUM, NOTE] = [STACK + 0o1000, STACK + 0o1002];
    this.add(pick(this.random, [MFPS, STFPS, MOV | (this.random.below(3) << 6)]) | ABSOLUTE, NOTE);
    this.add(ADD | (ABSOLUTE << 6) | ABSOLUTE, NOTE, SUM);
  }

  addJump() {
    const { random } = this;
    const forwards = (next) => this.starts.filter((start) => start >= next && start < this.subroutine).slice(0, 6);
    const backwards = (next) => this.starts.filter((start) => start < next).slice(-6);
    const kind = random.below(8);
    if (kind === 0) {
      this.add(JSR | (PC << 6) | RELATIVE, 0);
      this.later((next) => this.subroutine - next);
    } else if (kind === 1) {
      this.add(MOV | (IMMEDIATE << 6) | 2, 1 + random.below(5));
      const top = this.here;
      this.addInstruction(pick(random, ORDINARY));
      this.add(SOB | (2 << 6) | ((this.here + 2 - top) >> 1));
    } else if (kind === 2) {
      this.add(pick(random, [JMP | ABSOLUTE, MOV | (IMMEDIATE << 6) | PC]), 0);
      this.later((next) => pick(random, forwards(next)));
    } else {
      this.add(pick(random, BRANCHES).opcode);
      this.later((next) => ((pick(random, (this.chance(0.2) ? backwards : forwards)(next)) - next) >> 1) & 0o377);
    }
  }

  /** Counts in an immediate operand, flips an instruction between two forms, or scribbles anywhere on the program. */
  addPatch() {
    const { random } = this;
    const kind = random.below(5);
    if (kind < 2) {
      this.add(INC | RELATIVE, 2);
      this.add(ADD | (IMMEDIATE << 6) | 1, 0);
    } else if (kind < 4) {
      this.add(MOV | (IMMEDIATE << 6), pick(random, [0o100, 0o1, 0o100000, 0o4000]));
      this.add(XOR | RELATIVE, 0);
      this.add(INC | 1);
    } else {
      this.add(XOR | ABSOLUTE, 0);
      this.later(() => CODE + 2 * random.below(this.words.length));
    }
  }
}
