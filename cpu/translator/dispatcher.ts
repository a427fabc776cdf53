/** The loop that goes from one translated region to the next, without coming back to JavaScript. */
import { Register } from "../architecture.ts";
import { BLOCK_BITS, Exit, INSTRUCTION_PAGES, pagesOf, REGION_PARAMETERS, SLOT_BITS } from "./layout.ts";
import { Opcode, type WasmFunction } from "./wasm/encoding.ts";
import { Writer } from "./wasm/writer.ts";

const DISPATCH = `
  pc = load16(${2 * Register.PC}, REGISTERS);
  window = ${INSTRUCTION_PAGES} + (pc >>> 13) * WINDOW_BYTES;
  codeStart = load32(window, START);
  words = load32(window, READABLE);
  exitIf(outside(rotateRight(pc - codeStart, 1), words));

  codeOffset = load32(window, PHYSICAL) - codeStart;
  entry = load32((pc + codeOffset) << 1, ENTRIES);
  exitIf((entry == 0) | (entry >>> ${SLOT_BITS + BLOCK_BITS} != pc >> 6));

  slot = entry & ${(1 << SLOT_BITS) - 1};
  block = (entry >>> ${SLOT_BITS}) & ${(1 << BLOCK_BITS) - 1};
  dataPages = ${pagesOf("(load32(0, STATUS) >> 14) * 2 + 1")};
  step = call(block, codeOffset, codeStart, codeStart + 2 * words, dataPages, slot);
  if (step != ${Exit.Elsewhere}) { return((slot << 16) | step) }`;

/** It returns `Exit.Elsewhere` when the PC has no entry, and otherwise a region's slot above that region's exit. */
export function writeDispatcher(constants: ReadonlyMap<string, number>): WasmFunction {
  // Taking a region's parameters, which it only uses as variables, gives it the type of the functions that it calls.
  const writer = new Writer(REGION_PARAMETERS, constants);
  writer.open(Opcode.Block, "exit");
  writer.open(Opcode.Loop, "again");
  writer.write(DISPATCH);
  writer.branch("again");
  writer.close();
  writer.close();
  writer.write(`return(${Exit.Elsewhere})`);
  return writer.finish();
}
