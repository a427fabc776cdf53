/** The header of a miniSEED 3 record (FDSN miniSEED 3 specification, "Record definition"). */

import { fromOrdinalDate } from "../../../core/calendar.ts";
import { fromLatin1 } from "../../../core/text.ts";
import { crc32c } from "../../checksums.ts";
import { idFromLabel } from "../ids.ts";
import { viewOf } from "../reader.ts";
import { isSteim } from "./encodings.ts";
import { isTimeOfDay, type RecordHeader } from "./record.ts";

const SIGNATURE = [0x4d, 0x53, 3];
const HEADER_BYTES = 40;
const FIELD = {
  nanosecond: 4,
  year: 8,
  day: 10,
  hour: 12,
  minute: 13,
  second: 14,
  encoding: 15,
  rate: 16,
  count: 24,
  checksum: 28,
  idLength: 33,
  extraLength: 34,
  dataLength: 36,
} as const;

export function readVersion3Header(bytes: Uint8Array, at: number): RecordHeader | undefined {
  if (at + HEADER_BYTES > bytes.length || SIGNATURE.some((byte, index) => bytes[at + index] !== byte)) return undefined;
  const record = bytes.subarray(at);
  const [hour, minute, second] = [record[FIELD.hour], record[FIELD.minute], record[FIELD.second]];
  if (!isTimeOfDay(hour, minute, second)) return undefined;

  const view = viewOf(record);
  const [year, day] = [view.getUint16(FIELD.year, true), view.getUint16(FIELD.day, true)];
  const microsecond = Math.round(view.getUint32(FIELD.nanosecond, true) / 1000);
  const idEnd = HEADER_BYTES + record[FIELD.idLength];
  const dataOffset = idEnd + view.getUint16(FIELD.extraLength, true);
  const length = dataOffset + view.getUint32(FIELD.dataLength, true);
  const rate = view.getFloat64(FIELD.rate, true);
  return {
    length,
    id: idFromLabel(fromLatin1(record.subarray(HEADER_BYTES, idEnd))),
    start: fromOrdinalDate({ year, day, hour, minute, second, microsecond }),
    // A negative rate is a period.
    sampleRate: rate < 0 ? -1 / rate : rate,
    count: view.getUint32(FIELD.count, true),
    encoding: record[FIELD.encoding],
    littleEndian: !isSteim(record[FIELD.encoding]),
    dataOffset,
    isIntact: () => checksumOf(record.subarray(0, length)) === view.getInt32(FIELD.checksum, true),
  };
}

/** CRC-32C, with the checksum's own field taken as zero. */
function checksumOf(record: Uint8Array): number {
  const parts = [record.subarray(0, FIELD.checksum), new Uint8Array(4), record.subarray(FIELD.checksum + 4)];
  return parts.reduce((crc, part) => crc32c(part, crc), 0);
}
