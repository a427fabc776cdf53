/** The disks and tapes that are mounted on a machine. */
import { InputError } from "./errors.ts";
import type { Saved, Snapshots } from "./snapshots.ts";
import { type ByteStore, MemoryStore, readBytes } from "./storage.ts";

interface Undo {
  readonly offset: number;
  readonly overwritten: Uint8Array;
  readonly length: number;
}

/** One disk or tape. From its first snapshot on, it keeps a journal by which later writes can be undone. */
export class Medium implements ByteStore {
  /** Changes since it was mounted. */
  changes = 0;
  private journal: Undo[] | undefined;

  constructor(
    private readonly store: ByteStore,
    readonly writeLocked = false,
  ) {}

  get length(): number {
    return this.store.length;
  }

  read(offset: number, into: Uint8Array): void {
    this.store.read(offset, into);
  }

  write(offset: number, bytes: Uint8Array): void {
    this.noteChange(offset, offset + bytes.length);
    this.store.write(offset, bytes);
  }

  truncate(length: number): void {
    if (length === this.length) return;
    this.noteChange(length, this.length);
    this.store.truncate(length);
  }

  /** A portable snapshot holds the contents. One that stays with this machine needs only a place in the journal. */
  save(portable: boolean): Saved {
    if (portable) return { changes: this.changes, contents: readBytes(this.store) };
    this.journal ??= [];
    return { changes: this.changes };
  }

  restore(saved: Saved): void {
    const { changes, contents } = saved as { changes: number; contents?: Uint8Array };
    if (contents) {
      this.store.write(0, contents);
      this.store.truncate(contents.length);
      this.journal = undefined;
    } else {
      this.undo(this.changes - changes);
    }
    this.changes = changes;
  }

  private noteChange(from: number, to: number): void {
    this.changes++;
    const overlap = Math.max(0, Math.min(to, this.length) - from);
    this.journal?.push({ offset: from, overwritten: readBytes(this.store, from, overlap), length: this.length });
  }

  private undo(count: number): void {
    const journal = this.journal ?? [];
    if (count < 0 || count > journal.length) {
      throw new InputError(
        "this snapshot is not in the past of this machine's media; take a portable snapshot instead",
      );
    }
    for (const { offset, overwritten, length } of journal.splice(journal.length - count).reverse()) {
      this.store.write(offset, overwritten);
      this.store.truncate(length);
    }
  }
}

/** What is in each drive, by unit name: "rk0", "tape0". */
export class Media {
  /** The units that some board has, whether or not anything is in them. */
  readonly units = new Set<string>();
  private readonly mounted = new Map<string, Medium>();

  constructor(
    private readonly snapshots: Snapshots,
    given: Readonly<Record<string, Medium>>,
  ) {
    for (const [unit, medium] of Object.entries(given)) this.mount(unit, medium);
  }

  /** For a board: declares that it has this unit, and gives what is in it. */
  drive(unit: string): Medium | undefined {
    this.units.add(unit);
    return this.mounted.get(unit);
  }

  /** As `drive`, for a unit that is never empty. */
  driveOrBlank(unit: string): Medium {
    return this.drive(unit) ?? this.mount(unit, new Medium(new MemoryStore()));
  }

  get(unit: string): Medium | undefined {
    return this.mounted.get(unit);
  }

  private mount(unit: string, medium: Medium): Medium {
    this.mounted.set(unit, medium);
    this.snapshots.add(`media.${unit}`, medium);
    return medium;
  }
}
