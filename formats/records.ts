/** RSX's variable-length records: a word that counts the bytes, the bytes, and one more if their number is odd. */
import { wordAt } from "./words.ts";

const BLOCK_BYTES = 512;
/** In a file whose records may not cross blocks, this count says that the next one starts the next block. */
const END_OF_BLOCK = 0o177777;

/**
 * The records of a file, or undefined if its counts do not lead to its end.
 * A file copied as whole blocks ends in zeros, which come back as empty records.
 */
export function splitRecords(bytes: Uint8Array): Uint8Array[] | undefined {
  const records: Uint8Array[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    const count = wordAt(bytes, offset);
    if (count === END_OF_BLOCK) {
      offset += BLOCK_BYTES - (offset % BLOCK_BYTES);
      continue;
    }
    if (offset + 2 + count > bytes.length) return undefined;
    records.push(bytes.subarray(offset + 2, offset + 2 + count));
    offset += 2 + count + (count & 1);
  }
  return records;
}

export function joinRecords(records: readonly Uint8Array[]): Uint8Array {
  const storedSize = (record: Uint8Array): number => 2 + record.length + (record.length & 1);
  const bytes = new Uint8Array(records.reduce((size, record) => size + storedSize(record), 0));
  let offset = 0;
  for (const record of records) {
    bytes.set([record.length, record.length >> 8], offset);
    bytes.set(record, offset + 2);
    offset += storedSize(record);
  }
  return bytes;
}

/** Each record followed by `ending`, which is a line feed unless another is given. */
export function recordsAsLines(records: readonly Uint8Array[], ending: readonly number[] = [0o12]): Uint8Array {
  const bytes = new Uint8Array(records.reduce((size, record) => size + record.length + ending.length, 0));
  let offset = 0;
  for (const record of records) {
    bytes.set(record, offset);
    bytes.set(ending, offset + record.length);
    offset += record.length + ending.length;
  }
  return bytes;
}
