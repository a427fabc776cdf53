/**
 * Feeds typed input to a serial line as a careful person would, so that a guest with little type-ahead keeps it all.
 * Such a person watches the screen and listens to the disks, and can know no more than that.
 */
import { Part } from "../../core/part.ts";
import type { SerialLine } from "../../core/serial-line.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { Bus } from "../../qbus/bus.ts";

const LINE_FEED = 0o12;
const RETURN = 0o15;
const SPACE = 0o40;
const RUBOUT = 0o177;

/** Within a line the typist waits for the echo, which is at longest that of a tab. */
const LONGEST_ECHO = 8;
/** A line that was typed ahead waits until the guest has been still for this long after each sign of life. */
const QUIET_AFTER = { prompt: 50 * MILLISECOND, otherOutput: 500 * MILLISECOND, transfer: 250 * MILLISECOND };
/** A guest that is never still gets its next line all the same. */
const PATIENCE = 30 * SECOND;

/** What the typist needs of the board's end of the line. */
export interface Keyboard {
  readonly characterTime: Nanoseconds;
  /** The receiver is on, and the last character has been read. */
  readonly hasRoom: boolean;
  press(character: number): void;
}

export class Typist extends Part {
  private readonly state = this.keep({
    /** The guest has shown that it wants input. */
    invited: false,
    /** The next key was waiting before the guest could be ready for it: at the last Return, or at the invitation. */
    typedAhead: false,
    waitingSince: 0,
    /** When the guest's output ended, or will end. Zero if there has been none. */
    outputEnds: 0,
    /** Its output stands in mid-line. */
    atPrompt: false,
  });
  private readonly nextKey = this.timer("key", () => this.type());

  constructor(
    name: string,
    private readonly bus: Bus,
    private readonly line: SerialLine,
    private readonly keyboard: Keyboard,
  ) {
    super(name, bus.world);
  }

  invite(): void {
    this.line.wasPolled = true;
    if (this.state.invited) return;
    this.state.invited = true;
    this.state.typedAhead = this.line.backlog > 0;
    this.resume();
  }

  /** There is new input, or new room for it. */
  resume(): void {
    if (this.line.backlog === 0 || this.nextKey.isSet || !this.state.invited) return;
    this.state.waitingSince = this.now;
    this.nextKey.after(this.keyboard.characterTime);
  }

  /** The guest is printing a character, which will take until `ends`. */
  see(character: number, ends: Nanoseconds): void {
    const code = character & RUBOUT;
    this.state.outputEnds = ends;
    if (code === LINE_FEED) this.state.atPrompt = false;
    else if (code >= SPACE && code < RUBOUT) this.state.atPrompt = true;
  }

  private type(): void {
    if (!this.keyboard.hasRoom) return;
    const due = this.state.typedAhead ? this.whenStill() : this.whenEchoed();
    if (due > this.now) {
      // A prompt may come meanwhile, and shorten the wait.
      this.nextKey.at(Math.min(due, this.now + QUIET_AFTER.prompt));
      return;
    }
    const character = this.line.takeTyped();
    if (character === undefined) return;
    this.state.typedAhead = (character === RETURN || character === LINE_FEED) && this.line.backlog > 0;
    if (this.state.typedAhead) this.state.atPrompt = false;
    this.keyboard.press(character);
    // A character that was lost will never be read, so nothing else would ask for the next.
    if (this.keyboard.hasRoom) this.resume();
  }

  private whenEchoed(): Nanoseconds {
    const { outputEnds, waitingSince } = this.state;
    return Math.min(outputEnds, waitingSince + LONGEST_ECHO * this.keyboard.characterTime);
  }

  private whenStill(): Nanoseconds {
    const { outputEnds, atPrompt, waitingSince } = this.state;
    const { lastBurst } = this.bus.dma;
    const screenStill = outputEnds && outputEnds + (atPrompt ? QUIET_AFTER.prompt : QUIET_AFTER.otherOutput);
    const drivesStill = lastBurst && lastBurst + QUIET_AFTER.transfer;
    return Math.min(Math.max(screenStill, drivesStill), waitingSince + PATIENCE);
  }
}
