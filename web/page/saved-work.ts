/** What a student has done, kept in the browser from one visit to the next. */

const FORMAT = 1;

export interface Work {
  /** The text of each bundled file that has been edited, by path. */
  readonly edits: Record<string, string>;
  /** By lesson: the prediction that was made, counted from 0. */
  readonly predictions: Record<string, number>;
  readonly passed: Record<string, boolean>;
  theme?: "light" | "dark";
}

type Shelf = Pick<Storage, "getItem" | "setItem">;

export class SavedWork {
  readonly work: Work;

  /** @param shelf Throws where the browser allows no storage, and then the work lasts as long as the page. */
  constructor(
    private readonly shelf: () => Shelf,
    private readonly key = "pdp11-lab",
  ) {
    this.work = this.read() ?? parseWork("");
  }

  /** The change is made to what is stored as well, and not over it, since another tab may have added to that. */
  change(edit: (work: Work) => void): void {
    edit(this.work);
    const stored = this.read();
    if (!stored) return;
    edit(stored);
    try {
      this.shelf().setItem(this.key, JSON.stringify({ format: FORMAT, ...stored }));
    } catch {
      // The shelf is full. The work is still in the page.
    }
  }

  /** Undefined if there is no shelf, or if it holds a later release's work, which must be left alone. */
  private read(): Work | undefined {
    try {
      const text = this.shelf().getItem(this.key) ?? "";
      return Number(tableIn(text).format) > FORMAT ? undefined : parseWork(text);
    } catch {
      return undefined;
    }
  }
}

/** Keeps whatever makes sense, and passes over the rest. */
export function parseWork(text: string): Work {
  const { edits, predictions, passed, theme } = tableIn(text);
  return {
    edits: entriesOf(edits, "string"),
    predictions: entriesOf(predictions, "number"),
    passed: entriesOf(passed, "boolean"),
    theme: theme === "light" || theme === "dark" ? theme : undefined,
  };
}

function tableIn(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

function entriesOf<Value>(table: unknown, type: "string" | "number" | "boolean"): Record<string, Value> {
  const entries = typeof table === "object" ? Object.entries(table ?? {}) : [];
  return Object.fromEntries(entries.filter(([, value]) => typeof value === type));
}
