/** Telling text from data, and moving it between the host's line ends and RT-11's. */
import { extensionOf } from "../../core/files.ts";
import { decodeText, encodeText } from "../../core/text.ts";
import { BLOCK_BYTES } from "./volume.ts";

const [NUL, LF, CR, CONTROL_Z] = [0, 0o12, 0o15, 0o32];

/** Bell, backspace, tab, line feed, vertical tab, form feed, return, Ctrl-Z and escape. */
const CONTROLS_IN_TEXT = new Set([0o7, 0o10, 0o11, LF, 0o13, 0o14, CR, CONTROL_Z, 0o33]);

/** Libraries of macros are mostly text, and any small binary file may look like it by chance. */
const NEVER_TEXT = new Set(".bin .dsk .lda .mlb .obj .olb .rel .sav .sml .stb .sys .tsk .ulb".split(" "));

const BYTE_ORDER_MARKS = [
  [0xef, 0xbb, 0xbf],
  [0xff, 0xfe],
  [0xfe, 0xff],
];

/** Eight-bit characters count as text so long as they are rarer than this. */
const MOST_EIGHT_BIT = 0.3;

export function mayBeText(name: string): boolean {
  return !NEVER_TEXT.has(extensionOf(name));
}

export function looksLikeText(bytes: Uint8Array): boolean {
  let eightBit = 0;
  for (const byte of bytes) {
    if (byte < 0o40 && !CONTROLS_IN_TEXT.has(byte)) return false;
    if (byte >= 0o200) eightBit++;
  }
  return eightBit <= MOST_EIGHT_BIT * bytes.length;
}

/** Drops the CR of each CR LF. */
export function withHostLineEnds(bytes: Uint8Array): Uint8Array {
  return bytes.filter((byte, index) => byte !== CR || bytes[index + 1] !== LF);
}

/** RT-11 pads text with NULs to the end of a block, and files that were joined keep that padding inside. */
function withoutPadding(bytes: Uint8Array): Uint8Array {
  const ends: number[] = [];
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    ends.push(bytes.subarray(start, start + BLOCK_BYTES).findLastIndex((byte) => byte !== NUL));
  }
  return bytes.filter((_, index) => index % BLOCK_BYTES <= ends[Math.floor(index / BLOCK_BYTES)]);
}

/** The text in an RT-11 file, or undefined if it holds something else. */
export function fromRt11Text(name: string, bytes: Uint8Array, force = false): Uint8Array | undefined {
  const content = force ? bytes.filter((byte) => byte !== NUL) : withoutPadding(bytes);
  if (!force && !(mayBeText(name) && looksLikeText(content))) return undefined;
  return withHostLineEnds(content.at(-1) === CONTROL_Z ? content.subarray(0, -1) : content);
}

/** A host's text, however it was saved, with CR LF after every line. Undefined if the file is not text. */
export function toRt11Text(name: string, bytes: Uint8Array, force = false): Uint8Array | undefined {
  if (!force && !(mayBeText(name) && isHostText(bytes))) return undefined;
  const text = decodeText(bytes);
  const lines = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  return encodeText(lines.replaceAll("\n", "\r\n"));
}

/** Only a byte-order mark makes a file UTF-16: without one, it might as well be a table of small numbers. */
function isHostText(bytes: Uint8Array): boolean {
  const isMarked = BYTE_ORDER_MARKS.some((mark) => mark.every((byte, index) => bytes[index] === byte));
  return looksLikeText(isMarked ? encodeText(decodeText(bytes)) : bytes);
}
