/** Radix-50, which packs three characters of a name into one word. */

/** In the order of their codes. Code 35 octal has no character of its own; RT-11 shows it as "%". */
export const RAD50_CHARACTERS = " ABCDEFGHIJKLMNOPQRSTUVWXYZ$.%0123456789";

const RADIX = 0o50;

/** Pads with spaces to `count` words. Case is ignored; a character outside the set counts as a space. */
export function encodeRad50(text: string, count = Math.ceil(text.length / 3)): number[] {
  const codeAt = (index: number): number => Math.max(0, RAD50_CHARACTERS.indexOf((text[index] ?? " ").toUpperCase()));
  return Array.from(
    { length: count },
    (_, word) => (codeAt(3 * word) * RADIX + codeAt(3 * word + 1)) * RADIX + codeAt(3 * word + 2),
  );
}

/** Without the spaces that pad it. A word too large to be Radix-50 starts with "?". */
export function decodeRad50(words: Iterable<number>): string {
  let text = "";
  for (const word of words) {
    text += RAD50_CHARACTERS[Math.floor(word / RADIX ** 2)] ?? "?";
    text += RAD50_CHARACTERS[Math.floor(word / RADIX) % RADIX] + RAD50_CHARACTERS[word % RADIX];
  }
  return text.trimEnd();
}
