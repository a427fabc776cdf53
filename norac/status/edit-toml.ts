/** Changes one key of a TOML file, and leaves the rest as its author wrote it. */
import { parse, stringify, TomlError } from "smol-toml";
import { isTable, type Table } from "../../core/toml.ts";

/** Without a value, the key is taken out. */
export function editToml(text: string, path: readonly string[], value: unknown): string {
  const wanted = withKey(parse(text), path, value);
  const lines = text === "" ? [] : text.trimEnd().split("\n");
  const edited = `${editLines(lines, path, value).join("\n").trim()}\n`;
  if (means(edited, wanted)) return edited;
  // Inline tables, dotted keys and long arrays defeat an edit by lines. The comments at least are kept.
  const comments = lines.flatMap((line) => /^(?:[^"'#]|"[^"]*"|'[^']*')*(#.*)$/.exec(line)?.[1] ?? []);
  return [...comments, stringify(wanted)].join("\n");
}

export function withKey(table: Table, [key, ...rest]: readonly string[], value: unknown): Table {
  const present = Object.hasOwn(table, key) ? table[key] : undefined;
  const changed = rest.length > 0 ? withKey(isTable(present) ? present : {}, rest, value) : value;
  const isGone =
    changed === undefined || (value === undefined && isTable(changed) && Object.keys(changed).length === 0);
  return isGone
    ? Object.fromEntries(Object.entries(table).filter(([name]) => name !== key))
    : { ...table, [key]: changed };
}

function editLines(lines: readonly string[], path: readonly string[], value: unknown): string[] {
  const whole = sectionOf(lines, path);
  const others = whole ? lines.toSpliced(whole.from - 1, whole.to - whole.from + 1) : [...lines];
  const asSection = (): string[] => ["", stringify(withKey({}, path, value)).trim()];
  if (isTable(value)) return [...others, ...asSection()];
  if (whole) return others;

  const section = sectionOf(lines, path.slice(0, -1));
  if (!section) return value === undefined ? others : [...others, ...asSection()];
  const key = path[path.length - 1];
  const written = value === undefined ? [] : [stringify({ [key]: value }).trim()];
  const body = lines.slice(section.from, section.to);
  const index = body.findIndex((line) => line.split("=")[0].trim() === key);
  if (index < 0)
    return lines.toSpliced(section.from + 1 + body.findLastIndex((line) => /^\s*[^\s#]/.test(line)), 0, ...written);
  const comment = /\s+#[^"']*$/.exec(body[index])?.[0] ?? "";
  return lines.toSpliced(section.from + index, 1, ...written.map((line) => line + comment));
}

/** The lines of a table, after its header. */
function sectionOf(lines: readonly string[], path: readonly string[]): { from: number; to: number } | undefined {
  const headerOf = (line: string): string | undefined => /^\s*\[([^\]]+)\]/.exec(line)?.[1].replace(/["'\s]/g, "");
  const from = path.length === 0 ? 0 : 1 + lines.findIndex((line) => headerOf(line) === path.join("."));
  if (from === 0 && path.length > 0) return undefined;
  const next = lines.findIndex((line, index) => index >= from && headerOf(line) !== undefined);
  return { from, to: next < 0 ? lines.length : next };
}

function means(text: string, wanted: Table): boolean {
  const inOrder = (_key: string, value: unknown): unknown =>
    isTable(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  try {
    return JSON.stringify(parse(text), inOrder) === JSON.stringify(wanted, inOrder);
  } catch (error) {
    if (error instanceof TomlError) return false;
    throw error;
  }
}
