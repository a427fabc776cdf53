/** The table of the user's symbols. It lasts from the first pass into the second. */
import type { Use } from "../objects/module.ts";
import type { Section, Value } from "../objects/value.ts";
import type { Line } from "../source/lines.ts";
import { keyOf } from "../source/scanner.ts";

export class UserSymbol {
  value: Value | undefined = undefined;
  isLabel = false;
  /** For the listing, since a label in an absolute section has a plain number for its value. */
  labelSection: Section | undefined = undefined;
  /** Set by "=:", and so never to change. */
  isPermanent = false;
  isGlobal = false;
  isWeak = false;
  /** The last pass in which it was given a value, or 0. */
  definedInPass = 0;
  /** Where that first happened. */
  definedAt: { line: Line; index: number } | undefined = undefined;
  isMultiplyDefined = false;
  /** An assignment to it was met, even if that could not be worked out. */
  isAssigned = false;
  /** The first pass met it undefined while `.ENABL GBL` held, so the linker is to find it. */
  isPresumedExternal = false;
  isUsed = false;
  /** Where it was used or declared while it had no value. */
  readonly uses: Use[] = [];

  constructor(
    /** As it was first written, or as it was defined. */
    public name: string,
  ) {}
}

export class SymbolTable {
  private readonly symbols = new Map<string, UserSymbol>();
  private readonly localBlocks: Map<string, UserSymbol>[] = [];

  find(name: string): UserSymbol | undefined {
    return this.symbols.get(keyOf(name));
  }

  /** Finds the symbol, or enters it with no value. */
  enter(name: string): UserSymbol {
    return entryIn(this.symbols, keyOf(name), name);
  }

  /** A local symbol such as "10$", in the given local symbol block. */
  enterLocal(block: number, name: string): UserSymbol {
    return entryIn(this.localBlock(block), name, name);
  }

  localBlock(block: number): Map<string, UserSymbol> {
    this.localBlocks[block] ??= new Map();
    return this.localBlocks[block];
  }

  remove(name: string): void {
    this.symbols.delete(name);
  }

  all(): UserSymbol[] {
    return [...this.symbols.values()];
  }
}

function entryIn(symbols: Map<string, UserSymbol>, key: string, name: string): UserSymbol {
  let symbol = symbols.get(key);
  if (!symbol) {
    symbol = new UserSymbol(name);
    symbols.set(key, symbol);
  }
  return symbol;
}
