/** Finds instructions that single out a bit which no program can change. */
import type { RegisterEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import { WHOLE_WORD } from "../../qbus/registers.ts";
import type { Step, Watch } from "./watch.ts";

const OPERATION = 0o070000;
const [MOV, BIC, BIS] = [0o010000, 0o040000, 0o050000];
const SOURCE = 0o007700;
const IMMEDIATE = 0o002700;

/** A mask with more bits than this sweeps a register, and is aimed at none of them. */
const MOST_BITS_AIMED_AT = 8;

export function checkReadOnlyBits(watch: Watch): void {
  const boards = new Set(watch.machine.boards.map(({ name }) => name));
  watch.on("register", (event) => {
    const { step } = watch;
    const layout = watch.machine.bus.ioPage.at(event.address, "write")?.binding.layout;
    if (event.access === "read" || !step || !layout || !boards.has(event.board)) return;
    const bits = bitsAimedAt(watch, step, event) & layout.bits["read-only"];
    if (bits === 0) return;
    watch.report("read-only-bit", step, () => {
      const names = Object.keys(layout.masks).filter((name) => layout.masks[name] & bits);
      const verb = event.value & bits ? "set" : "clear";
      const target = `${names.join(" and ")} (${octal(bits)}) in ${event.board}.${layout.name}`;
      return `this line tries to ${verb} ${target}, which only the board can change`;
    });
  });
}

/** Every driver writes zeros to read-only bits, and writes back ones that it read. Neither is an attempt. */
function bitsAimedAt(
  { inspector }: Watch,
  { opcode, physical }: Step,
  { value, before, lanes }: RegisterEvent,
): number {
  const changed = (value ^ before) & lanes;
  const isImmediate = (opcode & SOURCE) === IMMEDIATE;
  const operand = isImmediate ? (inspector.wordAt(physical + 2) ?? 0) : changed;
  const mask = lanes === WHOLE_WORD || !isImmediate ? operand : operand & 0o377;
  const width = [...mask.toString(2)].filter((digit) => digit === "1").length;
  if (width > (lanes === WHOLE_WORD ? MOST_BITS_AIMED_AT : MOST_BITS_AIMED_AT - 2)) return 0;
  const operation = opcode & OPERATION;
  if (operation === BIS || operation === BIC) return changed;
  return operation === MOV && isImmediate ? changed & value : 0;
}
