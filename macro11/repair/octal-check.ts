/** Checks mended source against the octal columns of the listing that it came from. */
import { octal } from "../../core/numbers.ts";
import type { Field, TranscriptLine } from "../assembler/transcript.ts";
import { listedNumber } from "../listing/fields.ts";
import { outermost } from "../source/lines.ts";
import type { PrintedRow, StrippedLine } from "./printout.ts";

export interface Disagreement {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

export interface OctalCheck {
  /** How many lines had octal to check. */
  readonly checked: number;
  readonly disagreements: readonly Disagreement[];
}

export function checkOctal(
  file: string,
  printed: readonly StrippedLine[],
  transcript: readonly TranscriptLine[],
): OctalCheck {
  const assembled = groupByLine(file, transcript);
  const disagreements: Disagreement[] = [];
  let checked = 0;
  let shift = 0;
  for (const [index, { rows = [] }] of printed.entries()) {
    if (rows.length === 0) continue;
    checked++;
    const entries = assembled.get(index + 1) ?? [];
    const fields = entries.flatMap((entry) => entry.fields);
    const location = entries[0]?.location ?? fields[0]?.location;
    const value = entries[0]?.value?.offset;
    const [first] = rows;
    const report = (message: string): unknown => disagreements.push({ file, line: index + 1, message });
    if (value !== undefined && entries[0].fields.length === 0) {
      const shown = first.fields[0]?.number ?? first.location;
      if (shown !== value)
        report(`the listing has the value ${octal(shown ?? 0)}, but the source gives ${octal(value)}`);
      shift = first.fields.length > 0 && first.location !== undefined ? first.location - (location ?? 0) : shift;
    } else if (location !== undefined && first.location !== undefined && first.location - location !== shift) {
      // Every later line has moved too, so only a change of the distance is news.
      shift = first.location - location;
      if (shift !== 0)
        report(`the listing has this at ${octal(first.location)}, but the source puts it at ${octal(location)}`);
    }
    const message = compareCode(value === undefined ? rows : rows.slice(1), fields, shift);
    if (message) report(message);
  }
  return { checked, disagreements };
}

/** An expansion belongs to the last line that was read from the file. */
function groupByLine(file: string, transcript: readonly TranscriptLine[]): Map<number, TranscriptLine[]> {
  const groups = new Map<number, TranscriptLine[]>();
  let group: TranscriptLine[] = [];
  for (const entry of transcript) {
    const source = outermost(entry.line);
    if (!entry.isExpansion) group = [];
    if (!entry.isExpansion && source.file === file) groups.set(source.line, group);
    group.push(entry);
  }
  return groups;
}

/** An expansion may store at one location in two sections, so any of the fields there may be the one printed. */
function compareCode(rows: readonly PrintedRow[], fields: readonly Field[], shift: number): string | undefined {
  const stored = new Set(fields.map((field) => `${field.location} ${listedNumber(field)}`));
  for (const row of rows) {
    if (row.location === undefined) continue;
    let location = row.location - shift;
    for (const { number, bytes } of row.fields) {
      if (!stored.has(`${location} ${number}`)) {
        const ours = fields.find((field) => field.location === location);
        const given = ours ? octal(listedNumber(ours), 3 * ours.bytes) : "nothing there";
        return `the listing has ${octal(number, 3 * bytes)}, but the source gives ${given}`;
      }
      location += bytes;
    }
  }
  return undefined;
}
