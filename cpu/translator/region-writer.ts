/**
 * Writes a region as one function, which keeps the registers and flags in variables.
 *
 * A block pays for its longest way through before it starts, and gets back what it did not use. If the budget does not
 * cover that with something over, it exits. So the interpreter always runs the last instructions of a slice, and
 * interrupts arrive where they would without the translator.
 */
import type { Nanoseconds } from "../../core/time.ts";
import { Register } from "../architecture.ts";
import type { Instruction } from "../decoder.ts";
import type { Times } from "../models.ts";
import { ControlFlow } from "./control-flow.ts";
import { FLOAT_RESULT, GET_FPS } from "./floating-writer.ts";
import { longestTime, WRITERS } from "./instruction-writer.ts";
import { Exit, REGION_PARAMETERS } from "./layout.ts";
import { OperandWriter, REGISTERS } from "./operand-writer.ts";
import { addressAfter, type Block, fallsThrough, type Plan, type Step, targetOf } from "./plan.ts";
import type { Site } from "./site.ts";
import { Opcode, Type, type WasmFunction } from "./wasm/encoding.ts";
import { Writer } from "./wasm/writer.ts";

/** What has been paid for and not yet done. */
interface Unspent {
  readonly time: Nanoseconds;
  readonly instructions: number;
}

/** A step at which the region can exit to the interpreter. */
export interface ExitPoint extends Unspent {
  readonly address: number;
  /** The first words for which it has code, if the program patches it. */
  readonly knownWords: readonly number[] | undefined;
}

export interface WrittenRegion {
  readonly source: WasmFunction;
  /** The block at each address where it can be entered. */
  readonly entrances: ReadonlyMap<number, number>;
  readonly exits: readonly ExitPoint[];
}

/** The variables that stand for the processor's state: how each is loaded, and how it is stored. */
const STATE_VARIABLES = [
  ...REGISTERS.slice(0, Register.PC).map((name, register) => kept(name, 16, `${2 * register}, REGISTERS`)),
  kept("nz", 32, "0, NZ"),
  kept("v", 32, "0, V"),
  kept("c", 32, "0, C"),
  {
    name: "fps",
    type: Type.I32,
    load: `fps = load16(0, FPS); floatResult = ${FLOAT_RESULT}`,
    store: `store16(0, FPS, ${GET_FPS})`,
  },
  kept("meter", 64, "0, METER"),
];

function kept(name: string, bits: number, place: string): { name: string; type: Type; load: string; store: string } {
  const type = bits === 64 ? Type.I64 : Type.I32;
  return { name, type, load: `${name} = load${bits}(${place})`, store: `store${bits}(${place}, ${name})` };
}

export class RegionWriter {
  private readonly writer: Writer;
  private readonly flow: ControlFlow;
  private readonly exits: ExitPoint[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly times: Times,
    constants: ReadonlyMap<string, number>,
  ) {
    this.writer = new Writer(REGION_PARAMETERS, constants);
    this.flow = new ControlFlow(plan.blocks, this.writer);
  }

  write(): WrittenRegion {
    const { writer, flow, plan } = this;
    for (const { name, type } of STATE_VARIABLES) writer.declare(name, type);
    for (const name of ["pc", "s", "d", "floatResult"]) writer.declare(name, Type.I32);

    writer.open(Opcode.Block, "exit");
    writer.open(Opcode.Block, "elsewhere");
    flow.write((block) => this.writeBlock(block));
    writer.close();
    writer.write("result = pc");
    writer.close();
    for (const { name, store } of STATE_VARIABLES) {
      if (writer.assigned.has(name)) writer.write(store);
    }
    writer.write("return(result)");

    writer.prepend(() => {
      const { start, end } = plan;
      const bindings = { start, end, unmapped: ~Exit.Unmapped };
      writer.write("if (codeStart > start) { return(unmapped) } if (codeEnd < end) { return(unmapped) }", bindings);
      for (const { name, load } of STATE_VARIABLES) {
        if (writer.used.has(name)) writer.write(load);
      }
    });
    const entrances = new Map(flow.entrances.map((number) => [plan.blocks[number].address, number]));
    return { source: writer.finish(), entrances, exits: this.exits };
  }

  private writeBlock({ steps }: Block): void {
    const { writer, times } = this;
    const costs = steps.map(({ variants }) => Math.max(0, ...variants.map((variant) => longestTime(variant, times))));
    let unspent = { time: costs.reduce((sum, cost) => sum + cost, times.branchTaken), instructions: steps.length };
    this.giveBack({ time: -unspent.time, instructions: -unspent.instructions });

    for (const [index, step] of steps.entries()) {
      const knownWords = step.isPatched ? step.variants.map(({ word }) => word) : undefined;
      writer.write("result = exit", { exit: ~this.exits.length });
      this.exits.push({ address: step.address, knownWords, time: unspent.time, instructions: unspent.instructions });
      if (index === 0) writer.write("exitIf(meter < 0)");
      unspent = { time: unspent.time - costs[index], instructions: unspent.instructions - 1 };
      this.writeVariants(step, step.variants, costs[index], unspent);
    }

    const last = steps[steps.length - 1];
    if (last.variants.some(fallsThrough)) {
      this.giveBack(unspent);
      this.jumpTo(last.next & 0o177777);
    }
  }

  private writeVariants(step: Step, variants: readonly Instruction[], cost: Nanoseconds, after: Unspent): void {
    const [first, ...others] = variants;
    if (first === undefined) {
      this.writer.branch("exit");
      return;
    }
    const writeFirst = (): void => {
      const site = this.siteFor(step, first, cost, after);
      WRITERS[first.form](site, first);
      if (addressAfter(step.address, first) === step.next || !fallsThrough(first)) return;
      this.giveBack(after);
      this.jumpTo(site.next);
    };
    if (!step.isPatched) writeFirst();
    else {
      const bindings = { at: step.address, word: first.word };
      const writeOthers = (): void => this.writeVariants(step, others, cost, after);
      this.writer.when("load16(codeOffset + at) == word", bindings, writeFirst, writeOthers);
    }
  }

  private siteFor(step: Step, instruction: Instruction, cost: Nanoseconds, after: Unspent): Site {
    const { writer, times, plan } = this;
    const operands = new OperandWriter(writer, plan.fixedWords, step);
    const next = addressAfter(step.address, instruction);
    const target = targetOf(instruction, next, plan.fixedWords);
    return {
      writer,
      operands,
      times,
      target,
      next: next & 0o177777,
      again: () => this.siteFor(step, instruction, cost, after),
      commit: (extra = 0) => {
        operands.commit();
        this.giveBack({ time: cost - instruction.time - extra, instructions: 0 });
      },
      jump: (kind) => {
        const time = kind === "branch" ? after.time - times.branchTaken : after.time;
        this.giveBack({ time, instructions: after.instructions });
        for (const site of kind === "return" ? plan.returnSites : []) {
          writer.when("pc == site", { site }, () => this.jumpTo(site));
        }
        if (target === undefined) writer.branch("elsewhere");
        else this.jumpTo(target);
      },
    };
  }

  private jumpTo(address: number): void {
    if (this.flow.jump(address)) return;
    this.writer.write("pc = address", { address });
    this.writer.branch("elsewhere");
  }

  private giveBack({ time, instructions }: Unspent): void {
    if (time === 0 && instructions === 0) return;
    this.writer.write("meter = meter + change", { change: (BigInt(time) << 32n) - BigInt(instructions) });
  }
}
