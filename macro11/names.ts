/** Symbols' names. Two words of Radix-50 hold six characters, so only six count. */

export const SIGNIFICANT_CHARACTERS = 6;

/** What identifies a name: its first six characters, in upper case. */
export function symbolKey(name: string): string {
  return name.slice(0, SIGNIFICANT_CHARACTERS).toUpperCase();
}

export function collisionMessage(spelling: string, other: string): string {
  return `"${spelling}" and "${other}" are one symbol, since only six characters count; spell them alike, or rename one`;
}
