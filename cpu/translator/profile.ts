/**
 * What the interpreter has seen of each instruction.
 *
 * An instruction is known by its virtual address and its first word, so what is learnt outlasts swapping and overlays.
 * Two instructions may share a record, which can only make a translation less apt.
 */

export enum Seen {
  /** Only the first of a stride is marked. */
  Run = 1,
  /** The instruction before it made an access of one of the kinds of `Detour`. */
  AfterMapping = 2,
  AfterIo = 4,
  /** Some region can be entered here. */
  AsEntrance = 8,
}

const RECORDS = 1 << 19;

export class Profile {
  readonly seen = new Uint8Array(RECORDS);
  /** How often it has been interpreted since it was last translated. */
  readonly heat = new Uint16Array(RECORDS);

  recordOf(address: number, word: number): number {
    return ((address >> 1) + Math.imul(word, 40503)) & (RECORDS - 1);
  }

  has(address: number, word: number, seen: Seen): boolean {
    return (this.seen[this.recordOf(address, word)] & seen) !== 0;
  }

  note(address: number, word: number, seen: Seen): void {
    this.seen[this.recordOf(address, word)] |= seen;
  }
}
