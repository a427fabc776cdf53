/** What each line of the second pass did, from which a listing is laid out. */
import type { ErrorLetter } from "../diagnostics.ts";
import type { Value } from "../objects/value.ts";
import type { Line } from "../source/lines.ts";

export interface Field {
  readonly location: number;
  readonly bytes: 1 | 2;
  readonly number: number;
  /** What the linker is to put there, if the number is not final. */
  readonly relocation: Value | undefined;
}

export interface TranscriptLine {
  readonly line: Line;
  readonly isExpansion: boolean;
  readonly fields: Field[];
  readonly letters: Set<ErrorLetter>;
}

export class Transcript {
  readonly lines: TranscriptLine[] = [];

  begin(line: Line, isExpansion: boolean): void {
    this.lines.push({ line, isExpansion, fields: [], letters: new Set() });
  }

  flag(letter: ErrorLetter): void {
    this.lines.at(-1)?.letters.add(letter);
  }

  store(location: number, bytes: 1 | 2, number: number, relocation: Value | undefined): void {
    this.lines.at(-1)?.fields.push({ location, bytes, number: number & (2 ** (8 * bytes) - 1), relocation });
  }
}
