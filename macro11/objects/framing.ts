/** The two ways in which binary records lie in a file: RT-11's checksummed blocks, and RSX's counted records. */
import { InputError } from "../../core/errors.ts";
import { wordAt } from "../../formats/words.ts";

export type Framing = "rt11" | "rsx";

/** RT-11's framing is also that of the paper-tape absolute loader: 1, 0, a count, the data, and a checksum. */
const HEADER_BYTES = 4;
const BLOCK_BYTES = 512;
const END_OF_BLOCK = 0o177777;

export function damaged(file: string, what: string): InputError {
  return new InputError(`the file is damaged: ${what}; copy it again, as binary`, { file });
}

function sum(bytes: Uint8Array, start: number, end: number): number {
  let total = 0;
  for (let at = start; at < end; at++) total += bytes[at];
  return total & 0o377;
}

export function frameBlocks(records: readonly (readonly number[])[]): Uint8Array {
  const bytes = new Uint8Array(records.reduce((size, record) => size + HEADER_BYTES + record.length + 1, 0));
  let at = 0;
  for (const record of records) {
    const count = HEADER_BYTES + record.length;
    bytes.set([1, 0, count, count >> 8], at);
    bytes.set(record, at + HEADER_BYTES);
    bytes[at + count] = -sum(bytes, at, at + count);
    at += count + 1;
  }
  return bytes;
}

export function startsWithBlock(bytes: Uint8Array): boolean {
  const start = bytes.findIndex((byte) => byte !== 0);
  return start >= 0 && wordAt(bytes, start) === 1 && wordAt(bytes, start + 2) > HEADER_BYTES;
}

/** The records from `start` on. They are read as they are asked for, since a library has other things after them. */
export function readRecords(bytes: Uint8Array, framing: Framing, file: string, start = 0): Generator<Uint8Array, void> {
  return framing === "rt11" ? readBlocks(bytes, file, start) : readCounted(bytes, file, start);
}

function* readBlocks(bytes: Uint8Array, file: string, start: number): Generator<Uint8Array, void> {
  for (let at = start; at < bytes.length; at++) {
    if (bytes[at] === 0) continue;
    const end = at + wordAt(bytes, at + 2);
    if (wordAt(bytes, at) !== 1 || end < at + HEADER_BYTES) throw damaged(file, `no block starts at byte ${at}`);
    if (end >= bytes.length) throw damaged(file, `it ends inside the block at byte ${at}`);
    if (sum(bytes, at, end + 1) !== 0) throw damaged(file, `the block at byte ${at} has a wrong checksum`);
    yield bytes.subarray(at + HEADER_BYTES, end);
    at = end;
  }
}

function* readCounted(bytes: Uint8Array, file: string, start: number): Generator<Uint8Array, void> {
  for (let at = start; at < bytes.length; ) {
    const count = wordAt(bytes, at);
    if (count === END_OF_BLOCK) {
      at += BLOCK_BYTES - (at % BLOCK_BYTES);
      continue;
    }
    if (at + 2 + count > bytes.length) throw damaged(file, `it ends inside the record at byte ${at}`);
    if (count > 0) yield bytes.subarray(at + 2, at + 2 + count);
    at += 2 + count + (count % 2);
  }
}
