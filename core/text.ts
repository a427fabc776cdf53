/** Text in and out of bytes, however it was saved. */

// Node and every browser have these, but the language's own types do not.
declare const TextDecoder: new (label: string, options?: { fatal: boolean }) => { decode(bytes: Uint8Array): string };
declare const TextEncoder: new () => { encode(text: string): Uint8Array };

const CONTROL_Z = "\x1a";

/** Decodes UTF-8, UTF-16 (with or without a byte-order mark) or Windows-1252, and ends every line with LF. */
export function decodeText(bytes: Uint8Array): string {
  const text = decodeCharacters(bytes).replace(/\r+\n?/g, (ends) =>
    ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length),
  );
  const end = text.indexOf(CONTROL_Z);
  return end < 0 ? text : text.slice(0, end);
}

function decodeCharacters(bytes: Uint8Array): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Without a mark, UTF-16 shows in mostly Latin text as a zero in every other byte. */
export function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 256);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) {
    if (bytes[i] === 0) zeros[i & 1]++;
  }
  if (zeros[1] > 0.8 * pairs && zeros[0] < 0.1 * pairs) return "utf-16le";
  if (zeros[0] > 0.8 * pairs && zeros[1] < 0.1 * pairs) return "utf-16be";
  return undefined;
}

/** UTF-8. */
export function encodeText(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** One character for each byte, as in a header field or on a serial line. */
export function fromLatin1(bytes: Iterable<number>): string {
  let text = "";
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}

export function toLatin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Spells out control characters, so that a name from a user's file cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`;
  });
}
