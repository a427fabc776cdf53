/** Walks a file of miniSEED 2 or 3, or a full SEED volume. A damaged record becomes a gap, and is reported. */
import { InputError } from "../../../core/errors.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import { listed } from "../ids.ts";
import { allFinite, checkTiming, MOST_RUNS, piecesOf, type Reading, tooManyRuns } from "../reader.ts";
import { rereadFrom } from "../reread.ts";
import type { PackedTrace } from "../trace.ts";
import { decodeSamples, isSteim } from "./encodings.ts";
import { ENCODING, FIXED_HEADER_BYTES } from "./layout.ts";
import type { RecordHeader } from "./record.ts";
import { steimLastSample } from "./steim.ts";
import { type RecordFile, StoredRecord } from "./stored-record.ts";
import { isControlRecord, readVersion2Header } from "./version-2.ts";
import { readVersion3Header } from "./version-3.ts";

/** Blank records or a SeedLink packet's own header may come before the first record. */
const LONGEST_LEAD = 8192;

function headerAt(bytes: Uint8Array, at: number): RecordHeader | undefined {
  return readVersion3Header(bytes, at) ?? readVersion2Header(bytes, at);
}

export function isMiniSeed(bytes: Uint8Array): boolean {
  const isVolume = isControlRecord(bytes, 0) && String.fromCharCode(bytes[6], bytes[8]) === "V0";
  for (let at = 0; at <= LONGEST_LEAD && at < bytes.length && !isVolume; at += 8) {
    if (headerAt(bytes, at)) return true;
  }
  return isVolume;
}

/** What the walk met besides samples. */
interface Oddities {
  readonly textChannels: Set<string>;
  readonly damaged: { count: number; first?: string };
  strayBytes: number;
  suspectRecords: number;
  /** Pieces beyond one for each record. */
  splits: number;
}

export function readMiniSeed(bytes: Uint8Array, reading: Reading): PackedTrace[] {
  const pieces: PackedTrace[] = [];
  const file: RecordFile = { name: reading.file, read: reading.reread ?? rereadFrom(bytes), ids: new Map() };
  const odd: Oddities = { textChannels: new Set(), damaged: { count: 0 }, strayBytes: 0, suspectRecords: 0, splits: 0 };
  for (let at = 0; at < bytes.length; ) {
    const header = headerAt(bytes, at);
    if (!header) {
      const next = nextHeader(bytes, at);
      if (!isControlRecord(bytes, at) && bytes.subarray(at, next).some((byte) => byte)) odd.strayBytes += next - at;
      at = next;
    } else if (at + header.length > bytes.length) {
      const next = nextHeader(bytes, at + 1);
      if (next < bytes.length) damage(odd, at, "its length runs past the end of the file");
      else if (at === 0) throw new InputError("the file is cut off inside its first record; get it again");
      else reading.note(`the last record is cut off after ${counted(bytes.length - at, "byte")}, and is left out`);
      at = next;
    } else {
      try {
        for (const piece of readRecord(bytes, at, header, odd, file)) pieces.push(piece);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        damage(odd, at, error.message);
      }
      if (odd.splits > MOST_RUNS) throw tooManyRuns();
      at += header.length;
    }
  }
  if (pieces.length === 0 && odd.damaged.count > 0) throw new InputError(`no record can be read: ${odd.damaged.first}`);
  report(odd, reading);
  return pieces;
}

function nextHeader(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && !headerAt(bytes, at)) at++;
  return at;
}

function damage({ damaged }: Oddities, at: number, cause: string): void {
  damaged.count++;
  damaged.first ??= `at byte ${grouped(at)}, ${cause}`;
}

/** Decodes the record once, to find any damage now. After that it stays packed until it is wanted. */
function readRecord(
  bytes: Uint8Array,
  at: number,
  header: RecordHeader,
  odd: Oddities,
  file: RecordFile,
): PackedTrace[] {
  const { id, start, sampleRate, count, littleEndian, encoding = ENCODING.steim1 } = header;
  if (header.isIntact?.() === false) throw new InputError("its checksum is wrong");
  if (count === 0 || sampleRate === 0 || encoding === ENCODING.text) {
    odd.textChannels.add(id);
    return [];
  }
  if (header.dataOffset < FIXED_HEADER_BYTES && !header.isIntact) throw new InputError("its samples lie in its header");
  const data = bytes.subarray(at + header.dataOffset, at + header.length);
  const samples = decodeSamples(encoding, data, count, littleEndian);
  if (isSteim(encoding) && samples[count - 1] !== steimLastSample(data, littleEndian)) {
    if (header.encoding === undefined) throw new InputError("it names no encoding, and is not Steim 1");
    odd.suspectRecords++;
  }
  if (!allFinite(samples)) {
    const parts = piecesOf(id, start, sampleRate, samples);
    odd.splits += parts.length;
    return parts;
  }
  checkTiming({ start, sampleRate, length: count });
  return [new StoredRecord(file, at, header, encoding)];
}

function report({ textChannels, damaged, strayBytes, suspectRecords }: Oddities, { note }: Reading): void {
  if (textChannels.size > 0) note(`left out the log and status records of ${listed(textChannels)}`);
  if (damaged.count > 0) note(`left out ${counted(damaged.count, "unreadable record")}: ${damaged.first}`);
  if (strayBytes > 0) note(`left out ${counted(strayBytes, "byte")} outside any whole record`);
  if (suspectRecords > 0) {
    note(`the Steim check fails in ${counted(suspectRecords, "record")}, so some samples may be wrong`);
  }
}
