/** Remembers the words of code that a program keeps changing, so that they are read as it runs and not translated. */

/** A word counts as patched once it has changed this often, each time within so many instructions of the last. */
const CHANGES = 2;
const SOON = 20_000_000;
/** A patched instruction is translated in this many variants at most. */
const MOST_VALUES = 6;
const MOST_WORDS = 4096;

interface History {
  changes: number;
  lastChange: number;
  readonly values: number[];
}

export class PatchLog {
  private readonly histories = new Map<number, History>();

  noteChange(physical: number, before: number, after: number, instructions: number): void {
    if (this.histories.size >= MOST_WORDS) this.histories.clear();
    let history = this.histories.get(physical);
    if (history === undefined || instructions - history.lastChange > SOON) {
      history = { changes: 0, lastChange: 0, values: [] };
      this.histories.set(physical, history);
    }
    history.changes++;
    history.lastChange = instructions;
    this.noteValue(physical, before);
    this.noteValue(physical, after);
  }

  /** Returns whether the value is new, and there was room for it. */
  noteValue(physical: number, value: number): boolean {
    const values = this.histories.get(physical)?.values;
    if (values === undefined || values.length >= MOST_VALUES || values.includes(value)) return false;
    values.push(value);
    return true;
  }

  /** What the word has held, if it counts as patched. */
  valuesOf(physical: number): readonly number[] | undefined {
    const history = this.histories.get(physical);
    return history !== undefined && history.changes >= CHANGES ? history.values : undefined;
  }
}
