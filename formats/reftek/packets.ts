/** REF TEK's recording packets: 1,024 bytes, with a header in BCD. Data (DT) and event (EH, ET) packets are read. */
import { fromOrdinalDate, toOrdinalDate } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { fromLatin1, toLatin1 } from "../../core/text.ts";
import type { Instant } from "../../core/time.ts";
import { decodeSteim, encodeSteim, steimLastSample } from "../waveforms/miniseed/steim.ts";
import { viewOf } from "../waveforms/reader.ts";

export const PACKET_BYTES = 1024;

const TYPES = ["DT", "EH", "ET", "AD", "CD", "DS", "FD", "OM", "SC", "SH"];
const TYPE_WORDS = new Set(TYPES.map((type) => (type.charCodeAt(0) << 8) | type.charCodeAt(1)));

type Field = readonly [offset: number, width: number];

const FIELD = {
  type: [0, 2],
  year: [3, 1],
  unit: [4, 2],
  time: [6, 6],
  byteCount: [12, 2],
  sequence: [14, 2],
  stream: [18, 1],
  channel: [19, 1],
  sampleCount: [20, 2],
  stationEnd: [59, 1],
  station: [60, 4],
  rate: [88, 4],
  channelCodes: [464, 64],
} as const;

const FORMAT_AT = 23;
const FORMAT = { int16: 0x16, int32: 0x32, steim1: 0xc0, steim2: 0xc2 } as const;
const INTEGERS_AT = 24;
const FRAMES_AT = 64;
/** Years have two digits, and those below this are in the 2000s. */
const CENTURY_TURNS = 50;

export interface DataPacket {
  readonly kind: "data";
  /** Four hexadecimal digits. */
  readonly unit: string;
  /** From 0, as are channels. */
  readonly stream: number;
  readonly channel: number;
  /** Of the first sample, to the millisecond. */
  readonly time: Instant;
  readonly samples: Int32Array;
}

/** An event's header or trailer, which says what its data packets leave out. */
export interface EventPacket {
  readonly kind: "event";
  readonly stream: number;
  /** These may be blank. */
  readonly station: string;
  readonly channelCodes: readonly string[];
  /** NaN if it is unreadable. */
  readonly rate: number;
}

/** The others hold state of health, or parameters. */
export type Packet = DataPacket | EventPacket | { readonly kind: "other" };

/** Reads the packet that `bytes` begins with. Undefined if there is none, or it is damaged. */
export function decodePacket(bytes: Uint8Array): Packet | undefined {
  if (bytes.length < PACKET_BYTES || !TYPE_WORDS.has((bytes[0] << 8) | bytes[1])) return undefined;
  const time = timeOf(bytes);
  if (time === undefined) return undefined;
  const type = textAt(bytes, FIELD.type);
  if (type === "EH" || type === "ET") return eventOf(bytes);
  if (type !== "DT") return { kind: "other" };
  const digits = [FIELD.stream, FIELD.channel, FIELD.sampleCount].map((field) => digitsAt(bytes, field));
  if (!/^\d+$/.test(digits.join(""))) return undefined;
  const [stream, channel, count] = digits.map(Number);
  const samples = samplesOf(bytes.subarray(0, PACKET_BYTES), count);
  return samples && { kind: "data", unit: digitsAt(bytes, FIELD.unit).toUpperCase(), stream, channel, time, samples };
}

/** Packs as many of the samples as fit, in Steim 2, and says how many that was. */
export function encodeDataPacket(
  packet: Omit<DataPacket, "kind">,
  sequence: number,
): { bytes: Uint8Array; count: number } {
  const bytes = new Uint8Array(PACKET_BYTES);
  const count = encodeSteim(2, packet.samples, bytes.subarray(FRAMES_AT));
  const { year, day, hour, minute, second, microsecond } = toOrdinalDate(1000 * Math.round(packet.time / 1000));
  bytes.set(toLatin1("DT"));
  bytes[FORMAT_AT] = FORMAT.steim2;
  viewOf(bytes).setUint16(FIELD.unit[0], Number.parseInt(packet.unit, 16));
  putDecimal(bytes, FIELD.year, year);
  putDecimal(bytes, FIELD.time, 1e9 * day + 1e7 * hour + 1e5 * minute + 1e3 * second + microsecond / 1000);
  putDecimal(bytes, FIELD.byteCount, PACKET_BYTES);
  putDecimal(bytes, FIELD.sequence, sequence);
  putDecimal(bytes, FIELD.stream, packet.stream);
  putDecimal(bytes, FIELD.channel, packet.channel);
  putDecimal(bytes, FIELD.sampleCount, count);
  return { bytes, count };
}

