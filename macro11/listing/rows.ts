/** The rows that one line takes in a listing, as `.LIST` and `.NLIST` have asked (Language Reference, 6.1.1). */
import { printable } from "../../core/text.ts";
import type { TranscriptLine } from "../assembler/transcript.ts";
import { commentStart } from "../source/scanner.ts";
import { listedNumber, relocationMark } from "./fields.ts";

const SEQUENCE_WIDTH = 7;

export class ListingControl {
  readonly parts = new Set(["BEX", "BIN", "CND", "COM", "LOC", "MC", "MD", "SEQ", "SRC", "SYM", "TOC"]);
  /** Below 0 nothing is listed, and above 0 everything is. */
  private level = 0;

  obey({ control }: TranscriptLine): void {
    if (!control) return;
    if (control.names.length === 0) this.level += control.isOn ? 1 : -1;
    for (const name of control.names) {
      if (control.isOn) this.parts.add(name);
      else this.parts.delete(name);
    }
  }

  shows({ letters, role, isExpansion, fields }: TranscriptLine): boolean {
    if (letters.size > 0) return true;
    if (role === "LD") return this.level >= 0 && this.parts.has("LD");
    if (this.level !== 0) return this.level > 0;
    if (role && !this.parts.has(role)) return false;
    return !isExpansion || this.parts.has("ME") || (this.parts.has("MEB") && fields.length > 0);
  }

  rows(entry: TranscriptLine, sequence: number | undefined): string[] {
    const { fields, value } = entry;
    const perRow = this.parts.has("TTM") ? 1 : 3;
    const cells = fields.map(
      (field) => this.digits(listedNumber(field), field.bytes) + relocationMark(field.relocation),
    );
    if (value && fields.length === 0) cells.push(this.digits(value.offset, 2) + relocationMark(value.anchor && value));
    const number = this.parts.has("SEQ") ? String(sequence ?? "") : "";
    const letters = [...entry.letters].sort().join("");
    const margin = number === "" ? letters : letters + number.padStart(SEQUENCE_WIDTH - letters.length);
    const rows = [
      this.row(margin, fields[0]?.location ?? entry.location, cells.slice(0, perRow), perRow, this.source(entry)),
    ];
    for (let first = perRow; first < cells.length && this.parts.has("BEX") && this.parts.has("BIN"); first += perRow) {
      const location = perRow > 1 ? fields[first].location : undefined;
      rows.push(this.row("", location, cells.slice(first, first + perRow), perRow, ""));
    }
    return rows;
  }

  private row(
    margin: string,
    location: number | undefined,
    cells: readonly string[],
    perRow: number,
    source: string,
  ): string {
    const columns = [margin];
    if (this.parts.has("LOC")) columns.push(location === undefined ? "" : this.digits(location, 2));
    if (this.parts.has("BIN")) columns.push(...Array.from({ length: perRow }, (_, index) => cells[index] ?? ""));
    return [...columns, source].join("\t").trimEnd();
  }

  private source({ text }: TranscriptLine): string {
    if (!this.parts.has("SRC")) return "";
    return withTabsOnly(this.parts.has("COM") ? text : text.slice(0, commentStart(text)));
  }

  private digits(number: number, bytes: 1 | 2): string {
    const [radix, width] = this.parts.has("HEX") ? [16, 2] : [8, 3];
    return number
      .toString(radix)
      .toUpperCase()
      .padStart(width * bytes, "0")
      .padStart(2 * width);
  }
}

/** A listing is read on a terminal, so no control character but the tab goes into it. */
export function withTabsOnly(text: string): string {
  return text.replace(/[^\t]+/g, printable);
}
