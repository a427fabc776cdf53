/**
 * A magnetic tape as a file, in SIMH's format: each record lies between two copies of its 32-bit length, padded to
 * an even size, and a length of zero is a tape mark. E11's variant, which has no padding, is read too.
 */
import { grouped } from "../../core/numbers.ts";
import { type ByteStore, readBytes } from "../../core/storage.ts";

const LABEL_BYTES = 4;
const TAPE_MARK = 0;
const END_OF_MEDIUM = 0xffffffff;
const ERASE_GAP = 0xfffffffe;
/** What is left of an erase gap's label when a record has covered half of it, as seen going forwards and backwards. */
const HALF_GAP = 0xfffeffff;
const HALF_GAP_BACKWARDS = 0xffff0000;
/** Set in the label of a record that was read or written with an error. */
const BAD = 0x80000000;

/** The format's own limit. */
export const LONGEST_RECORD = 0xffffff;

/** `start` and `end` are offsets in the file. */
export interface RecordEntry {
  readonly kind: "record";
  readonly start: number;
  readonly end: number;
  readonly length: number;
  readonly bad: boolean;
}

export type TapeEntry =
  | RecordEntry
  | { readonly kind: "mark"; readonly start: number; readonly end: number }
  | { readonly kind: "nothing" }
  | { readonly kind: "damage"; readonly cause: string };

const NOTHING: TapeEntry = { kind: "nothing" };

/** A position is the offset of a gap between two entries. Writing at one erases all that follows, as on a drive. */
export class TapeImage {
  private readonly label = new Uint8Array(LABEL_BYTES);
  private readonly labelView = new DataView(this.label.buffer);

  constructor(private readonly store: ByteStore) {}

  entryAfter(position: number): TapeEntry {
    for (let start = position; start < this.store.length; ) {
      if (start + LABEL_BYTES > this.store.length) return damage("the file ends inside a record's length", start);
      const label = this.labelAt(start);
      if (label === END_OF_MEDIUM) break;
      if (label === TAPE_MARK) return { kind: "mark", start, end: start + LABEL_BYTES };
      if (label !== ERASE_GAP && label !== HALF_GAP) return this.recordFrom(start, label);
      start += label === ERASE_GAP ? LABEL_BYTES : LABEL_BYTES / 2;
    }
    return NOTHING;
  }

  entryBefore(position: number): TapeEntry {
    for (let end = position; end >= LABEL_BYTES; ) {
      const label = this.labelAt(end - LABEL_BYTES);
      if (label === TAPE_MARK) return { kind: "mark", start: end - LABEL_BYTES, end };
      if (label < HALF_GAP_BACKWARDS) return this.recordUpTo(end, label);
      end -= label === ERASE_GAP ? LABEL_BYTES : LABEL_BYTES / 2;
    }
    return NOTHING;
  }

  /** Fills `into` with a record's bytes, from its byte `from`. */
  read(record: RecordEntry, into: Uint8Array, from = 0): void {
    this.store.read(record.start + LABEL_BYTES + from, into);
  }

  /** Returns the position after it. The record must not be empty. */
  writeRecord(position: number, bytes: Uint8Array, bad = false): number {
    const framed = new Uint8Array(bytes.length + (bytes.length & 1) + 2 * LABEL_BYTES);
    this.labelView.setUint32(0, bytes.length + (bad ? BAD : 0), true);
    framed.set(this.label);
    framed.set(bytes, LABEL_BYTES);
    framed.set(this.label, framed.length - LABEL_BYTES);
    return this.writeLast(position, framed);
  }

  writeMark(position: number): number {
    return this.writeLast(position, new Uint8Array(LABEL_BYTES));
  }

  erase(position: number): void {
    if (position < this.store.length) this.store.truncate(position);
  }

  /** One write for each entry, so that a process that is killed leaves whole entries. */
  private writeLast(position: number, bytes: Uint8Array): number {
    this.erase(position);
    this.store.write(position, bytes);
    return position + bytes.length;
  }

  private recordFrom(start: number, label: number): TapeEntry {
    if (label % BAD > LONGEST_RECORD) return damage("there is no record's length", start);
    const sizes = storedSizes(label);
    const size = sizes.find((size) => this.labelAt(start + size - LABEL_BYTES) === label);
    if (start + (size ?? sizes[0]) > this.store.length) return damage("the file ends inside the record", start);
    return size === undefined ? damage("the two lengths disagree in the record", start) : record(start, size, label);
  }

  private recordUpTo(end: number, label: number): TapeEntry {
    const size = storedSizes(label).find((size) => size <= end && this.labelAt(end - size) === label);
    return size === undefined ? damage("no whole record ends", end) : record(end - size, size, label);
  }

  private labelAt(offset: number): number {
    this.store.read(offset, this.label);
    return this.labelView.getUint32(0, true);
  }
}

/** With its padding, then without. No record can be taken for both. */
function storedSizes(label: number): number[] {
  const size = (label % BAD) + 2 * LABEL_BYTES;
  return size & 1 ? [size + 1, size] : [size];
}

function record(start: number, size: number, label: number): RecordEntry {
  return { kind: "record", start, end: start + size, length: label % BAD, bad: label >= BAD };
}

function damage(cause: string, offset: number): TapeEntry {
  return { kind: "damage", cause: `${cause} at byte ${grouped(offset)}` };
}

/** What a host's tool finds on a tape. Damage is the last item, since nothing after it can be trusted. */
export type TapeItem =
  | { readonly kind: "record"; readonly offset: number; readonly bytes: Uint8Array; readonly bad: boolean }
  | { readonly kind: "mark"; readonly offset: number }
  | { readonly kind: "damage"; readonly offset: number; readonly cause: string };

/** Reads a tape one record at a time, from a position up to the end of what is written. */
export function* readTape(store: ByteStore, from = 0): Generator<TapeItem, void, undefined> {
  const image = new TapeImage(store);
  for (let offset = from; ; ) {
    const entry = image.entryAfter(offset);
    if (entry.kind === "damage") yield { ...entry, offset };
    if (entry.kind === "damage" || entry.kind === "nothing") return;
    if (entry.kind === "mark") yield { kind: "mark", offset };
    else
      yield {
        kind: "record",
        offset,
        bytes: readBytes(store, entry.start + LABEL_BYTES, entry.length),
        bad: entry.bad,
      };
    offset = entry.end;
  }
}

export interface TapeSurvey {
  records: number;
  marks: number;
  badRecords: number;
  /** Some record of odd length has no padding, as E11 writes them. */
  unpadded: boolean;
  damage: string | undefined;
}

/** Counts what is on a tape, reading only the lengths. */
export function surveyTape(store: ByteStore): TapeSurvey {
  const image = new TapeImage(store);
  const survey: TapeSurvey = { records: 0, marks: 0, badRecords: 0, unpadded: false, damage: undefined };
  let entry = image.entryAfter(0);
  for (; entry.kind === "record" || entry.kind === "mark"; entry = image.entryAfter(entry.end)) {
    survey[entry.kind === "mark" ? "marks" : "records"]++;
    if (entry.kind === "record" && entry.bad) survey.badRecords++;
    if ((entry.end - entry.start) & 1) survey.unpadded = true;
  }
  if (entry.kind === "damage") survey.damage = entry.cause;
  return survey;
}
