/** Source text out of a file, however that file was saved. */
import { InputError } from "../../core/errors.ts";
import { type FileSource, readRequired } from "../../core/files.ts";
import { grouped, parityOf } from "../../core/numbers.ts";
import { decodeText, utf16Order } from "../../core/text.ts";
import { splitRecords } from "../../formats/records.ts";
import { MAX_FILE_BYTES, MAX_FILE_LINES } from "../limits.ts";

const PARITY_BIT = 0o200;
const LINE_FEED = 0o12;
const CARRIAGE_RETURN = 0o15;

/** Paper tape's leader and rub-outs, and the invisible marks of word processors. */
const FILLERS = /[\0\x7f\ufeff\u200b\u2060]/g;
const ODD_SPACES = /[\u00a0\u2000-\u200a\u202f\u3000]/g;
export const CONTROLS = /[^\P{Cc}\t\n\v\f]/gu;
const FOREIGN_SIGNATURE = /^(%PDF-|.PNG\n|\{\\rtf|PK\p{Cc}{2})/u;

export function readInput(files: FileSource, path: string): Uint8Array {
  const bytes = readRequired(files, path);
  if (bytes.length > MAX_FILE_BYTES) {
    throw new InputError(`the file is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MB; split it`, { file: path });
  }
  return bytes;
}

/** Plain text with LF at each line's end. Anything but text is an `InputError`. */
export function decodeSource(bytes: Uint8Array, file: string): string {
  const plain = utf16Order(bytes) ? bytes : withoutParity(withoutRecordCounts(bytes));
  const text = decodeText(plain).replace(FILLERS, "").replace(ODD_SPACES, " ");
  const controls = text.length - text.replace(CONTROLS, "").length;
  const isMostlyLost = bytes.length > 1024 && text.length < 16;
  if (controls > 1 + text.length / 50 || isMostlyLost || FOREIGN_SIGNATURE.test(text)) {
    throw new InputError("this is not a text file; give MACRO-11 source", { file });
  }
  if (!/\S/.test(text)) throw new InputError("the file is empty", { file });
  if (text.length > MAX_FILE_LINES && text.split(/[\n\v\f]/, MAX_FILE_LINES + 1).length > MAX_FILE_LINES) {
    throw new InputError(`the file is over the limit of ${grouped(MAX_FILE_LINES)} lines; split it`, { file });
  }
  return text;
}

/** RSX keeps text as counted records, with no line ends. */
function withoutRecordCounts(bytes: Uint8Array): Uint8Array {
  const records = bytes[1] === 0 ? splitRecords(bytes) : undefined;
  if (!records || records.some((record) => record.length > 0xff)) return bytes;
  const text = new Uint8Array(bytes.length);
  let length = 0;
  for (const record of records) {
    text.set(record, length);
    length += record.length;
    if (record.at(-1) !== LINE_FEED) text[length++] = LINE_FEED;
  }
  return text.subarray(0, length);
}

function isSevenBit(bytes: Uint8Array): boolean {
  let bits = 0;
  for (let at = 0; at < bytes.length; at++) bits |= bytes[at];
  return bits < PARITY_BIT;
}

function withoutParity(bytes: Uint8Array): Uint8Array {
  if (isSevenBit(bytes)) return bytes;
  let marked = 0;
  let odd = 0;
  let characters = 0;
  let hasPlainEnds = false;
  for (const byte of bytes) {
    if (byte === 0) continue;
    characters++;
    if (byte & PARITY_BIT) marked++;
    odd += parityOf(byte);
    hasPlainEnds ||= byte === LINE_FEED || byte === CARRIAGE_RETURN;
  }
  const hasParity = odd === 0 || odd === characters || marked === characters;
  const hasStrayBits = (!hasPlainEnds || marked > characters / 10) && !isUtf8(bytes);
  return hasParity || hasStrayBits ? bytes.map((byte) => byte & ~PARITY_BIT) : bytes;
}

function isUtf8(bytes: Uint8Array): boolean {
  let awaited = 0;
  for (const byte of bytes) {
    const continues = (byte & 0xc0) === 0x80;
    if (continues !== awaited > 0) return false;
    awaited = continues ? awaited - 1 : Math.max(0, Math.clz32(~(byte << 24)) - 1);
  }
  return awaited === 0;
}
