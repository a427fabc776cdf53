/** The one key that talks to the emulator, not to the guest. */

export type EscapeAction = "quit" | "halt";

export const ESCAPE_HELP = "Press Ctrl-] and then q to quit, h to halt into ODT, or Ctrl-] again to send it.";

const ESCAPE_KEY = 0o35;
const ACTIONS: Readonly<Record<string, EscapeAction>> = { q: "quit", h: "halt" };

export class EscapeFilter {
  private escaped = false;

  /** @param onAction Gets "help" for a key that means nothing after the escape key. */
  constructor(private readonly onAction: (action: EscapeAction | "help") => void) {}

  /** Returns the keys that are meant for the guest. */
  filter(keys: Iterable<number>): number[] {
    const forGuest: number[] = [];
    for (const key of keys) {
      const wasEscaped = this.escaped;
      this.escaped = key === ESCAPE_KEY && !wasEscaped;
      if (wasEscaped && key !== ESCAPE_KEY) this.onAction(ACTIONS[letterOf(key)] ?? "help");
      else if (!this.escaped) forGuest.push(key);
    }
    return forGuest;
  }
}

/** In lower case, whether or not Shift or Ctrl is still held. */
function letterOf(key: number): string {
  return String.fromCharCode(key < 0o40 ? key + 0o100 : key).toLowerCase();
}
