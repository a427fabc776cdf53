/** The stack of open files, macro calls and repeats from which lines come. */
import { grouped } from "../../core/numbers.ts";
import {
  BASE_LINE_BUDGET,
  CHARACTERS_PER_LINE,
  LINES_PER_SOURCE_LINE,
  MAX_LINE_LENGTH,
  MAX_NESTING,
} from "../limits.ts";
import type { Line } from "../source/lines.ts";

/** Ends the assembly. The fault is at `line`, or else at the current one. */
export class Runaway extends Error {
  constructor(
    message: string,
    readonly line?: Line,
  ) {
    super(message);
  }
}

export interface LineSource {
  /** Undefined at the end. */
  next(): Line | undefined;
}

class FileLines implements LineSource {
  private index = 0;

  constructor(private readonly lines: readonly Line[]) {}

  next(): Line | undefined {
    return this.index < this.lines.length ? this.lines[this.index++] : undefined;
  }
}

export interface Frame {
  readonly kind: "file" | "macro" | "repeat";
  readonly lines: LineSource;
  /** How many conditionals were open when it began, so that `.MEXIT` can close the rest. */
  readonly conditionals: number;
  /** A repeat's first line. */
  readonly opening?: Line;
  /** For `.NARG`. */
  readonly argumentCount?: number;
}

export class Input {
  private readonly frames: Frame[] = [];
  private readonly credited = new Set<readonly Line[]>();
  private budget = BASE_LINE_BUDGET;
  private spent = 0;
  /** How many macro calls and repeats are open. */
  expansionDepth = 0;

  push(frame: Frame): void {
    if (this.frames.length >= MAX_NESTING) {
      const cure = frame.kind === "file" ? "does a file include itself?" : "does a macro call itself without end?";
      throw new Runaway(`macros, repeats and included files are nested over ${MAX_NESTING} deep; ${cure}`);
    }
    this.frames.push(frame);
    if (frame.kind !== "file") this.expansionDepth++;
  }

  pushFile(lines: readonly Line[]): void {
    if (!this.credited.has(lines)) this.budget += LINES_PER_SOURCE_LINE * lines.length;
    this.credited.add(lines);
    this.push({ kind: "file", lines: new FileLines(lines), conditionals: 0 });
  }

  next(): Line | undefined {
    while (this.frames.length > 0) {
      const line = this.frames[this.frames.length - 1].lines.next();
      if (line) {
        this.spend(1 + Math.floor(Math.min(line.text.length, MAX_LINE_LENGTH) / CHARACTERS_PER_LINE));
        return line;
      }
      this.pop();
    }
    return undefined;
  }

  spend(lines: number): void {
    this.spent += lines;
    if (this.spent <= this.budget) return;
    const message = `this expands past the limit of ${grouped(this.budget)} lines; check the counts of its repeats`;
    throw new Runaway(message, this.frames.find(({ opening }) => opening)?.opening);
  }

  /** Abandons the innermost macro call or repeat, if there is one. */
  leaveExpansion(): Frame | undefined {
    if (this.expansionDepth === 0) return undefined;
    for (;;) {
      const frame = this.pop();
      if (frame?.kind !== "file") return frame;
    }
  }

  get argumentCount(): number | undefined {
    return this.frames.findLast((frame) => frame.kind !== "file")?.argumentCount;
  }

  private pop(): Frame | undefined {
    const frame = this.frames.pop();
    if (frame && frame.kind !== "file") this.expansionDepth--;
    return frame;
  }
}
