/** What the directives share. */
import { suggest } from "../../../core/suggest.ts";
import { forEachArgument } from "../arguments.ts";
import type { Assembly } from "../assembly.ts";
import { expected } from "../complaints.ts";

/** Reads its operands and acts. Only `.IIF` has another statement after it on the line. */
// biome-ignore lint/suspicious/noConfusingVoidType: most directives return nothing
export type Directive = (assembly: Assembly) => "statement follows" | void;

/** By name, cut to six characters. */
export type Directives = Readonly<Record<string, Directive>>;

/** Reads a list of names. */
export function forEachName(assembly: Assembly, act: (name: string, index: number) => void): void {
  const { scanner } = assembly;
  forEachArgument(assembly, () => {
    const index = scanner.mark();
    const name = scanner.name();
    if (name !== "") act(name, index);
    else if (!scanner.atEnd() && scanner.peek() !== ",") expected(assembly, "a name");
  });
}

/** Reads a list of names, each of which must be one of `choices`. */
export function readChoices(assembly: Assembly, choices: readonly string[], kind: string): string[] {
  const chosen: string[] = [];
  forEachName(assembly, (name, index) => {
    if (choices.includes(name)) chosen.push(name);
    else assembly.error("A", `"${name}" is not ${kind}; ${suggest(name, choices)}`, index);
  });
  return chosen;
}

/** Reads text between two of the same character, such as /TEXT/. */
export function delimitedText(assembly: Assembly): string {
  const { scanner } = assembly;
  const delimiter = scanner.peek();
  if (delimiter === "") {
    expected(assembly, "text between delimiters, such as /TEXT/");
    return "";
  }
  const start = scanner.at + 1;
  const end = scanner.text.indexOf(delimiter, start);
  if (delimiter > "\x7f") expected(assembly, "a delimiter");
  else if (end < 0) assembly.error("A", `this text lacks its closing ${delimiter}`, start - 1);
  scanner.at = end < 0 ? scanner.text.length : end + 1;
  return scanner.text.slice(start, end < 0 ? undefined : end);
}
