/** The directories at the head of RT-11's and RSX's libraries: a name in Radix-50, a block, and a byte in it. */
import { decodeRad50 } from "../../formats/rad50.ts";
import { wordAt } from "../../formats/words.ts";
import { damaged, type Framing } from "./framing.ts";

export interface LibraryDirectory {
  readonly holds: "macros" | "objects";
  readonly system: Framing;
  /** Where each macro, or the module with each global, starts in the file. */
  readonly entries: ReadonlyMap<string, number>;
}

const BLOCK_BYTES = 512;
const ENTRY_BYTES = 8;
const RSX_OBJECTS = 0o1000;
const MACROS = 0o1001;
const RT11_LIBRARY_RECORD = 7;
/** Where a header describes a table: the size of an entry, the first block, the entries, and how many are free. */
const GLOBALS_TABLE = 0o22;
const MODULES_TABLE = 0o32;
const RT11_GLOBALS = { start: 0o40, sizeAt: 0o30 };
/** RT-11 marks so a module's name among the globals, and both systems an empty entry. */
const NOT_A_GLOBAL = 0o100000;

/** Undefined if the file is no library. */
export function readDirectory(bytes: Uint8Array, file: string): LibraryDirectory | undefined {
  const word = (at: number): number => wordAt(bytes, at);
  if (word(0) === 1 && word(4) === RT11_LIBRARY_RECORD) {
    const count = word(RT11_GLOBALS.sizeAt) / ENTRY_BYTES;
    return { holds: "objects", system: "rt11", entries: readEntries(bytes, file, RT11_GLOBALS.start, count, 0) };
  }
  const table = word(0) === MACROS ? MODULES_TABLE : GLOBALS_TABLE;
  if ((word(0) !== MACROS && word(0) !== RSX_OBJECTS) || word(table) !== ENTRY_BYTES) return undefined;
  // RT-11 has a small version number where RSX has its librarian's name. RSX counts blocks from 1.
  const system = word(2) < 0o1000 ? "rt11" : "rsx";
  const firstBlock = system === "rsx" ? 1 : 0;
  const start = (word(table + 2) - firstBlock) * BLOCK_BYTES;
  const entries = readEntries(bytes, file, start, word(table + 4) - word(table + 6), firstBlock);
  return { holds: word(0) === MACROS ? "macros" : "objects", system, entries };
}

function readEntries(
  bytes: Uint8Array,
  file: string,
  start: number,
  count: number,
  firstBlock: number,
): Map<string, number> {
  if (start < 0 || start + count * ENTRY_BYTES > bytes.length) throw damaged(file, "its directory lies outside it");
  const entries = new Map<string, number>();
  for (let index = 0; index < count; index++) {
    const [high, low, block, byte] = [0, 2, 4, 6].map((field) => wordAt(bytes, start + index * ENTRY_BYTES + field));
    if (high === 0 || (block | byte) & NOT_A_GLOBAL) continue;
    const position = (block - firstBlock) * BLOCK_BYTES + (byte % BLOCK_BYTES);
    if (position < 0 || position >= bytes.length) throw damaged(file, "its directory points outside it");
    entries.set(decodeRad50([high, low]), position);
  }
  return entries;
}
