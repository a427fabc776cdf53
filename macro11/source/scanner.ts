/** A cursor over one line of source. */
import { SIGNIFICANT_CHARACTERS } from "../names.ts";

const NAME_CHARACTERS = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[a-z0-9$.]/i.test(String.fromCharCode(code))),
);

export function isNameCharacter(code: number): boolean {
  return code < NAME_CHARACTERS.length && NAME_CHARACTERS[code] === 1;
}

export function isDigit(character: string): boolean {
  return character >= "0" && character <= "9";
}

export function keyOf(name: string): string {
  return name.length > SIGNIFICANT_CHARACTERS ? name.slice(0, SIGNIFICANT_CHARACTERS) : name;
}

/** 1 for a directive that opens a macro or a repeat, -1 for one that closes it, else 0. */
export function blockNesting(operator: string): number {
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
    let next = this.character;
    while (next === " " || next === "\t") {
      this.at++;
      next = this.character;
    }
    return next;
  }

  /** Skips blanks, and gives the position after them. */
  mark(): number {
    this.peek();
    return this.at;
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
    while (end < text.length && isNameCharacter(text.charCodeAt(end))) end++;
    this.at = end;
    return text.slice(start, end).toUpperCase();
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

  /** Passes over the labels and the operator of a line that is not being assembled, and gives the operator. */
  skipToOperands(): string {
    for (;;) {
      const word = this.word();
      if (word === "" || !this.accept(":")) return keyOf(word);
      this.accept(":");
    }
  }
}
