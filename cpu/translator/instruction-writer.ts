/** The ordinary instructions as translated code, form for form as interpreter.ts runs them. */
import type { Nanoseconds } from "../../core/time.ts";
import { Operand, Psw, Register } from "../architecture.ts";
import { ALWAYS } from "../conditions.ts";
import type { Instruction } from "../decoder.ts";
import { Form } from "../instruction-set.ts";
import type { Times } from "../models.ts";
import { writeFloating } from "./floating-writer.ts";
import { REGISTERS } from "./operand-writer.ts";
import { writesThePc } from "./plan.ts";
import { PSW, type Site } from "./site.ts";
import * as system from "./system-writer.ts";

const LONGEST_SHIFT = 32;

/** The most that an instruction can take, apart from a branch's being taken. */
export function longestTime({ form, name, time, work }: Instruction, times: Times): Nanoseconds {
  if (work !== undefined) return time + times.float[work][1];
  if (form === Form.Trap) return time + times.trap;
  return name.startsWith("ASH") ? time + LONGEST_SHIFT * times.shiftStep : time;
}

export const WRITERS: Readonly<Record<Form, (site: Site, instruction: Instruction) => void>> = {
  [Form.Read]: operate,
  [Form.Write]: operate,
  [Form.Modify]: operate,
  [Form.Branch]: branch,
  [Form.Sob]: subtractOneAndBranch,
  [Form.Jmp]: jump,
  [Form.Jsr]: call,
  [Form.Rts]: returnFromCall,
  [Form.Extended]: extended,
  [Form.ConditionCodes]: conditionCodes,
  [Form.FromPrevious]: system.moveFromPrevious,
  [Form.ToPrevious]: system.moveToPrevious,
  [Form.Trap]: system.trap,
  [Form.Return]: system.returnFromTrap,
  [Form.Floating]: writeFloating,
  [Form.System]: system.setPriority,
};

function operate(site: Site, instruction: Instruction): void {
  const { writer, operands } = site;
  const { form, source, destination, size } = instruction;
  if (operands.takePsw(source)) writer.write("s = psw", { psw: PSW });
  else if (source >= Operand.InMemory) operands.read(source, size, "s");

  const isPsw = operands.takePsw(destination);
  if (isPsw) writer.write("d = psw", { psw: PSW });
  else if (form === Form.Read || destination < Operand.InMemory) operands.read(destination, size, "d");
  else {
    operands.locate(operands.address(destination, size), size, true);
    if (form === Form.Modify) operands.load(size, "d");
  }
  if (source < Operand.InMemory && instruction.hasSource) operands.read(source, size, "s");
  if (size === 1) writer.write("s = (s << 8) & 0o177777; d = (d << 8) & 0o177777");

  const bindings = { one: 1 << instruction.shift, psw: PSW };
  if (isPsw && form !== Form.Read) {
    system.writePsw(site, instruction, bindings);
    return;
  }
  site.commit();
  writer.write(instruction.operation.text, bindings);
  if (form !== Form.Read) deliver(site, instruction);
}

function deliver(site: Site, instruction: Instruction): void {
  const { writer, operands } = site;
  const { destination, size, extendsSign } = instruction;
  if (destination >= Operand.InMemory) {
    operands.store(size, size === 1 ? "r >> 8" : "r");
    return;
  }
  const bindings = { register: REGISTERS[destination], before: operands.register(destination) };
  if (size === 2) writer.write("register = r", bindings);
  else if (extendsSign) writer.write("register = (signed(r) >> 8) & 0o177777", bindings);
  else writer.write("register = (before & 0o177400) | (r >> 8)", bindings);
  if (writesThePc(instruction)) site.jump();
}

function branch(site: Site, { condition, sense }: Instruction): void {
  site.commit();
  if (condition === ALWAYS) site.jump("branch");
  else site.writer.when(sense ? "holds" : "holds == 0", { holds: condition.text }, () => site.jump("branch"));
}

function subtractOneAndBranch(site: Site, { source }: Instruction): void {
  const bindings = { count: REGISTERS[source] };
  site.commit();
  site.writer.write("count = (count - 1) & 0o177777", bindings);
  site.writer.when("count", bindings, () => site.jump("branch"));
}

function jump(site: Site, { destination }: Instruction): void {
  site.operands.address(destination, 2);
  site.commit();
  site.writer.write("pc = address");
  site.jump();
}

function call(site: Site, { source, destination }: Instruction): void {
  const { writer, operands, next } = site;
  operands.address(destination, 2);
  writer.write("d = address");
  operands.locatePush();
  site.commit();
  operands.store(2, operands.register(source));
  writer.write("link = next; pc = d", { link: REGISTERS[source], next });
  site.jump();
}

function returnFromCall(site: Site, { destination }: Instruction): void {
  site.operands.pop("d");
  site.commit();
  site.writer.write(destination === Register.PC ? "pc = d" : "pc = link; link = d", { link: REGISTERS[destination] });
  site.jump("return");
}

function extended(site: Site, instruction: Instruction): void {
  const { name, source, destination } = instruction;
  const longest = longestTime(instruction, site.times) - instruction.time;
  site.operands.read(destination, 2, "s");
  site.commit(longest);
  site.writer.write(instruction.extended.text, { high: REGISTERS[source], low: REGISTERS[source | 1] });
  if (name.startsWith("ASH")) site.writer.write("meter = meter + (wide(longest - elapsed) << 32)", { longest });
}

function conditionCodes(site: Site, { destination: chosen, sense }: Instruction): void {
  const { writer } = site;
  site.commit();
  if (chosen & (Psw.N | Psw.Z)) {
    writer.write("nz = (isNegative << 16) | (isZero == 0)", {
      isNegative: chosen & Psw.N ? Number(sense) : "(nz & 0o300000) != 0",
      isZero: chosen & Psw.Z ? Number(sense) : "(nz & 0o177777) == 0",
    });
  }
  if (chosen & Psw.V) writer.write(sense ? "v = 0o100000" : "v = 0");
  if (chosen & Psw.C) writer.write(sense ? "c = 1" : "c = 0");
}
