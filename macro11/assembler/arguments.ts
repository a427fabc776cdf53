/** The arguments of macro calls, repeats and conditionals, which are text (Language Reference, 7.3). */
import type { Assembly } from "./assembly.ts";
import { absoluteExpression } from "./expression.ts";

const PLAIN_ARGUMENT = /[^ \t,;]*/y;

/** Reads an argument, and takes off its brackets. "\" gives the digits of an expression's value. */
export function readArgument(assembly: Assembly): string {
  const { scanner } = assembly;
  if (!scanner.accept("\\")) return readText(assembly);
  return absoluteExpression(assembly).toString(assembly.pass.radix).toUpperCase();
}

/** An argument in which "\" is only a character, as it is everywhere but in a call and in the list of `.IRP`. */
export function readText(assembly: Assembly): string {
  const { scanner } = assembly;
  if (scanner.accept("<")) return enclosed(assembly, "<", ">");
  if (scanner.accept("^")) {
    const delimiter = scanner.character;
    scanner.at++;
    return enclosed(assembly, undefined, delimiter);
  }
  return scanner.take(PLAIN_ARGUMENT);
}

function enclosed(assembly: Assembly, opener: string | undefined, closer: string): string {
  const { scanner } = assembly;
  const { text, at: start } = scanner;
  let depth = 1;
  for (let end = start; end < text.length; end++) {
    if (text[end] === opener) depth++;
    if (text[end] === closer && --depth === 0) {
      scanner.at = end + 1;
      return text.slice(start, end);
    }
  }
  const cure = opener ? "" : "; an argument such as ^C1 needs brackets: <^C1>";
  assembly.error("A", `this argument lacks its closing "${closer}"${cure}`, start - 1);
  scanner.skipRest();
  return text.slice(start);
}

/** Calls `read` at each argument. Commas or blanks part them, and two commas have an empty one between them. */
export function forEachArgument(assembly: Assembly, read: () => void): void {
  const { scanner } = assembly;
  for (let more = !scanner.atEnd(); more; ) {
    const start = scanner.mark();
    read();
    more = scanner.accept(",") || (!scanner.atEnd() && scanner.at > start);
  }
}
