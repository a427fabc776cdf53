/** Reads a FASDIG tape in one pass, holding one record at a time, and can go on when more has been written. */
import { InputError } from "../../core/errors.ts";
import type { ByteStore } from "../../core/storage.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { type RecordEntry, TapeImage } from "../media/tape-image.ts";
import { timeOfSample } from "../waveforms/trace.ts";
import {
  type DataRecord,
  type FileHeader,
  isFileHeader,
  parseDataRecord,
  parseFileHeader,
  sampleRateOf,
  VERSION,
  versionOf,
} from "./records.ts";
import { instantNear, timeWordAt } from "./time-word.ts";

/** The TM11 can write no more. */
const LONGEST_RECORD = 0x10000;
/** For a tape with no date on it: the middle of the year in which FASDIG was written. */
export const UNDATED: Instant = Date.UTC(1984, 6, 1) * 1000;

export interface DigitizedEvent {
  /** From 1. */
  readonly pick: number;
  /** In the analog tape's time, if the pick was met in the right hour. */
  readonly start: Instant;
  /** Records that it was to have, and that have been read. */
  readonly wanted: number;
  records: number;
  /** The first record whose time code is not where the pick and the ratio of speeds put it. */
  straysAt?: number;
}

/** One run of the program. */
export interface TapeFile {
  readonly header: FileHeader;
  /** Where its header lies on the tape. */
  readonly offset: number;
  readonly events: DigitizedEvent[];
}

export interface TimedRecord {
  readonly header: FileHeader;
  readonly start: Instant;
  readonly words: Int16Array;
}

export class FasdigReader {
  readonly files: TapeFile[] = [];
  /** Records that were marked bad, or made no sense. */
  unreadable = 0;
  /** Why the rest of the file cannot be read. */
  damage: string | undefined;
  /** It ends in two tape marks. */
  isClosed = false;
  private current: TapeFile | undefined;
  private readonly image: TapeImage;

  /** @param position Just past the last record that has been read, since the marks after it may be written over. */
  constructor(
    tape: ByteStore,
    private readonly name = "the tape",
    private position = 0,
  ) {
    this.image = new TapeImage(tape);
  }

  /** The data records that have been written since the last call. */
  *records(): Generator<TimedRecord, void, undefined> {
    let marks = 0;
    let entry = this.image.entryAfter(this.position);
    for (; entry.kind === "record" || entry.kind === "mark"; entry = this.image.entryAfter(entry.end)) {
      if (entry.kind === "mark") {
        marks++;
        continue;
      }
      // A new file's records must not be taken for the last one's, if its header is lost.
      if (marks > 0) this.current = undefined;
      marks = 0;
      this.position = entry.end;
      const record = this.take(entry);
      if (record) yield record;
    }
    this.isClosed = marks >= 2;
    this.damage = entry.kind === "damage" ? entry.cause : undefined;
  }

  /** Reads to the end, for the sake of `files`. */
  survey(): this {
    const records = this.records();
    while (!records.next().done);
    return this;
  }

  private take(entry: RecordEntry): TimedRecord | undefined {
    const bytes = new Uint8Array(entry.bad || entry.length > LONGEST_RECORD ? 0 : entry.length);
    this.image.read(entry, bytes);
    if (isFileHeader(bytes)) {
      this.startFile(bytes, entry.start);
      return undefined;
    }
    const record = this.current && parseDataRecord(bytes, this.current.header);
    if (this.current && record) return place(record, this.current);
    this.unreadable++;
    return undefined;
  }

  private startFile(bytes: Uint8Array, offset: number): void {
    if (versionOf(bytes) > VERSION) {
      const cause = `this tape has version ${versionOf(bytes)} of the FASDIG layout, from a later release`;
      throw new InputError(`${cause}; upgrade pdp11`, { file: this.name });
    }
    const header = parseFileHeader(bytes);
    this.current = header && { header, offset, events: [] };
    if (this.current) this.files.push(this.current);
    else this.unreadable++;
  }
}

/** Counts a record toward its event, and gives it its time. */
function place({ time, pick, record, records, words }: DataRecord, { header, events }: TapeFile): TimedRecord {
  if (events.at(-1)?.pick !== pick) {
    events.push({ pick, start: instantNear(time, header.sheet.date ?? UNDATED), wanted: records, records: 0 });
  }
  const event = events[events.length - 1];
  event.records++;
  const start = timeOfSample({ start: event.start, sampleRate: sampleRateOf(header) }, (record - 1) * header.intervals);
  const nearby = [-0.5, 0.5].map((seconds) => timeWordAt(start + seconds * MICROSECONDS_PER_SECOND));
  if (!nearby.includes(words[0] & 0o177777)) event.straysAt ??= record;
  return { header, start, words };
}
