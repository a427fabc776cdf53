/**
 * Traps, returns and the PSW as translated code: the usual cases of trap-sequencer.ts and system-instructions.ts.
 * The variable `word` holds a new PSW.
 */
import { Mode, Operand, Psw, Register } from "../architecture.ts";
import type { Instruction } from "../decoder.ts";
import { MOV } from "../operations.ts";
import { STICKY_BITS, vectorOf } from "../trap-sequencer.ts";
import { pagesOf } from "./layout.ts";
import { REGISTERS } from "./operand-writer.ts";
import { PSW, SET_CODES, type Site } from "./site.ts";
import type { Bindings } from "./wasm/writer.ts";

const READ_STATUS = "status = load32(0, STATUS); mode = status >> 14; previous = (status >> 12) & 3";

/** The interpreter takes over if the new PSW is announced, lets an interrupt in, or changes any of `fixed`. */
const CHECK_PSW = `
  word = word & PSW_BITS;
  exitIf(load32(0, IS_WATCHED) | ((word ^ status) & fixed) | (((word >> 5) & 7) < load32(0, REQUEST_LEVEL)))`;
const SET_PSW = `store32(0, STATUS, word & ~${Psw.ConditionCodes}); codes = word; ${SET_CODES}`;

/** What no translated instruction changes, and what only those that leave the region do. */
const ALWAYS_FIXED = Psw.Trace | Psw.RegisterSet;
const FIXED_IN_REGION = ALWAYS_FIXED | Psw.CurrentMode;

const PREVIOUS_DATA = pagesOf("previous * 2 + 1");
const PREVIOUS_INSTRUCTIONS = pagesOf("previous * 2");
const PREVIOUS_READABLE_INSTRUCTIONS = pagesOf(`previous * 2 + ((mode & previous) == ${Mode.User})`);

/** SPL and MTPS. */
export function setPriority(site: Site, { name, destination }: Instruction): void {
  const { writer } = site;
  if (name === "MTPS") site.operands.read(destination, 1, "s");
  else writer.write("s = level << 5", { level: destination });
  const mask = name === "MTPS" ? Psw.Priority | Psw.ConditionCodes : Psw.Priority;
  writer.write(`${READ_STATUS}; exitIf(mode); word = (psw & ~mask) | (s & mask)`, { psw: PSW, mask });
  writer.write(CHECK_PSW, { fixed: 0 });
  site.commit();
  writer.write(SET_PSW);
}

/** The end of an ordinary instruction whose destination is the PSW. What it writes replaces the flags that it sets. */
export function writePsw(site: Site, { operation, size }: Instruction, bindings: Bindings): void {
  const { writer } = site;
  writer.write("unusedNz = nz; unusedV = v; unusedC = c");
  writer.write(operation.text, { ...bindings, nz: "unusedNz", v: "unusedV", c: "unusedC" });
  writer.write(READ_STATUS);
  writer.write(size === 2 ? "word = r" : "word = (status & 0o177400) | (r >> 8)");
  writer.write(CHECK_PSW, { fixed: FIXED_IN_REGION });
  site.commit();
  writer.write(SET_PSW);
}

export function trap(site: Site, instruction: Instruction): void {
  const { writer, operands, next } = site;
  writer.write(`${READ_STATUS}; address = vector`, { vector: vectorOf(instruction.trap) });
  operands.locate(pagesOf(String(2 * Mode.Kernel + 1)), 4, false);
  writer.write(`d = load16(physical); word = (load16(physical, 2) & ~${Psw.PreviousMode}) | (mode << 12)`);
  writer.write(CHECK_PSW, { fixed: ALWAYS_FIXED });
  writer.write(`
    address = (word >> 14 == mode ? sp : load16((word >> 14) * 2, STACK_POINTERS)) - 4;
    exitIf(address < STACK_LIMIT)`);
  operands.locate(pagesOf("(word >> 14) * 2 + 1"), 4, true);
  site.commit(site.times.trap);
  writer.write("store16(physical, 0, next); store16(physical, 2, psw)", { next, psw: PSW });
  writer.write(`store16(mode * 2, STACK_POINTERS, sp); sp = address; pc = d; ${SET_PSW}`);
  site.jump();
}

/** RTI and RTT, which differ only when the T bit is set. */
export function returnFromTrap(site: Site): void {
  const { writer, operands } = site;
  operands.pop("d");
  operands.pop("word");
  writer.write(`
    ${READ_STATUS};
    word = mode ? (word & ~${Psw.Priority}) | (status & ${STICKY_BITS | Psw.Priority}) : word`);
  writer.write(CHECK_PSW, { fixed: ALWAYS_FIXED });
  site.commit();
  writer.write(`
    store16(mode * 2, STACK_POINTERS, sp);
    sp = load16((word >> 14) * 2, STACK_POINTERS);
    pc = d;
    ${SET_PSW}`);
  site.jump();
}

export function moveFromPrevious(site: Site, { name, destination }: Instruction): void {
  const { writer, operands } = site;
  writer.write(READ_STATUS);
  if (destination === Register.SP) writer.write("s = previous == mode ? sp : load16(previous * 2, STACK_POINTERS)");
  else if (destination < Operand.InMemory) operands.read(destination, 2, "s");
  else {
    operands.address(destination, 2);
    operands.locate(name === "MFPD" ? PREVIOUS_DATA : PREVIOUS_READABLE_INSTRUCTIONS, 2, false);
    operands.load(2, "s");
  }
  operands.locatePush();
  site.commit();
  writer.write(MOV.text);
  operands.store(2, "r");
}

export function moveToPrevious(site: Site, { name, destination }: Instruction): void {
  const { writer, operands } = site;
  writer.write(READ_STATUS);
  operands.pop("s");
  if (destination >= Operand.InMemory) {
    operands.address(destination, 2);
    operands.locate(name === "MTPD" ? PREVIOUS_DATA : PREVIOUS_INSTRUCTIONS, 2, true);
  }
  site.commit();
  writer.write(MOV.text);
  if (destination >= Operand.InMemory) operands.store(2, "r");
  else if (destination !== Register.SP) writer.write("register = r", { register: REGISTERS[destination] });
  else writer.write("store16(previous * 2, STACK_POINTERS, r); sp = previous == mode ? r : sp");
}