/** Finds packets in a stream that may start anywhere and lose bytes: it slides along until a packet makes sense. */
export class PacketFramer {
  /** Bytes that belonged to no sound packet. */
  skipped = 0;
  private held = new Uint8Array(0);

  push(more: Uint8Array): Packet[] {
    let bytes = more;
    if (this.held.length > 0) {
      bytes = new Uint8Array(this.held.length + more.length);
      bytes.set(this.held);
      bytes.set(more, this.held.length);
    }
    const packets: Packet[] = [];
    let at = 0;
    while (at + PACKET_BYTES <= bytes.length) {
      const packet = decodePacket(bytes.subarray(at));
      if (packet) packets.push(packet);
      else this.skipped++;
      at += packet ? PACKET_BYTES : 1;
    }
    this.held = new Uint8Array(bytes.subarray(at));
    return packets;
  }

  /** For when the stream has ended: what is left is no whole packet. */
  flush(): void {
    this.skipped += this.held.length;
    this.held = new Uint8Array(0);
  }
}

function timeOf(bytes: Uint8Array): Instant | undefined {
  const digits = digitsAt(bytes, FIELD.year) + digitsAt(bytes, FIELD.time);
  const fields = /^(\d\d)(\d{3})(\d\d)(\d\d)(\d\d)(\d{3})$/.exec(digits);
  if (!fields) return undefined;
  const [, year, day, hour, minute, second, millisecond] = fields.map(Number);
  if (day < 1 || day > 366 || hour > 23 || minute > 59 || second > 60) return undefined;
  const century = year < CENTURY_TURNS ? 2000 : 1900;
  return fromOrdinalDate({ year: century + year, day, hour, minute, second, microsecond: 1000 * millisecond });
}

function eventOf(bytes: Uint8Array): EventPacket {
  const [at, width] = FIELD.channelCodes;
  return {
    kind: "event",
    stream: Number(digitsAt(bytes, FIELD.stream)),
    station: textAt(bytes, FIELD.station) + textAt(bytes, FIELD.stationEnd),
    channelCodes: Array.from({ length: width / 4 }, (_, channel) => textAt(bytes, [at + 4 * channel, 4])),
    rate: Number.parseFloat(textAt(bytes, FIELD.rate)),
  };
}

function samplesOf(bytes: Uint8Array, count: number): Int32Array | undefined {
  const format = bytes[FORMAT_AT];
  if (format === FORMAT.steim1) return unpacked(1, bytes, count);
  if (format === FORMAT.steim2) return unpacked(2, bytes, count);
  if (format !== FORMAT.int16 && format !== FORMAT.int32) return undefined;
  const width = format === FORMAT.int16 ? 2 : 4;
  if (INTEGERS_AT + width * count > PACKET_BYTES) return undefined;
  const view = viewOf(bytes.subarray(INTEGERS_AT));
  return new Int32Array(count).map((_, i) => (width === 2 ? view.getInt16(2 * i) : view.getInt32(4 * i)));
}

function unpacked(level: 1 | 2, bytes: Uint8Array, count: number): Int32Array | undefined {
  const frames = bytes.subarray(FRAMES_AT);
  try {
    const samples = decodeSteim(level, frames, count);
    return count === 0 || samples[count - 1] === steimLastSample(frames) ? samples : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** BCD reads as decimal when it is written in hexadecimal. */
function digitsAt(bytes: Uint8Array, [offset, width]: Field): string {
  const hex = "0123456789abcdef";
  let digits = "";
  for (let at = offset; at < offset + width; at++) digits += hex[bytes[at] >> 4] + hex[bytes[at] & 0xf];
  return digits;
}

function textAt(bytes: Uint8Array, [offset, width]: Field): string {
  const text = fromLatin1(bytes.subarray(offset, offset + width));
  return text.replaceAll("\0", "").trim();
}

/** Keeps as many of the low digits as there is room for. */
function putDecimal(bytes: Uint8Array, [offset, width]: Field, value: number): void {
  for (let i = width - 1, rest = value; i >= 0; i--, rest = Math.floor(rest / 100)) {
    bytes[offset + i] = (Math.floor((rest % 100) / 10) << 4) | (rest % 10);
  }
}
