/** The records of an Anza tape, as drivers/anza/layout.mac lays them out. */
import { fromOrdinalDate } from "../../core/calendar.ts";
import { fromLatin1 } from "../../core/text.ts";
import { type Instant, MICROSECOND, type Nanoseconds } from "../../core/time.ts";
import { wordAt } from "../words.ts";

export const VERSION = 1;

/** Byte offsets. Every record starts with the first four. */
const AT = {
  version: 4,
  kind: 5,
  board: 6,
  slots: 0o10,
  rowWords: 0o12,
  stations: 0o14,
  rate: 0o16,
  text: 0o20,
  sequence: 0o10,
  year: 0o14,
  flags: 0o16,
  latency: 0o22,
  stamp: 0o24,
} as const;

export const SAMPLES_AT = 0o34;
const NAME = "ANZA";
const KIND = { label: 1, buffer: 2 } as const;

/** What the recorder found wrong with a buffer. */
export const FLAGS = {
  followsLoss: 0o1,
  overrun: 0o2,
  noMemory: 0o4,
  noSwap: 0o10,
  noTime: 0o20,
  stampJumps: 0o40,
  stringDisagrees: 0o100,
} as const;

export const COMPONENTS = 3;
const MOST_STATIONS = 16;
const LONGEST_ROW = 256;
/** The KWV11 counts at 100 kHz, and the recorder stores its highest count for an overflow. */
const LATENCY_UNIT = 10 * MICROSECOND;
export const LONGEST_LATENCY = 0o177777 * LATENCY_UNIT;
/** What bits 12 to 15 of the stamp's last word say that the clock's error may reach, in milliseconds. */
const CLOCK_ERRORS = [1, 5, 50, 500];

export interface ChannelLabel {
  readonly station: number;
  readonly component: number;
  readonly id: string;
  /** The original value is count x scale + offset, and its time is `shift` microseconds before its slot's. */
  readonly offset: number;
  readonly scale: number;
  readonly shift: number;
}

export interface Label {
  readonly kind: "label";
  readonly board: number;
  readonly slots: number;
  readonly rowWords: number;
  readonly stations: number;
  readonly rate: number;
  readonly channels: readonly ChannelLabel[];
}

export interface BufferHeader {
  readonly kind: "buffer";
  readonly board: number;
  readonly sequence: number;
  readonly flags: number;
  /** Of the first board's last swap. */
  readonly latency: Nanoseconds;
  /** The time of its first slot, if its stamp is a time. */
  readonly start: Instant | undefined;
  /** In milliseconds: 0 when the receiver claims to be within one. */
  readonly clockError: number;
}

export function isAnzaRecord(bytes: Uint8Array): boolean {
  return bytes.length >= AT.text && fromLatin1(bytes.subarray(0, NAME.length)) === NAME;
}

export function versionOf(bytes: Uint8Array): number {
  return bytes[AT.version];
}

/** Undefined for a record that makes no sense. */
export function parseRecord(bytes: Uint8Array): Label | BufferHeader | undefined {
  if (!isAnzaRecord(bytes) || versionOf(bytes) !== VERSION) return undefined;
  if (bytes[AT.kind] === KIND.label) return parseLabel(bytes);
  return bytes[AT.kind] === KIND.buffer && bytes.length >= SAMPLES_AT ? parseBuffer(bytes) : undefined;
}

/** A label as the recorder is given it. The recorder fills in the buffers' shape, which it learns from the driver. */
export function blankLabel(board: number, rate: number, channels: readonly ChannelLabel[]): Uint8Array {
  const text = channels.map(channelLine).join("");
  const bytes = new Uint8Array(AT.text + text.length + (text.length & 1));
  const ascii = (letters: string): number[] => [...letters].map((letter) => letter.charCodeAt(0));
  bytes.set([...ascii(NAME), VERSION, KIND.label, board]);
  bytes.set([rate, rate >> 8, ...ascii(text)], AT.rate);
  return bytes;
}

/** Ids are percent-encoded, so that a line is always ASCII, with six fields. */
function channelLine({ station, component, id, offset, scale, shift }: ChannelLabel): string {
  const wellFormed = id.replace(/\p{Surrogate}/gu, "?");
  return `${[station, component, encodeURIComponent(wellFormed), offset, scale, shift].join(" ")}\n`;
}

function parseLabel(bytes: Uint8Array): Label | undefined {
  const [board, slots, rowWords, stations, rate] = [AT.board, AT.slots, AT.rowWords, AT.stations, AT.rate].map((at) =>
    wordAt(bytes, at),
  );
  if (slots === 0 || slots > rowWords || rowWords > LONGEST_ROW || stations > MOST_STATIONS || rate === 0) return;
  const lines = fromLatin1(bytes.subarray(AT.text)).split("\n").slice(0, -1);
  if (lines.length > stations * COMPONENTS) return undefined;
  const channels = lines.flatMap((line) => parseChannel(line, stations) ?? []);
  if (channels.length < lines.length) return undefined;
  return { kind: "label", board, slots, rowWords, stations, rate, channels };
}

/** A shift is a fraction of a slot. This leaves room for any rate. */
const GREATEST_SHIFT = 1_000_000;

function parseChannel(line: string, stations: number): ChannelLabel | undefined {
  const fields = /^(\d+) ([0-2]) (\S+) (\S+) (\S+) (\S+)$/.exec(line);
  if (!fields) return undefined;
  const [station, component, , offset, scale, shift] = fields.slice(1).map(Number);
  if (station >= stations || !Number.isFinite(offset + scale) || !(Math.abs(shift) <= GREATEST_SHIFT)) return undefined;
  try {
    return { station, component, id: decodeURIComponent(fields[3]), offset, scale, shift };
  } catch {
    return undefined;
  }
}

function parseBuffer(bytes: Uint8Array): BufferHeader {
  const accuracy = wordAt(bytes, AT.stamp + 6) >> 12;
  return {
    kind: "buffer",
    board: wordAt(bytes, AT.board),
    sequence: wordAt(bytes, AT.sequence) + 0x10000 * wordAt(bytes, AT.sequence + 2),
    flags: wordAt(bytes, AT.flags),
    latency: wordAt(bytes, AT.latency) * LATENCY_UNIT,
    start: parseStamp(bytes),
    clockError: accuracy === 0 ? 0 : CLOCK_ERRORS[31 - Math.clz32(accuracy)],
  };
}

/** The years that an `Instant` holds exactly. */
const YEARS = { first: 1685, last: 2254 };

/** Three words of BCD, which read as DDDHHMMSSmmm in hexadecimal. */
function parseStamp(bytes: Uint8Array): Instant | undefined {
  let digits = "";
  for (let word = 0; word < 3; word++) {
    digits += wordAt(bytes, AT.stamp + 2 * word)
      .toString(16)
      .padStart(4, "0");
  }
  const fields = /^(\d{3})(\d\d)(\d\d)(\d\d)(\d{3})$/.exec(digits);
  if (!fields) return undefined;
  const [day, hour, minute, second, millisecond] = fields.slice(1).map(Number);
  const year = wordAt(bytes, AT.year);
  const isTime = day >= 1 && day <= 366 && hour < 24 && minute < 60 && second < 60;
  if (!isTime || year < YEARS.first || year > YEARS.last) return undefined;
  return fromOrdinalDate({ year, day, hour, minute, second, microsecond: 1000 * millisecond });
}
