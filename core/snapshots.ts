/** All the state of a machine, as named fields. */
import { InputError } from "./errors.ts";

export type TypedArray = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float64Array;

/** Plain data: what a snapshot can hold. */
export type Saved = undefined | null | boolean | number | string | TypedArray | readonly Saved[] | SavedFields;
export type SavedFields = { readonly [field: string]: Saved };

export interface Saveable {
  /** A copy that shares nothing with the live state. A `portable` one must also suit another machine of this kind. */
  save(portable: boolean): Saved;
  restore(saved: Saved): void;
}

export type Snapshot = Readonly<Record<string, Saved>>;

export class Snapshots {
  private readonly holders = new Map<string, Saveable>();
  private readonly localNames = new Set<string>();
  private readonly restoreListeners: (() => void)[] = [];

  add(name: string, holder: Saveable): void {
    if (this.holders.has(name)) throw new Error(`two parts keep their state under the name "${name}"`);
    this.holders.set(name, holder);
  }

  /**
   * Saves and restores an object of plain data. The object and its own typed arrays are restored in place, so
   * references to them stay good; anything deeper is replaced. A field that the snapshot lacks keeps its value.
   */
  keep<Fields extends object>(name: string, fields: Fields): Fields {
    this.add(name, {
      save: () => copyOf(fields as Saved),
      restore: (saved) => overwrite(fields as Record<string, Saved>, saved as SavedFields),
    });
    return fields;
  }

  /** As `keep`, for what watches the machine and must go back in time with it, but has no place in a snapshot file. */
  keepLocal<Fields extends object>(fields: Fields): Fields {
    const name = `local.${this.localNames.size}`;
    this.localNames.add(name);
    return this.keep(name, fields);
  }

  /** For what is derived from saved state, such as a cache. Called once everything is back. */
  onRestore(listener: () => void): void {
    this.restoreListeners.push(listener);
  }

  take(portable = false): Snapshot {
    const holders = [...this.holders].filter(([name]) => !(portable && this.localNames.has(name)));
    return Object.fromEntries(holders.map(([name, holder]) => [name, holder.save(portable)]));
  }

  restore(snapshot: Snapshot): void {
    const stranger = Object.keys(snapshot).find((name) => !this.holders.has(name));
    if (stranger !== undefined) {
      throw new InputError(
        `the snapshot holds "${stranger}", which this machine lacks; use the system that it was taken from`,
      );
    }
    for (const [name, holder] of this.holders) {
      if (name in snapshot) holder.restore(snapshot[name]);
    }
    for (const listener of this.restoreListeners) listener();
  }
}

function copyOf(value: Saved): Saved {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return value.slice();
  if (Array.isArray(value)) return value.map(copyOf);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copyOf(field)]));
}

function overwrite(live: Record<string, Saved>, saved: SavedFields): void {
  for (const [name, value] of Object.entries(saved)) {
    const current = live[name];
    if (ArrayBuffer.isView(current) && ArrayBuffer.isView(value) && current.length === value.length) current.set(value);
    else live[name] = copyOf(value);
  }
}
