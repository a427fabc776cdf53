/** Gathers an assembly's messages: each once, and none that only echoes the one before it. */
import type { Diagnostic, ErrorLetter } from "../diagnostics.ts";
import { MAX_DIAGNOSTICS, MAX_SUGGESTIONS } from "../limits.ts";
import { type Line, locate, outermost } from "../source/lines.ts";
import { Runaway } from "./input.ts";

export interface Report {
  readonly severity: Diagnostic["severity"];
  readonly letter?: ErrorLetter;
  /** A function where it is costly to make, as a suggestion is. */
  readonly message: string | (() => string);
  readonly line: Line;
  readonly index: number;
  readonly undefinedName?: string;
}

export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  private errors = 0;
  private readonly seen = new Set<string>();

  get hasErrors(): boolean {
    return this.errors > 0;
  }

  get maySuggest(): boolean {
    return this.errors < MAX_SUGGESTIONS;
  }

  add(report: Report): void {
    const { severity, letter, line, index } = report;
    const outer = outermost(line);
    const key = [severity, letter, outer.file, outer.line, line.source.file, line.source.line, index].join("\n");
    if (this.seen.has(key)) return;
    this.seen.add(key);
    if (this.diagnostics.length < MAX_DIAGNOSTICS) this.record(report);
    else if (severity === "error" && !this.hasErrors) this.record(report);
    else if (severity === "error") throw new Runaway(`stopped after ${MAX_DIAGNOSTICS} messages; mend those first`);
  }

  record({ severity, letter, message, line, index, undefinedName }: Report): void {
    const location = locate(line, index);
    const text = typeof message === "string" ? message : message();
    this.diagnostics.push({ severity, letter, message: text, file: location.spot.file, location, undefinedName });
    if (severity === "error") this.errors++;
  }
}
