/** Joins the guest's console to standard input and output. */
import type { SerialLine } from "../../core/serial-line.ts";
import { say } from "../messages.ts";
import { ESCAPE_HELP, type EscapeAction, EscapeFilter } from "./escape.ts";
import { LINE_FEED, RETURN, ReturnKey, typeFrom } from "./keys.ts";

export interface ConsoleOptions {
  /** A person is at the terminal, so every key but the escape key goes to the guest, Ctrl-C too. */
  readonly interactive: boolean;
  readonly onEscape: (action: EscapeAction) => void;
}

export interface AttachedConsole {
  /** Shows what the guest has printed. Call it between slices of the run. */
  flush(): void;
  /** Shows the rest, and gives the terminal back as it was. */
  detach(): void;
}

const SEVEN_BITS = 0o177;
const NUL = 0;
const RUBOUT = 0o177;
const LONGEST_WRITE = 16_384;
/** Node restores the terminal itself when SIGINT or SIGTERM ends it, but not for these. */
const UNTIDY_SIGNALS = ["SIGHUP", "SIGQUIT"] as const;

export function attachConsole(line: SerialLine, { interactive, onEscape }: ConsoleOptions): AttachedConsole {
  const screen = new Screen();
  const stopOutput = line.onOutput((character) => screen.show(character));
  const stopInput = startInput();
  process.on("exit", detach);
  return { flush: () => screen.flush(), detach };

  function startInput(): (() => void) | undefined {
    if (!process.stdin.isTTY) return readPipe(line);
    if (!interactive) return undefined;
    say(ESCAPE_HELP);
    return readKeyboard(line, (action) => {
      if (action !== "help") return onEscape(action);
      screen.endLine();
      say(ESCAPE_HELP);
    });
  }

  function detach(): void {
    process.off("exit", detach);
    stopOutput();
    stopInput?.();
    screen.endLine();
  }
}

/** Like a terminal of the time, it ignores the parity bit and the two fill characters. */
class Screen {
  private pending: number[] = [];
  private inMidLine = false;

  show(character: number): void {
    const code = character & SEVEN_BITS;
    if (code === NUL || code === RUBOUT) return;
    if (code !== RETURN) this.inMidLine = code !== LINE_FEED;
    if (this.pending.push(code) === LONGEST_WRITE) this.flush();
  }

  flush(): void {
    if (this.pending.length === 0) return;
    process.stdout.write(Uint8Array.from(this.pending));
    this.pending = [];
  }

  /** So that the tool's next message, or the shell's prompt, does not follow the guest's prompt. */
  endLine(): void {
    this.flush();
    if (this.inMidLine && process.stdout.isTTY) process.stdout.write("\n");
    this.inMidLine = false;
  }
}

function readPipe(line: SerialLine): () => void {
  const { stdin } = process;
  const returnKey = new ReturnKey();
  // Input that cannot be read, such as a closed descriptor, is no input.
  stdin.on("error", () => {});
  // A file has no `unref`, and needs none.
  stdin.unref?.();
  return typeFrom(stdin, line, (text) => returnKey.translate(text));
}

/** The keyboard is never made to wait, since the escape key must get through behind any paste. */
function readKeyboard(line: SerialLine, onAction: (action: EscapeAction | "help") => void): () => void {
  const { stdin } = process;
  const escapes = new EscapeFilter(onAction);
  const type = (keys: Buffer): void => line.type(escapes.filter(keys));
  const restore = (): void => {
    for (const signal of UNTIDY_SIGNALS) process.off(signal, restoreAndDie);
    stdin.off("data", type).setRawMode(false).pause();
  };
  const restoreAndDie = (signal: NodeJS.Signals): void => {
    restore();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  for (const signal of UNTIDY_SIGNALS) process.on(signal, restoreAndDie);
  // A terminal that has gone can be neither read nor restored.
  stdin.on("error", () => onAction("quit"));
  stdin.setRawMode(true).on("data", type).resume();
  return restore;
}
