/** The kinds of value that descriptions, scenarios and `--set` share, and how a wrong one is reported. */
import * as z from "zod";
import { parseInstant } from "./calendar.ts";
import { InputError, type Place } from "./errors.ts";
import { parseSize } from "./numbers.ts";
import { suggest } from "./suggest.ts";
import { parseDuration } from "./time.ts";

/** A value that is written as text and read by a parser that throws `InputError`. */
export function parsedBy<Value>(parse: (text: string) => Value): z.ZodType<Value, unknown> {
  return z.unknown().transform((value, context) => {
    try {
      if (value === undefined) throw new InputError("it is missing; add it");
      if (typeof value === "object" && !(value instanceof Date)) {
        throw new InputError(`${JSON.stringify(value)} will not do; it must be one value, in quotes`);
      }
      return parse(value instanceof Date ? value.toISOString() : String(value));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: "custom", message: error.message });
      return z.NEVER;
    }
  });
}

/** "500ms", in nanoseconds. */
export const duration = parsedBy(parseDuration);

/** "4M", in bytes. */
export const size = parsedBy(parseSize);

/** "1988-05-10T12:34:56Z", with or without its quotes. */
export const instant = parsedBy(parseInstant);

/** TOML's 0o170, or octal digits as text. */
export const octalNumber: z.ZodType<number, unknown> = z.preprocess(
  (value) =>
    typeof value === "string" && /^(0o)?[0-7]+$/.test(value) ? Number.parseInt(value.replace("0o", ""), 8) : value,
  z.int({ error: "it must be an octal number, like 0o170" }).nonnegative(),
);

export type KeyPath = readonly PropertyKey[];

/** Finds where a key was written, for an error message. */
export type Locator = (path: KeyPath) => Place | undefined;

/**
 * Checks `value` against `schema`, and names the first thing wrong with it.
 * @param prefix Where `value` lies in its document.
 */
export function validate<Value>(
  schema: z.ZodType<Value>,
  value: unknown,
  locate: Locator,
  prefix: KeyPath = [],
): Value {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;

  // A misspelt key also leaves the right one missing, and the misspelling is the news.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...prefix, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    const known = keysAt(schema, issue.path);
    const cure = known.length > 0 ? suggest(key, known) : "take it out";
    throw new InputError(`unknown key "${dotted([...path, key])}"; ${cure}`, locate([...path, key]));
  }
  throw new InputError(path.length > 0 ? `${dotted(path)}: ${complaint(issue)}` : complaint(issue), locate(path));
}

function dotted(path: KeyPath): string {
  return path.filter((key) => typeof key === "string").join(".");
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list in brackets",
  object: "a table",
  record: "a table",
};

function complaint(issue: z.core.$ZodIssue): string {
  const given = JSON.stringify(issue.input);
  if (issue.input === undefined && issue.code !== "custom") return "it is missing; add it";
  if (!/^(Invalid|Too (big|small))/.test(issue.message)) return issue.message;
  switch (issue.code) {
    case "invalid_type":
      return `${given} will not do; it must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case "invalid_value": {
      const choices = issue.values.map(String);
      const cure =
        typeof issue.input === "string" ? suggest(issue.input, choices) : `choose from ${choices.join(", ")}`;
      return `${given} is not known; ${cure}`;
    }
    case "too_big":
      return `${given} is too much; the most is ${issue.maximum}`;
    case "too_small":
      return `${given} is too little; ${issue.inclusive ? "the least is" : "it must be above"} ${issue.minimum}`;
    default:
      return `${given} will not do here`;
  }
}

/** The keys that the table at `path` may have. */
function keysAt(schema: z.core.$ZodType | undefined, path: KeyPath): string[] {
  const definition = (schema as z.core.$ZodTypes | undefined)?._zod.def;
  if (!definition) return [];
  const [step, ...rest] = path;
  if ("innerType" in definition) return keysAt(definition.innerType, path);
  switch (definition.type) {
    case "pipe":
      return [...keysAt(definition.in, path), ...keysAt(definition.out, path)];
    case "union":
      return definition.options.flatMap((option) => keysAt(option, path));
    case "array":
      return keysAt(definition.element, rest);
    case "record":
      return keysAt(definition.valueType, rest);
    case "object":
      return step === undefined ? Object.keys(definition.shape) : keysAt(definition.shape[String(step)], rest);
    default:
      return [];
  }
}
