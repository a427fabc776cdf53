/** Registers are described once. The same table drives the board, the debugger, traces and the reference docs. */

export const LOW_BYTE = 0o000377;
export const HIGH_BYTE = 0o177400;
export const WHOLE_WORD = 0o177777;

/**
 * What a program can do with a field. One that is "clear-only" is set by the hardware and cleared by writing 0.
 * Nothing drives a "floating" one, so what it reads as is up to the bus.
 */
export type Access = "read-write" | "read-only" | "write-only" | "clear-only" | "floating";

export interface Field {
  readonly mask: number;
  readonly access: Access;
  readonly meaning: string;
}

export interface RegisterLayout<Name extends string = string> {
  readonly name: string;
  /** In bytes from the board's address. */
  readonly offset: number;
  readonly title: string;
  readonly fields: Readonly<Record<Name, Field>>;
  /** Each field's mask, for the board's own code: `const { GO, DONE } = CSR.masks`. */
  readonly masks: Readonly<Record<Name, number>>;
  /** All the bits of each kind. */
  readonly bits: Readonly<Record<Access, number>>;
}

export type FieldRow = readonly [mask: number, access: Access, meaning: string];

export function register<Name extends string = never>(
  name: string,
  offset: number,
  title: string,
  rows = {} as Record<Name, FieldRow>,
): RegisterLayout<Name> {
  const fields = {} as Record<Name, Field>;
  const masks = {} as Record<Name, number>;
  const bits = { "read-write": 0, "read-only": 0, "write-only": 0, "clear-only": 0, floating: 0 };
  for (const [field, [mask, access, meaning]] of Object.entries(rows) as [Name, FieldRow][]) {
    fields[field] = { mask, access, meaning };
    masks[field] = mask;
    bits[access] |= mask;
  }
  return { name, offset, title, fields, masks, bits };
}

/** The number that the bits of `mask` hold in `word`. */
export function extract(word: number, mask: number): number {
  return (word & mask) >>> lowestBit(mask);
}

/** `value` moved into the bits of `mask`. */
export function place(value: number, mask: number): number {
  return (value << lowestBit(mask)) & mask;
}

/** `word` with the bits of `mask` taken from `value`. */
export function merge(word: number, value: number, mask: number): number {
  return (word & ~mask) | (value & mask);
}

export function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

/** The contents of a register, with the verbs that a manual uses. */
export class Word {
  value = 0;

  /** Whether any bit of `mask` is set. */
  has(mask: number): boolean {
    return (this.value & mask) !== 0;
  }

  hasAll(mask: number): boolean {
    return (this.value & mask) === mask;
  }

  set(mask: number): void {
    this.value |= mask;
  }

  clear(mask: number): void {
    this.value &= ~mask;
  }

  assign(mask: number, on: boolean): void {
    this.value = merge(this.value, on ? mask : 0, mask);
  }

  field(mask: number): number {
    return extract(this.value, mask);
  }

  setField(mask: number, value: number): void {
    this.value = merge(this.value, place(value, mask), mask);
  }

  /** Takes a program's write, as far as the layout lets a program change anything. */
  accept(layout: RegisterLayout, value: number, lanes: number): void {
    this.value = merge(this.value, value, lanes & layout.bits["read-write"]);
    this.clear(~value & lanes & layout.bits["clear-only"]);
  }
}
