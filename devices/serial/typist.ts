/** Feeds typed input to a serial line as a careful person would, so that a guest with little type-ahead keeps it all. */
import { Part } from "../../core/part.ts";
import type { SerialLine } from "../../core/serial-line.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";

const LINE_FEED = 0o12;
const RETURN = 0o15;

/** Within a line the typist waits for the echo, which is at longest that of a tab. */
const LONGEST_ECHO = 8;
/** After a line it waits for this much silence, since the command may still be running. */
const SILENCE_AFTER_LINE = 100 * MILLISECOND;
/** A guest that never falls silent still gets its next line. */
const PATIENCE_AFTER_LINE = 10 * SECOND;

/** What the typist needs of the board's end of the line. */
export interface Keyboard {
  readonly characterTime: Nanoseconds;
  /** The receiver is on, and the last character has been read. */
  readonly hasRoom: boolean;
  /** When the guest's output ended, or will end. */
  readonly silentFrom: Nanoseconds;
  press(character: number): void;
}

export class Typist extends Part {
  private readonly state = this.keep({ lastRead: 0, afterLine: false });
  private readonly nextKey = this.timer("key", () => this.type());

  constructor(
    name: string,
    world: World,
    private readonly line: SerialLine,
    private readonly keyboard: Keyboard,
  ) {
    super(name, world);
  }

  /** There is new input, or new room for it. */
  resume(): void {
    if (this.line.backlog === 0 || this.nextKey.isSet) return;
    this.state.lastRead = this.now;
    this.nextKey.after(this.keyboard.characterTime);
  }

  private type(): void {
    if (!this.keyboard.hasRoom) return;
    const due = this.dueTime();
    if (due > this.now) {
      this.nextKey.at(due);
      return;
    }
    const character = this.line.takeTyped();
    if (character === undefined) return;
    // Only what was typed ahead is held back: a key that comes by itself has waited already.
    this.state.afterLine = (character === RETURN || character === LINE_FEED) && this.line.backlog > 0;
    this.keyboard.press(character);
  }

  private dueTime(): Nanoseconds {
    const { lastRead, afterLine } = this.state;
    const { silentFrom, characterTime } = this.keyboard;
    if (!afterLine) return Math.min(silentFrom, lastRead + LONGEST_ECHO * characterTime);
    return Math.min(Math.max(silentFrom, lastRead) + SILENCE_AFTER_LINE, lastRead + PATIENCE_AFTER_LINE);
  }
}
