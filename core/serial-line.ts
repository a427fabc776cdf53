import type { Snapshots } from "./snapshots.ts";

/** The board's end of a serial line. */
export interface SerialReceiver {
  /** A character's stop bit has just ended. It was sent at `baud`, whether or not the board was ready. */
  receive(character: number, baud: number): void;
  /** There is typed input to take with `takeTyped`, at the line's own pace and only when there is room for it. */
  typedInputWaits(): void;
}

/** An asynchronous line between a board and whatever is plugged into it. */
export class SerialLine {
  /** Set by the board. */
  receiver: SerialReceiver | undefined;
  /** Set by the board once the program has looked for input, so that a face knows to offer it the keyboard. */
  wasPolled = false;
  private outputListeners: readonly ((character: number) => void)[] = [];
  private readonly typed: { characters: number[]; taken: number };

  constructor(
    readonly name: string,
    snapshots: Snapshots,
  ) {
    this.typed = snapshots.keep(`line.${name}`, { characters: [], taken: 0 });
  }

  /** For an instrument, which sends on its own clock and can overrun the board. */
  deliver(character: number, baud: number): void {
    this.receiver?.receive(character, baud);
  }

  /** For a person or a script. The characters wait their turn, so none is lost. */
  type(characters: Iterable<number>): void {
    for (const character of characters) this.typed.characters.push(character);
    this.receiver?.typedInputWaits();
  }

  /** How many typed characters the board has yet to take. */
  get backlog(): number {
    return this.typed.characters.length - this.typed.taken;
  }

  takeTyped(): number | undefined {
    if (this.backlog === 0) return undefined;
    const character = this.typed.characters[this.typed.taken++];
    if (this.backlog === 0) Object.assign(this.typed, { characters: [], taken: 0 });
    return character;
  }

  /** Hears what the computer sends. Returns the function that stops listening. */
  onOutput(listener: (character: number) => void): () => void {
    this.outputListeners = [...this.outputListeners, listener];
    return () => {
      this.outputListeners = this.outputListeners.filter((other) => other !== listener);
    };
  }

  /** For the board: the computer has sent a character. */
  output(character: number): void {
    for (const listener of this.outputListeners) listener(character);
  }
}
