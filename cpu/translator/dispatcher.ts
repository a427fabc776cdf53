/** The loop that goes from one translated region to the next, without coming back to JavaScript. */
import { Register } from "../architecture.ts";
import { BLOCK_BITS, Exit, pagesOf, REGION_PARAMETERS, SLOT_BITS } from "./layout.ts";
import { Opcode, type WasmFunction } from "./wasm/encoding.ts";
import { Writer } from "./wasm/writer.ts";

const DISPATCH = `
  spaces = (load32(0, STATUS) >> 14) * 2;
  window = ${pagesOf("spaces")} + (pc >>> 13) * WINDOW_BYTES;
  codeStart = load32(window, START);
  words = load32(window, READABLE);
  exitIf(outside(rotateRight(pc - codeStart, 1), words));

  codeOffset = load32(window, PHYSICAL) - codeStart;
  entry = load32((pc + codeOffset) << 1, ENTRIES);
  exitIf(entry == 0);
  exitIf(entry >>> ${SLOT_BITS + BLOCK_BITS} != pc >> 6);

  slot = entry & ${(1 << SLOT_BITS) - 1};
  block = (entry >>> ${SLOT_BITS}) & ${(1 << BLOCK_BITS) - 1};
  result = call(block, codeOffset, codeStart, codeStart + 2 * words, ${pagesOf("spaces + 1")}, slot);
  if (result < 0) { store16(${2 * Register.PC}, REGISTERS, pc); return((slot << 16) | ~result) }
  pc = result`;

/** It returns `Exit.Elsewhere` when the PC has no entry, and otherwise a region's slot above that region's exit. */
export function writeDispatcher(constants: ReadonlyMap<string, number>): WasmFunction {
  // Taking a region's parameters, which it only uses as variables, gives it the type of the functions that it calls.
  const writer = new Writer(REGION_PARAMETERS, constants);
  writer.write(`pc = load16(${2 * Register.PC}, REGISTERS)`);
  writer.open(Opcode.Block, "exit");
  writer.open(Opcode.Loop, "again");
  writer.write(DISPATCH);
  writer.branch("again");
  writer.close();
  writer.close();
  writer.write(`store16(${2 * Register.PC}, REGISTERS, pc); return(${Exit.Elsewhere})`);
  return writer.finish();
}
