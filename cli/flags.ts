/** What the commands' definitions share. */
import { InputError } from "../core/errors.ts";

/** For a flag that may be given more than once. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Parses a flag's value, and names the flag in any complaint. */
export function forFlag<Value>(flag: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    throw error instanceof InputError && !error.place ? new InputError(error.message, { file: flag }) : error;
  }
}

/** As `forFlag`, for a flag that may not have been given. */
export function optionalFlag<Value>(
  flag: string,
  text: string | undefined,
  parse: (text: string) => Value,
): Value | undefined {
  return text === undefined ? undefined : forFlag(flag, () => parse(text));
}

/** Splits "KEY=VALUE". */
export function splitPair(flag: string, text: string, example: string): [string, string] {
  const match = /^\s*([^=]+?)\s*=\s*(.*?)\s*$/s.exec(text);
  if (!match) throw new InputError(`"${text}" lacks a name or an "="; write it like ${example}`, { file: flag });
  return [match[1], match[2]];
}

/** The text for `addHelpText("after", ...)`. */
export function examples(...commands: readonly string[]): string {
  return `\n${commands.length === 1 ? "Example" : "Examples"}:\n${commands.map((command) => `  ${command}`).join("\n")}`;
}
