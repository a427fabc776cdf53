/** Words for what is wrong with a line, where more than one statement needs them. */
import { nearest } from "../../core/suggest.ts";
import { printable } from "../../core/text.ts";
import type { Assembly } from "./assembly.ts";

const TYPOGRAPHY = /[\u2018-\u201f\u2032\u2033\u00b4]/;
const DASHES = /[\u2010-\u2015\u2212]/;
const LEGAL_CHARACTER = /[a-z0-9$.:=%#@(),;<>+\-*/&!"'^\\ \t]/i;

export function didYouMean(name: string, candidates: Iterable<string>, otherwise: string): string {
  const guess = nearest(name, candidates);
  return guess === undefined ? otherwise : `did you mean "${guess}"?`;
}

export function illegalCharacter(character: string): string {
  const shown = printable(character);
  if (TYPOGRAPHY.test(character)) return `${shown} is a smart quote; write a plain one, or use pdp11 asm --repair`;
  if (DASHES.test(character)) return `${shown} is a typesetter's dash; write "-", or use pdp11 asm --repair`;
  if (character === "_") return 'a name cannot hold "_"; MACRO-11 names use letters, digits, "$" and "."';
  return `the character "${shown}" means nothing here; remove it, or put ";" before a comment`;
}

/** Complains of whatever stands at the cursor, where `wanted` should. */
export function expected(assembly: Assembly, wanted: string, letter: "A" | "Q" = "A"): void {
  const { scanner } = assembly;
  const next = scanner.peek();
  if (scanner.atEnd()) assembly.error(letter, `expected ${wanted}, but the statement ends here`);
  else if (!LEGAL_CHARACTER.test(next)) assembly.error("I", illegalCharacter(next));
  else
    assembly.error(
      letter,
      `expected ${wanted}, but found "${/^([\w$.]+|.)/.exec(scanner.text.slice(scanner.at))?.[0]}"`,
    );
}

export function expect(assembly: Assembly, character: string): boolean {
  const isThere = assembly.scanner.accept(character);
  if (!isThere) expected(assembly, `"${character}"`);
  return isThere;
}
