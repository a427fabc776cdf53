/**
 * The records that SeedLink offers, newest over oldest, in a store of fixed size. They are numbered twice: by a serial
 * number that never repeats, and by their station's own 24-bit sequence number. Both outlast a restart.
 */
import { type ByteStore, readBytes } from "../../core/storage.ts";
import { fromLatin1, toLatin1 } from "../../core/text.ts";
import type { Instant } from "../../core/time.ts";
import { crc32c } from "../../formats/checksums.ts";
import { joinCodes, splitId } from "../../formats/waveforms/ids.ts";
import { RECORD_BYTES } from "../../formats/waveforms/miniseed/encode-record.ts";
import { CODE_FIELDS, FIELD } from "../../formats/waveforms/miniseed/layout.ts";
import { viewOf } from "../../formats/waveforms/reader.ts";
import type { PackedRecord } from "../record-packer.ts";

export const SEQUENCE_NUMBERS = 2 ** 24;

/** A slot is a record, followed by these. */
const AT = { serial: 512, start: 520, end: 528, sequence: 536, checksum: 540 } as const;
const SLOT_BYTES = 544;
const LABEL_BYTES = 64;
const SLOTS_READ_AT_ONCE = 128;

export interface Station {
  readonly network: string;
  readonly code: string;
  readonly streams: Stream[];
  nextSequence: number;
}

export interface Stream {
  readonly station: Station;
  readonly location: string;
  readonly channel: string;
  /** When the sample after its last record is due. */
  end: Instant;
}

/** What is known of a record without reading it. */
export interface Entry {
  readonly serial: number;
  readonly stream: Stream;
  readonly sequence: number;
  readonly start: Instant;
  readonly end: Instant;
}

export class Ring {
  /** The serial number of the next record. */
  next = 0;
  /** No record that starts before this is still to come. */
  completeUntil: Instant = -Infinity;
  readonly stations: Station[] = [];
  readonly streams: Stream[] = [];
  private readonly streamNumbers = new Map<string, number>();
  private readonly slots: number;
  /** By slot. Streams count from 1 here, so that 0 is a slot with no record. */
  private readonly index: { stream: Int32Array; sequence: Int32Array; start: Float64Array; end: Float64Array };
  private readonly slot = new Uint8Array(SLOT_BYTES);
  private readonly lastRead = { first: 0, count: 0, bytes: new Uint8Array(SLOTS_READ_AT_ONCE * SLOT_BYTES) };

  /** Takes the whole store. One that holds anything else is started afresh, since the disk loop can fill it again. */
  constructor(private readonly store: ByteStore) {
    const slots = Math.floor((store.length - LABEL_BYTES) / SLOT_BYTES);
    this.slots = slots;
    this.index = {
      stream: new Int32Array(slots),
      sequence: new Int32Array(slots),
      start: new Float64Array(slots),
      end: new Float64Array(slots),
    };
    const label = `SeedLink ring, version 1, ${slots} records`.padEnd(LABEL_BYTES);
    if (fromLatin1(readBytes(store, 0, LABEL_BYTES)) === label) this.recover();
    else store.write(0, toLatin1(label));
  }

  /** The serial number of the oldest record. */
  get oldest(): number {
    return Math.max(0, this.next - this.slots);
  }

  /** Makes the stream known, if it is not, ahead of its first record. */
  streamNamed(id: string): Stream {
    return this.streams[this.streamNumber(id) - 1];
  }

  add({ id, start, end, bytes }: PackedRecord): void {
    const number = this.streamNumber(id);
    const sequence = this.streams[number - 1].station.nextSequence;
    const view = viewOf(this.slot);
    this.slot.set(bytes);
    view.setFloat64(AT.serial, this.next);
    view.setFloat64(AT.start, start);
    view.setFloat64(AT.end, end);
    view.setInt32(AT.sequence, sequence);
    view.setInt32(AT.checksum, crc32c(this.slot.subarray(0, AT.checksum)));
    this.store.write(this.offsetOf(this.next), this.slot);
    this.enter(this.next % this.slots, number, view);
    this.countIn(this.next++);
  }

