/** A scripted conversation with the guest's console. Replies go at the guest time of their prompt, so it repeats exactly. */
import { toLatin1 } from "../core/text.ts";
import type { Machine } from "./machine.ts";

export type DialogueStep = { readonly expect: string } | { readonly send: string };

const ESCAPES: Readonly<Record<string, string>> = { r: "\r", n: "\n", t: "\t", e: "\x1b", "\\": "\\" };

/** Understands \r, \n, \t, \e, \\ and \x03. Any other backslash stands for itself. */
export function unescapeText(text: string): string {
  return text.replace(/\\(x[0-9a-fA-F]{2}|[rnte\\])/g, (_, code: string) =>
    code.length === 1 ? ESCAPES[code] : String.fromCharCode(Number.parseInt(code.slice(1), 16)),
  );
}

export class Dialogue {
  /** The next step, and the end of what has been printed since the last match. */
  private readonly state: { position: number; heard: string };

  /** @param endsRun Whether the machine stops once the last step, if it is an expectation, is met. */
  constructor(
    private readonly machine: Machine,
    private readonly steps: readonly DialogueStep[],
    private readonly endsRun = true,
  ) {
    this.state = machine.world.snapshots.keepLocal({ position: 0, heard: "" });
    machine.console.onOutput((character) => this.hear(character));
    this.proceed();
  }

  /** The text that has yet to appear, if any. */
  get awaited(): string | undefined {
    const step = this.steps.at(this.state.position);
    return step && "expect" in step ? step.expect : undefined;
  }

  private hear(character: number): void {
    const { awaited } = this;
    // Old systems send parity bits, and pad with NULs and rubouts.
    const code = character & 0o177;
    if (awaited === undefined || code === 0 || code === 0o177) return;
    if (code === 0o15 && !awaited.includes("\r")) return;
    this.state.heard = (this.state.heard + String.fromCharCode(code)).slice(-awaited.length);
    if (this.state.heard !== awaited) return;
    this.state.heard = "";
    this.state.position++;
    this.proceed();
    if (this.endsRun && this.awaited === undefined) this.machine.stop("dialogue");
  }

  private proceed(): void {
    for (; this.state.position < this.steps.length; this.state.position++) {
      const step = this.steps[this.state.position];
      if ("send" in step) this.machine.console.type(toLatin1(step.send));
      else if (step.expect !== "") return;
    }
  }
}
