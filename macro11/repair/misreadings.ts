/** Mends what a scanner or a word processor did to one line that has an error. */
import { isLocalSymbol } from "../assembler/symbol-values.ts";
import { symbolKey } from "../names.ts";
import { commentStart } from "../source/scanner.ts";
import { asDigits } from "./printout.ts";

export interface Mend {
  readonly text: string;
  readonly reason: string;
}

export interface Vocabulary {
  /** Every name that means something, cut to six characters: registers, symbols, instructions, directives, macros. */
  readonly known: ReadonlySet<string>;
  /** The names on this line that nothing defines, in upper case. */
  readonly undefinedNames: ReadonlySet<string>;
  /** The line has an error beyond those names. */
  readonly isFaulty: boolean;
}

/** Characters that look alike in print. */
const LOOK_ALIKES = ["0OQD", "1IL", "5S$", "8B", "2Z", "6G"];
const WORD = /[a-z0-9$.]+/gi;
const TEXT_DIRECTIVE = /\.(?:ASCI[IZ]|RAD50|IDENT|TITLE|SBTTL|INCLUDE|LIBRARY)\b/i;
const DATA_DIRECTIVE = /\.(?:WORD|BYTE)\b/i;
const PAGE_FURNITURE = /^\s*(?:-\s*\d+\s*-|page\s+\d+(?:(?:-|\s+of\s+)\d+)?|`{3}\w*)\s*$/i;

/** The mends, one after another: each has the line as it then stands. */
export function mendLine(line: string, vocabulary: Vocabulary): Mend[] {
  if (PAGE_FURNITURE.test(line)) return [{ text: "", reason: "page header" }];
  const mends: Mend[] = [];
  for (const mend of [plainTypography, closeGap, mendWords]) {
    const found = mend(mends.at(-1)?.text ?? line, vocabulary);
    if (found) mends.push(found);
  }
  return mends;
}

/** How much of the line is names and numbers, rather than a comment or a string. */
function codeLength(line: string): number {
  const code = line.slice(0, commentStart(line));
  const directive = TEXT_DIRECTIVE.exec(code);
  return directive ? directive.index + directive[0].length : code.length;
}

function plainTypography(line: string): Mend | undefined {
  const end = commentStart(line);
  const code = line.slice(0, end);
  const unquoted = code.replace(/[‘’‚‛′´]/g, "'").replace(/[“”„‟″]/g, '"');
  const plain = unquoted.replace(/[\u2010-\u2015\u2212]/g, "-").replace(/[ˆ↑]/g, "^");
  if (plain === code) return undefined;
  return { text: plain + line.slice(end), reason: unquoted === code ? "typesetter's sign" : "smart quote" };
}

/** The words of a line's code, less those that are characters after a quote or follow "^". */
function wordsOf(line: string): RegExpExecArray[] {
  return [...line.slice(0, codeLength(line)).matchAll(WORD)].filter(
    ({ index }) => !/['"^]/.test(line[index - 1] ?? ""),
  );
}

/** Joins two words that make one, as "R 0" and ". WORD" do. */
function closeGap(line: string, { known, undefinedNames, isFaulty }: Vocabulary): Mend | undefined {
  const words = wordsOf(line);
  for (const [position, second] of words.entries()) {
    const first = words[position - 1];
    const gapAt = first ? first.index + first[0].length : 0;
    if (!first || !/^ +$/.test(line.slice(gapAt, second.index))) continue;
    const joined = (first[0] + second[0]).toUpperCase();
    const isSuspect = isFaulty || [first, second].some(([word]) => undefinedNames.has(word.toUpperCase()));
    const isName = known.has(symbolKey(joined)) && !known.has(symbolKey(first[0]));
    const isNumber = /^\d+[$.]$/.test(joined) || (/^[0-7]{1,6}$/.test(joined) && !DATA_DIRECTIVE.test(line));
    if (isSuspect && (isName || isNumber)) {
      return { text: line.slice(0, gapAt) + line.slice(second.index), reason: "stray space" };
    }
  }
  return undefined;
}

function mendWords(line: string, vocabulary: Vocabulary): Mend | undefined {
  const reasons = new Set<string>();
  let text = line;
  for (const { 0: word, index } of wordsOf(line).reverse()) {
    const reading = betterReading(word, vocabulary);
    if (reading === undefined) continue;
    text = text.slice(0, index) + reading + text.slice(index + word.length);
    reasons.add(`${word} for ${reading}`);
  }
  return reasons.size > 0 ? { text, reason: [...reasons].reverse().join(", ") } : undefined;
}

function betterReading(word: string, { known, undefinedNames, isFaulty }: Vocabulary): string | undefined {
  const isUndefined = undefinedNames.has(word.toUpperCase());
  if (isLocalSymbol(word)) return undefined;
  const digits = asDigits(word);
  const asNumber = digits !== word && /^\d+[.$]?$/.test(digits) ? digits : undefined;
  if (asNumber && /^\d/.test(word)) return isFaulty ? asNumber : undefined;
  if (!isUndefined && !(isFaulty && /^\d+[a-z]/i.test(word))) return undefined;
  const names = [...readingsOf(word.toUpperCase())].filter((name) => known.has(symbolKey(name)));
  if (names.length === 1) return word === word.toLowerCase() ? names[0].toLowerCase() : names[0];
  if (names.length === 0 && /^[Ol]/.test(word) && asNumber) return asNumber;
  const halves = word.split(".");
  return halves.length === 2 && halves.every((half) => known.has(symbolKey(half))) ? halves.join(",") : undefined;
}

/** Every name that is one misread character away. */
function* readingsOf(name: string): Generator<string> {
  for (const [position, character] of [...name].entries()) {
    for (const other of LOOK_ALIKES.find((group) => group.includes(character)) ?? "") {
      if (other !== character) yield name.slice(0, position) + other + name.slice(position + 1);
    }
  }
}

/** "@ (R0)" assembles, but no one wrote it so. */
export function closeDeferral(line: string): Mend | undefined {
  const end = codeLength(line);
  const text = line.slice(0, end).replace(/(?<!['"].?)([@#]) +(?=\S)/g, "$1") + line.slice(end);
  return text === line ? undefined : { text, reason: "stray space" };
}
