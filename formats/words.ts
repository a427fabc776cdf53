/** Bytes as the PDP-11 pairs them into words: the low byte first. */

/** Reads as zero past the end. */
export function wordAt(bytes: Uint8Array, offset: number): number {
  return bytes[offset] | (bytes[offset + 1] << 8);
}

/** A last odd byte is the low half of a word. */
export function wordsOf(bytes: Uint8Array): Uint16Array {
  return Uint16Array.from({ length: Math.ceil(bytes.length / 2) }, (_, index) => wordAt(bytes, 2 * index));
}

export function bytesOf(words: ArrayLike<number>): Uint8Array {
  return Uint8Array.from({ length: 2 * words.length }, (_, index) => words[index >> 1] >> (index & 1 ? 8 : 0));
}