  /** Undefined if the record is gone, or was torn by a crash. */
  entry(serial: number): Entry | undefined {
    const { index } = this;
    const slot = serial % this.slots;
    if (serial < this.oldest || serial >= this.next || index.stream[slot] === 0) return undefined;
    const stream = this.streams[index.stream[slot] - 1];
    return { serial, stream, sequence: index.sequence[slot], start: index.start[slot], end: index.end[slot] };
  }

  /** The newest of a station's records that has this sequence number. */
  find(station: Station, sequence: number): number | undefined {
    for (let serial = this.next - 1, oldest = this.oldest; serial >= oldest; serial--) {
      const slot = serial % this.slots;
      if (this.index.sequence[slot] === sequence && this.entry(serial)?.stream.station === station) return serial;
    }
    return undefined;
  }

  /** Good until the next call. */
  record(serial: number): Uint8Array {
    const { lastRead } = this;
    if (serial < lastRead.first || serial >= lastRead.first + lastRead.count) {
      lastRead.first = serial;
      lastRead.count = Math.min(SLOTS_READ_AT_ONCE, this.next - serial, this.slots - (serial % this.slots));
      this.store.read(this.offsetOf(serial), lastRead.bytes.subarray(0, lastRead.count * SLOT_BYTES));
    }
    const at = (serial - lastRead.first) * SLOT_BYTES;
    return lastRead.bytes.subarray(at, at + RECORD_BYTES);
  }

  private offsetOf(serial: number): number {
    return LABEL_BYTES + (serial % this.slots) * SLOT_BYTES;
  }

  private recover(): void {
    const serials = new Float64Array(this.slots).fill(-1);
    const { bytes } = this.lastRead;
    for (let slot = 0; slot < this.slots; slot++) {
      const at = (slot % SLOTS_READ_AT_ONCE) * SLOT_BYTES;
      if (at === 0) this.store.read(this.offsetOf(slot), bytes);
      if (bytes[at + FIELD.quality] === 0) continue;
      const view = viewOf(bytes.subarray(at, at + SLOT_BYTES));
      if (view.getInt32(AT.checksum) !== crc32c(bytes.subarray(at, at + AT.checksum))) continue;
      const codes = CODE_FIELDS.map(({ offset, width }) =>
        fromLatin1(bytes.subarray(at + offset, at + offset + width)),
      );
      this.enter(slot, this.streamNumber(joinCodes(codes)), view);
      serials[slot] = view.getFloat64(AT.serial);
      this.next = Math.max(this.next, serials[slot] + 1);
    }
    for (let serial = this.oldest; serial < this.next; serial++) {
      if (serials[serial % this.slots] === serial) this.countIn(serial);
      else this.index.stream[serial % this.slots] = 0;
    }
  }

  private enter(slot: number, streamNumber: number, stored: DataView): void {
    this.index.stream[slot] = streamNumber;
    this.index.sequence[slot] = stored.getInt32(AT.sequence);
    this.index.start[slot] = stored.getFloat64(AT.start);
    this.index.end[slot] = stored.getFloat64(AT.end);
  }

  private countIn(serial: number): void {
    const slot = serial % this.slots;
    const stream = this.streams[this.index.stream[slot] - 1];
    stream.end = this.index.end[slot];
    stream.station.nextSequence = (this.index.sequence[slot] + 1) % SEQUENCE_NUMBERS;
  }

  private streamNumber(id: string): number {
    const known = this.streamNumbers.get(id);
    if (known !== undefined) return known;
    const [network, code, location, channel] = splitId(id);
    let station = this.stations.find((other) => other.network === network && other.code === code);
    if (!station) {
      // Clients take a station whose numbers are all 0 for one with no data.
      station = { network, code, streams: [], nextSequence: 1 };
      this.stations.push(station);
    }
    const stream = { station, location, channel, end: -Infinity };
    station.streams.push(stream);
    this.streamNumbers.set(id, this.streams.push(stream));
    return this.streams.length;
  }
}
