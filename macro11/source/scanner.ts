/** A cursor over one line of source. */
import { SIGNIFICANT_CHARACTERS } from "../names.ts";

const TAB = 0o11;
const SPACE = 0o40;
const FIRST_LOWER_CASE = 0o141;
const NAME_CHARACTERS = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[a-z0-9$.]/i.test(String.fromCharCode(code))),
);

export function isDigit(character: string): boolean {
  return character >= "0" && character <= "9";
}

export function keyOf(name: string): string {
  return name.length > SIGNIFICANT_CHARACTERS ? name.slice(0, SIGNIFICANT_CHARACTERS) : name;
}

/** 1 for a directive that opens a macro or a repeat, -1 for one that closes it, else 0. */
export function blockNesting(operator: string): number {
  if (!operator.startsWith(".")) return 0;
  if (operator === ".ENDM" || operator === ".ENDR") return -1;
  return [".MACRO", ".MACR", ".REPT", ".IRP", ".IRPC"].includes(operator) ? 1 : 0;
}

/** Where the comment starts. A semicolon may also be a character, or stand in a string. */
export function commentStart(line: string): number {
  const masked = line
    .replace(/(\.ASCI[IZ]\s*)([^\s<])(?:(?!\2).)*\2/i, (text) => " ".repeat(text.length))
    .replace(/['‘’].|["“”]../g, (text) => " ".repeat(text.length));
  const start = masked.indexOf(";");
  return start < 0 ? line.length : start;
}

export class Scanner {
  at = 0;

  constructor(public text: string) {}

  /** The very next character, or "" at the end of the line. */
  get character(): string {
    return this.at < this.text.length ? this.text[this.at] : "";
  }

  /** Skips blanks, and gives the character after them. */
  peek(): string {
    const at = this.mark();
    return at < this.text.length ? this.text[at] : "";
  }

  /** Skips blanks, and gives the position after them. */
  mark(): number {
    const { text } = this;
    let { at } = this;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code !== SPACE && code !== TAB) break;
    }
    this.at = at;
    return at;
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  /** Only a comment is left, if that. */
  atEnd(): boolean {
    const next = this.peek();
    return next === "" || next === ";";
  }

  skipRest(): void {
    this.at = this.text.length;
  }

  /** Letters, digits, "$" and ".", in upper case: a name, a number or a local symbol. "" if none is next. */
  word(): string {
    const { text } = this;
    const start = this.mark();
    let end = start;
    let hasLowerCase = false;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code >= NAME_CHARACTERS.length || NAME_CHARACTERS[code] === 0) break;
      hasLowerCase ||= code >= FIRST_LOWER_CASE;
    }
    this.at = end;
    const word = text.slice(start, end);
    return hasLowerCase ? word.toUpperCase() : word;
  }

  /** A word that does not start with a digit. */
  name(): string {
    return isDigit(this.peek()) ? "" : this.word();
  }

  /** A name, cut to the characters that count. */
  key(): string {
    return keyOf(this.name());
  }

  /** Takes what a sticky pattern matches here. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** As `match`, but gives only the text, which is "" if there is none. */
  take(pattern: RegExp): string {
    const start = this.at;
    pattern.lastIndex = start;
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  /** Passes over the labels and the operator of a line that is not being assembled, and gives the operator. */
  skipToOperands(): string {
    for (;;) {
      const word = this.word();
      if (word === "" || !this.accept(":")) return keyOf(word);
      this.accept(":");
    }
  }
}
