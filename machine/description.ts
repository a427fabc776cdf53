/** What a system is made of: a TOML table, checked. Any table that has no other meaning is a board. */
import * as z from "zod";
import { InputError } from "../core/errors.ts";
import { folderOf, joinPath } from "../core/files.ts";
import { type KeyPath, type Locator, size, validate } from "../core/settings.ts";
import { nearest, suggest } from "../core/suggest.ts";
import { isTable, type Table, type TomlDocument } from "../core/toml.ts";
import { cpuSettings } from "../cpu/settings.ts";
import { BOARD_TYPES } from "../devices/catalogue.ts";
import type { BoardType } from "../qbus/board.ts";
import { ADDRESS_SPACE } from "../qbus/memory.ts";
import { linkSettings } from "../telemetry/link/settings.ts";
import { receiverSettings } from "../telemetry/time-code-receiver.ts";
import { isBundled } from "./bundled.ts";

const SMALLEST_MEMORY = 8 * 1024;

const paths = z.array(z.string()).default([]);

const softwareSettings = z.strictObject({
  sources: paths.describe("The modules to assemble and link"),
  include: paths.describe("Folders in which .INCLUDE and .LIBRARY look"),
  libraries: paths.describe("Macro and object libraries"),
  prefixes: paths.describe("Source files that are assembled in front of every module"),
  defines: z.record(z.string(), z.int()).default({}).describe("Symbols that every module is given"),
});

export const commonSettings = z.strictObject({
  format: z.literal(1, { error: "this description is from a later release; upgrade pdp11" }).optional(),
  summary: z.string().default(""),
  application: z.string().default("program"),
  memory: size
    .refine((bytes) => bytes >= SMALLEST_MEMORY && bytes <= ADDRESS_SPACE && bytes % 1024 === 0, {
      error: "it must be a whole number of kilobytes from 8K to 4M",
    })
    .prefault("2M"),
  cpu: cpuSettings.prefault({}),
  clock: receiverSettings.prefault({}),
  link: linkSettings.prefault({}),
  software: softwareSettings.prefault({}),
});

export interface BoardPlan {
  readonly name: string;
  readonly type: BoardType;
  readonly settings: unknown;
}

/** Values by dotted key, as `--set` and a scenario's `[set]` give them: { "dti.slots": 250 }. */
export type Overrides = Readonly<Record<string, unknown>>;

/** A description before it is checked. */
export interface DescriptionSource extends TomlDocument {
  /** The description's own path, against which the paths in it are resolved. */
  readonly file: string;
  /** Boards of the user's own, besides those of the catalogue. */
  readonly boardTypes?: readonly BoardType[];
  /** The dotted keys that have been overridden. */
  readonly overridden?: readonly string[];
}

export interface Description extends z.output<typeof commonSettings> {
  readonly source: DescriptionSource;
  /** In the order of their slots. */
  readonly boards: readonly BoardPlan[];
}

export function checkDescription(source: DescriptionSource): Description {
  const entries = Object.entries(source.table);
  const isCommon = (key: string): boolean => Object.hasOwn(commonSettings.shape, key);
  const common = validate(commonSettings, Object.fromEntries(entries.filter(([key]) => isCommon(key))), source.locate);
  const boards = entries
    .filter(([key]) => !isCommon(key) && key !== common.application)
    .map(([name, table]) => planBoard(name, table, source));
  return { ...common, source, boards };
}

function planBoard(name: string, table: unknown, source: DescriptionSource): BoardPlan {
  const types = [...(source.boardTypes ?? []), ...BOARD_TYPES];
  const typeNames = types.map((type) => type.name);
  const { board = name, ...settings } = isTable(table) ? table : ({} as Table);
  const typeName = validate(z.string(), board, source.locate, [name, "board"]);
  const type = types.find((candidate) => candidate.name === typeName.toLowerCase());
  if (type && isTable(table)) return { name, type, settings: validate(type.settings, settings, source.locate, [name]) };

  if (board !== name) {
    throw new InputError(
      `there is no board "${typeName}"; ${suggest(typeName, typeNames)}`,
      source.locate([name, "board"]),
    );
  }
  if (type) {
    throw new InputError(`"${name}" is a board; give one of its settings, as ${name}.KEY`, source.locate([name]));
  }
  const present = [...new Set([...Object.keys(commonSettings.shape), ...Object.keys(source.table)])].filter(
    (key) => key !== name,
  );
  const cure = suggest(name, nearest(name, present) || !nearest(name, typeNames) ? present : typeNames);
  throw new InputError(`unknown key "${name}"; ${cure}`, source.locate([name]));
}

/**
 * The source with some values replaced. A board that is set to `false` is taken out.
 * @param locate Where the overrides were written, for error messages.
 */
export function overrideSource(source: DescriptionSource, overrides: Overrides, locate?: Locator): DescriptionSource {
  const settings = flatten(overrides, []);
  const bare = settings.find(
    ({ path, value }) => isTable(source.table[path.join(".")]) && value !== false && !isTable(value),
  );
  if (bare) {
    const [name] = bare.path;
    throw new InputError(`"${name}" has several settings; give one of them, as ${name}.KEY`, locate?.(bare.path));
  }
  const table = settings.reduce((result, { path, value }) => withValue(result, path, value), source.table);
  const isOverridden = (wanted: KeyPath): boolean =>
    settings.some(({ path }) => path.every((key, depth) => depth >= wanted.length || key === wanted[depth]));
  return {
    ...source,
    table,
    overridden: [...(source.overridden ?? []), ...settings.map(({ path }) => path.join("."))],
    locate: (path) => (locate && isOverridden(path) ? locate : source.locate)(path),
  };
}

export function withSettings(description: Description, overrides: Overrides): Description {
  return checkDescription(overrideSource(description.source, overrides));
}

/** Whether the user asked for this value for this run, so that it is not ours to adjust. */
export function isChosen({ source }: Description, key: string): boolean {
  return source.overridden?.includes(key) ?? false;
}

/** The table that is named after the description's application, checked. */
export function applicationSettings<Settings>(description: Description, schema: z.ZodType<Settings>): Settings {
  const { table, locate } = description.source;
  return validate(schema, table[description.application] ?? {}, locate, [description.application]);
}

/** A path that was written in the description. */
export function resolvePath(description: Description, path: string): string {
  return isBundled(path) ? path : joinPath(folderOf(description.source.file), path);
}

/** Accepts dotted keys and nested tables alike. */
function flatten(table: Overrides, prefix: readonly string[]): { path: string[]; value: unknown }[] {
  return Object.entries(table).flatMap(([key, value]) => {
    const path = [...prefix, ...key.split(".")];
    return isTable(value) && Object.keys(value).length > 0 ? flatten(value, path) : [{ path, value }];
  });
}

function withValue(table: Table, [key, ...rest]: readonly string[], value: unknown): Table {
  const present = table[key];
  if (rest.length > 0) return { ...table, [key]: withValue(isTable(present) ? present : {}, rest, value) };
  if (!isTable(present)) return { ...table, [key]: value };
  if (value === false) return Object.fromEntries(Object.entries(table).filter(([name]) => name !== key));
  return isTable(value) ? table : { ...table, [key]: value };
}
