/** Symbols' names. Two words of Radix-50 hold six characters, so only six count. */
import { RAD50_CHARACTERS } from "../formats/rad50.ts";

export const SIGNIFICANT_CHARACTERS = 6;

/** What identifies a name: its first six characters, in upper case. */
export function symbolKey(name: string): string {
  return name.slice(0, SIGNIFICANT_CHARACTERS).toUpperCase();
}

export function collisionMessage(spelling: string, other: string): string {
  return `"${spelling}" and "${other}" are one symbol, since only six characters count; spell them alike, or rename one`;
}

/** The order of Radix-50: letters, "$", ".", then digits. */
export function compareNames(one: string, other: string): number {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return RAD50_CHARACTERS.indexOf(one[at] ?? " ") - RAD50_CHARACTERS.indexOf(other[at] ?? " ");
}
