/** How a scenario writes a word, and a stretch of memory. Each short form is turned into the long one, and then checked. */
import * as z from "zod";
import { nearest } from "../../core/suggest.ts";
import { isTable, type Table } from "../../core/toml.ts";

/** All that a PDP-11 can address. */
const MOST_BYTES = 4 * 2 ** 20;

/** A number, or an expression such as "BUF+10", in which numbers are octal. */
export type Value = number | string;

function valueUpTo(most: number): z.ZodType<Value, unknown> {
  const error = `it must be a whole number up to 0o${most.toString(8)}, or an expression in quotes`;
  return z.preprocess(
    (given) => (typeof given === "boolean" ? Number(given) : given),
    z.union([z.int().min(-0o100000, { error }).max(most, { error }), z.string().min(1, { error })], { error }),
  );
}

export const word = valueUpTo(0o177777);
export const address = valueUpTo(MOST_BYTES - 1);

/** One item, or a list of them. */
export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[], unknown> {
  return z.preprocess((given) => (given === undefined || Array.isArray(given) ? given : [given]), z.array(item));
}

/** What a number must be: a value, perhaps under a mask, or within bounds. */
export interface Wanted<Bound = Value> {
  readonly value?: Bound;
  readonly mask?: Bound;
  readonly min?: Bound;
  readonly max?: Bound;
}

const WANTED_KEYS = ["value", "mask", "min", "max"];

export function wanted<Bound>(bound: z.ZodType<Bound>): z.ZodType<Wanted<Bound>, unknown> {
  const optional = bound.optional();
  return z.preprocess(
    (given) => (isTable(given) ? given : { value: given }),
    z
      .strictObject({ value: optional, mask: optional, min: optional, max: optional })
      .refine(({ value, min, max }) => (value ?? min ?? max) !== undefined, { error: "give a value, a min or a max" }),
  );
}

const FORMS = ["words", "bytes", "text", "file"] as const;

const stretch = z
  .strictObject({
    words: listOf(wanted(word)).optional(),
    bytes: listOf(z.int().min(-0o200).max(0o377)).optional(),
    text: z.string().optional(),
    file: z.string().optional(),
    repeat: z.int().min(1).max(MOST_BYTES).default(1),
    offset: z.int().min(0).max(MOST_BYTES).default(0),
  })
  .refine((given) => FORMS.filter((form) => given[form] !== undefined).length === 1, {
    error: `give one of ${FORMS.join(", ")}`,
  })
  .refine((given) => FORMS.every((form) => given[form]?.length !== 0), {
    error: "it is empty; give at least one value",
  });

export type Stretch = z.output<typeof stretch>;

/** A misspelt key goes with the table that it is nearest to, whose keys are then suggested. */
function isWord(given: unknown): boolean {
  const meant = (key: string): string => nearest(key, [...WANTED_KEYS, ...FORMS]) ?? key;
  return !isTable(given) || Object.keys(given).some((key) => WANTED_KEYS.includes(meant(key)));
}

/** @param plainText What a bare string is: an expression for one word, or characters. */
export function contents(plainText: "words" | "text"): z.ZodType<Stretch[], unknown> {
  return z.preprocess((given) => {
    if (given === undefined) return given;
    if (typeof given === "string") return [{ [plainText]: given }];
    const items = [given].flat();
    return items.every(isWord) ? [{ words: items }] : items;
  }, z.array(stretch));
}

/** A table whose keys may hold dots, as MACRO-11's symbols do, which TOML takes for tables within tables. */
export function dottedTable<Item>(
  item: z.ZodType<Item>,
  isLeaf: (table: Table) => boolean = (table) => Object.keys(table).some((key) => /^[a-z]+$/.test(key)),
): z.ZodType<Record<string, Item>, unknown> {
  const flatten = (table: Table): [string, unknown][] =>
    Object.entries(table).flatMap(([key, value]): [string, unknown][] =>
      isTable(value) && Object.keys(value).length > 0 && !isLeaf(value)
        ? flatten(value).map(([inner, leaf]) => [`${key}.${inner}`, leaf])
        : [[key, value]],
    );
  return z.preprocess(
    (given) => (isTable(given) ? Object.fromEntries(flatten(given)) : given),
    z.record(z.string(), item),
  );
}

export function isWanted(table: Table): boolean {
  return Object.keys(table).some((key) => WANTED_KEYS.includes(key));
}
