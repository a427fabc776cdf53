/** An assembly listing in DEC's layout: contents, numbered pages, error letters and the symbol table. */
import { octal } from "../../core/numbers.ts";
import type { AssembledModule } from "../assembler/assemble.ts";
import type { UserSymbol } from "../assembler/symbols.ts";
import { expandTabs } from "../diagnostics.ts";
import { compareNames, symbolKey } from "../names.ts";
import type { Section } from "../objects/value.ts";
import { attributesOf } from "./fields.ts";
import { ListingControl, withTabsOnly } from "./rows.ts";

const ROWS_IN_A_PAGE = 57;
const TITLE_COLUMNS = 31;
const SYMBOL_COLUMNS = 5;

/** A page of the source may take several sheets, which are numbered 2, 2-1, 2-2. */
class Pages {
  readonly lines: string[] = [];
  page = 1;
  subtitle = "";
  private sheet = 0;
  private rowsLeft = 0;

  constructor(readonly heading: string) {}

  add(row: string): void {
    if (this.rowsLeft === 0) {
      const number = this.sheet === 0 ? this.page : `${this.page}-${this.sheet}`;
      this.lines.push(`\f${this.heading}  Page ${number}`, this.subtitle, "");
      this.sheet++;
      this.rowsLeft = ROWS_IN_A_PAGE;
    }
    this.lines.push(row);
    this.rowsLeft--;
  }

  newSheet(): void {
    this.rowsLeft = 0;
  }

  newPage(): void {
    this.newSheet();
    this.page++;
    this.sheet = 0;
  }
}

export function formatListing({ transcript, title, symbols, module }: AssembledModule): string {
  const pages = new Pages(`${asHeading(cutToColumns(title))}\tMACRO V05 of pdp11`);
  const control = new ListingControl();
  const contents: string[] = [];
  const entries = transcript?.lines ?? [];
  let file = entries[0]?.line.source.file;
  let sequence = 0;
  let isNumbered = false;
  for (const [index, entry] of entries.entries()) {
    const { line, isExpansion, subtitle } = entry;
    const isNewFile = !isExpansion && line.source.file !== file;
    if (index > 0 && (isNewFile || line.startsPage || entries[index - 1].turnsPage)) {
      pages.newPage();
      sequence = 0;
    }
    if (!isExpansion) [file, sequence, isNumbered] = [line.source.file, sequence + 1, false];
    control.obey(entry);
    if (subtitle !== undefined) {
      pages.subtitle = asHeading(subtitle);
      contents.push(`${String(pages.page).padStart(5)}-${String(sequence).padStart(4)}\t${withTabsOnly(subtitle)}`);
    }
    if (!control.shows(entry)) continue;
    // A call that is hidden leaves its number to the first line that is shown of its expansion.
    for (const row of control.rows(entry, isNumbered ? undefined : sequence)) pages.add(row);
    isNumbered = true;
  }
  if (control.parts.has("SYM")) addSymbolTable(pages, symbols, module.sections);
  const errors = entries.filter(({ letters }) => letters.size > 0).length;
  const front =
    contents.length > 0 && control.parts.has("TOC") ? [pages.heading, "Table of contents", "", ...contents] : [];
  return [...front, ...pages.lines, `Errors detected:  ${errors}`, ""].join("\n").replace(/^\f/, "");
}

function cutToColumns(title: string): string {
  let cut = title.slice(0, TITLE_COLUMNS);
  while (expandTabs(cut).length > TITLE_COLUMNS) cut = cut.slice(0, -1);
  return cut;
}

function asHeading(text: string): string {
  return withTabsOnly(text).replace(/^[a-z]/, (letter) => letter.toUpperCase());
}

function addSymbolTable(pages: Pages, symbols: readonly UserSymbol[], sections: readonly Section[]): void {
  pages.subtitle = "Symbol table";
  pages.newSheet();
  const cells = symbols
    .toSorted((one, other) => compareNames(one.name, other.name))
    .map((symbol) => symbolCell(symbol, sections));
  const perSheet = SYMBOL_COLUMNS * ROWS_IN_A_PAGE;
  for (let first = 0; first < cells.length; first += perSheet) {
    for (const row of inColumns(cells.slice(first, first + perSheet))) pages.add(row);
  }
  pages.add("");
  for (const [number, { name, size, flags }] of sections.entries()) {
    pages.add(`${name.padEnd(6)}\t${octal(size)}    ${octal(number, 3)}\t(${attributesOf(flags)})`);
  }
}

/** Down each column in turn. DEC ends the last row even if it is full, which leaves an empty one. */
function inColumns(cells: readonly string[]): string[] {
  const [fullRows, longColumns] = [Math.floor(cells.length / SYMBOL_COLUMNS), cells.length % SYMBOL_COLUMNS];
  return Array.from({ length: fullRows + 1 }, (_, row) => {
    const cellIn = (column: number): string => cells[column * fullRows + Math.min(column, longColumns) + row];
    const columns = row < fullRows ? SYMBOL_COLUMNS : longColumns;
    return Array.from({ length: columns }, (_, column) => cellIn(column))
      .join("\t")
      .trimEnd();
  });
}

/** "=" marks an assignment, "%" a register, R a relocatable value, G a global, and X one that is only presumed. */
function symbolCell(symbol: UserSymbol, sections: readonly Section[]): string {
  const { name, value, isLabel, isPermanent, isGlobal, isPresumedExternal } = symbol;
  const isPresumed = !value && !isGlobal && isPresumedExternal;
  const home = value?.anchor?.kind === "section" ? value.anchor : symbol.labelSection;
  const section = home ? sections.indexOf(home) : 0;
  return [
    symbolKey(name).padEnd(6),
    isLabel || isPermanent ? " " : "=",
    value?.isRegister ? "%" : " ",
    value ? octal(value.offset) : "******",
    value?.anchor ? "R" : " ",
    isGlobal || isPresumed ? "G" : " ",
    isPresumed ? "X" : " ",
    section > 1 ? `   ${octal(section, 3)}` : "",
  ].join("");
}
