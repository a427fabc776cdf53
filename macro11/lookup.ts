/** Questions that a debugger asks of a program. Each program is indexed once, when it is first asked about. */
import { symbolKey } from "./names.ts";
import type { Program, ProgramSymbol, Statement } from "./program.ts";

interface Index {
  readonly values: ReadonlyMap<string, number>;
  /** In order of address; of those at one address, the global ones last. */
  readonly labels: readonly ProgramSymbol[];
}

const indexes = new WeakMap<Program, Index>();

function indexOf(program: Program): Index {
  let index = indexes.get(program);
  if (!index) {
    const globalsLast = program.symbols
      .toReversed()
      .sort((one, other) => Number(one.isGlobal) - Number(other.isGlobal));
    index = {
      values: new Map(globalsLast.map(({ name, value }) => [symbolKey(name), value])),
      labels: globalsLast.filter(({ isLabel }) => isLabel).sort((one, other) => one.value - other.value),
    };
    indexes.set(program, index);
  }
  return index;
}

function lastAtOrBefore<Item>(
  items: readonly Item[],
  address: number,
  addressOf: (item: Item) => number,
): Item | undefined {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (addressOf(items[middle]) <= address) low = middle + 1;
    else high = middle;
  }
  return low > 0 ? items[low - 1] : undefined;
}

/** The statement that stored the byte at `address`. */
export function statementAt(program: Program, address: number): Statement | undefined {
  const statement = lastAtOrBefore(program.statements, address, (each) => each.address);
  return statement && address < statement.address + statement.bytes ? statement : undefined;
}

/** A global of that name, or else the first module's own. Case is ignored, and six characters count. */
export function symbolValue(program: Program, name: string): number | undefined {
  return indexOf(program).values.get(symbolKey(name));
}

/** The nearest label at or below `address`. */
export function labelBefore(program: Program, address: number): ProgramSymbol | undefined {
  return lastAtOrBefore(indexOf(program).labels, address, (label) => label.value);
}
