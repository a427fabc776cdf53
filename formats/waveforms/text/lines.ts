/** The lines of a text file, one at a time. */
import { InputError } from "../../../core/errors.ts";

const LONGEST_QUOTATION = 40;

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
}

/** Every line that is not blank. */
export function* linesOf(text: string): Generator<Line> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    const line = text.slice(start, end);
    if (line.trim() !== "") yield { text: line, number };
    start = end + 1;
  }
}

/** Part of a file, short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}…` : text}"`;
}

/** Numbers with blanks between them, as programs write them. */
export function numbersOn({ text, number }: Line, file: string): number[] {
  return text
    .trim()
    .split(/\s+/)
    .map((word) => {
      const value = Number(word);
      if (!Number.isNaN(value) || /^[+-]?(?:nan|inf)$/i.test(word)) return value;
      throw new InputError(`${quoted(word)} is not a number; mend or remove it`, { file, line: number });
    });
}
