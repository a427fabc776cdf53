/** What each line of the second pass did, from which a listing is laid out. */
import type { ErrorLetter } from "../diagnostics.ts";
import type { Value } from "../objects/value.ts";
import type { Line } from "../source/lines.ts";
import type { LineSource } from "./input.ts";

export interface Field {
  readonly location: number;
  readonly bytes: 1 | 2;
  readonly number: number;
  /** What the linker is to put there, if the number is not final. */
  readonly relocation: Value | undefined;
}

/** The kinds of line that `.NLIST` can hide: macro definitions and calls, conditionals, and `.LIST` itself. */
export type Role = "MD" | "MC" | "CND" | "LD";

export interface TranscriptLine {
  readonly line: Line;
  /** As it was assembled: in upper case, under `.DSABL LC`. */
  readonly text: string;
  readonly isExpansion: boolean;
  readonly fields: Field[];
  readonly letters: Set<ErrorLetter>;
  role?: Role;
  /** Shown though nothing is stored, as for a label. */
  location?: number;
  /** What an assignment or the like came to. */
  value?: Value;
  /** `.LIST` or `.NLIST`, with its arguments. */
  control?: { readonly isOn: boolean; readonly names: readonly string[] };
  subtitle?: string;
  /** A new page starts here: after `.PAGE`, and at each end of an included file. */
  turnsPage?: boolean;
}

export class Transcript {
  readonly lines: TranscriptLine[] = [];

  begin(line: Line, text: string, isExpansion: boolean): void {
    this.lines.push({ line, text, isExpansion, fields: [], letters: new Set() });
  }

  /** The rest of a macro, after `.MEXIT`, is listed as a false conditional is. */
  passOver(lines: LineSource): void {
    for (let line = lines.next(); line; line = lines.next()) {
      this.begin(line, line.text, true);
      this.note({ role: "CND" });
    }
  }

  note(facts: Partial<TranscriptLine>): void {
    Object.assign(this.lines.at(-1) ?? {}, facts);
  }

  flag(letter: ErrorLetter): void {
    this.lines.at(-1)?.letters.add(letter);
  }

  store(location: number, bytes: 1 | 2, number: number, relocation: Value | undefined): void {
    this.lines.at(-1)?.fields.push({ location, bytes, number: number & (2 ** (8 * bytes) - 1), relocation });
  }
}
