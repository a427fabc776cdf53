/** Remembers what pushed each word of the stack, so that a return through the wrong word can be traced to its line. */
import type { TrapEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { Register } from "../../cpu/architecture.ts";
import { isCall } from "../debugger/call-stack.ts";
import { modeOf } from "../inspector.ts";
import { placeOf, type Step, type Watch } from "./watch.ts";

const RTS_PC = 0o000207;
const RTI = 0o000002;
const RTT = 0o000006;

interface Pushed {
  readonly sp: number;
  readonly by: Step | undefined;
  /** Set if a call or a trap put it there: the address to go back to, where that is known. */
  readonly link?: { readonly pc?: number };
}

class Stack {
  sp = -1;
  readonly words: Pushed[] = [];
  /** The instruction that last took a return address off without returning. */
  thief: Step | undefined;

  moveTo(sp: number, by: Step | undefined): void {
    if (sp < this.sp) this.words.push({ sp, by, link: by && isCall(by.opcode) ? {} : undefined });
    while (this.words.length > 0 && this.words[this.words.length - 1].sp < sp) {
      if (this.words.pop()?.link) this.thief = by && isReturn(by.opcode) ? undefined : by;
    }
    this.sp = sp;
  }
}

export function isReturn(opcode: number): boolean {
  return (opcode & 0o177770) === 0o000200 || opcode === RTI || opcode === RTT;
}

export class StackCheck {
  private readonly stacks = [new Stack(), new Stack(), new Stack(), new Stack()];
  /** The instruction whose effect on the stack has yet to be noted. */
  private pending: Step | undefined;

  /** @param exit An address that is no instruction, but is right to return to. */
  constructor(
    private readonly watch: Watch,
    private readonly exit?: number,
  ) {
    watch.on("instruction", (step) => this.follow(step));
    watch.on("trap", (trap) => this.enter(trap));
  }

  private follow(step: Step): void {
    const stack = this.settle(modeOf(step.psw), this.watch.machine.cpu.registers[Register.SP]);
    this.pending = step;
    if (step.opcode === RTS_PC || step.opcode === RTI || step.opcode === RTT) this.checkReturn(step, stack);
  }

  private settle(mode: number, sp: number): Stack {
    const stack = this.stacks[mode];
    if (sp !== stack.sp) stack.moveTo(sp, this.pending && modeOf(this.pending.psw) === mode ? this.pending : undefined);
    return stack;
  }

  private enter({ sp, psw, oldPc }: TrapEvent): void {
    const stack = this.settle(modeOf(psw), sp + 4);
    stack.words.push({ sp: sp + 2, by: undefined }, { sp, by: undefined, link: { pc: oldPc } });
    stack.sp = sp;
    this.pending = undefined;
  }

  /** Pushing an address and returning to it is an old habit, so a return is wrong only if it leads nowhere. */
  private checkReturn(step: Step, { sp, words, thief: taker }: Stack): void {
    const top = words.at(-1)?.sp === sp ? words.at(-1) : undefined;
    if (top?.link) return;
    const { watch } = this;
    const { cpu } = watch.machine;
    const [target, next] = [sp, sp + 2].map((address) => watch.inspector.wordAt(cpu.physicalAddress(address)));
    if (target === undefined || target === this.exit) return;

    const isRti = step.opcode !== RTS_PC;
    const below = words.at(-2);
    const isOneWordOut = isRti && top !== undefined && below?.sp === sp + 2 && below.link?.pc === next;
    const mode = modeOf(isRti && modeOf(step.psw) === 0 ? (next ?? 0) : step.psw);
    if (!isOneWordOut && watch.code.mayBeEntered(cpu.physicalAddress(target, "instruction", mode))) return;

    // An executive's routines, such as $FORK, take their return addresses on purpose.
    const thief = taker && !watch.code.isSystem(taker.physical) ? taker : undefined;
    const isLeft = top?.by !== undefined && (thief === undefined || top.by.time > thief.time);
    const culprit = isLeft ? top.by : (thief ?? step);
    watch.report("unbalanced-stack", culprit, () => {
      const returning = `the ${isRti ? "RTI" : "return"} at ${placeOf(watch.inspector, step.physical)}`;
      if (isLeft) return `this line's word is never popped, so ${returning} takes ${octal(target)} for its address`;
      if (thief) return `this line pops the return address, so ${returning} goes to ${octal(target)} instead`;
      return `the stack holds no return address here, so this goes to ${octal(target)}`;
    });
  }
}
