/** TOML files as people save them, with the line of any key at hand for error messages. */
import { parse, TomlError } from "smol-toml";
import { InputError } from "./errors.ts";
import type { KeyPath, Locator } from "./settings.ts";
import { decodeText } from "./text.ts";

export type Table = Record<string, unknown>;

export interface TomlDocument {
  readonly table: Table;
  readonly locate: Locator;
}

const CONTROLS = /[^\P{Cc}\s]/gu;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function readToml(file: string, bytes: Uint8Array): TomlDocument {
  const text = decodeText(bytes).replaceAll("\u00a0", " ");
  const lines = text.split("\n");
  refuseDecimalAddresses(file, lines);
  try {
    return { table: parse(text), locate: (path) => ({ file, line: lineOf(lines, path) }) };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const isBinary = text.replace(CONTROLS, "").length < 0.98 * text.length - 1;
    if (isBinary) throw new InputError("this is not a text file; give one in TOML", { file });
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const message = `this is not valid TOML (${cause})${likelyCure(lines[error.line - 1] ?? "")}`;
    throw new InputError(message, { file, line: error.line, column: error.column });
  }
}

/** The keys whose values anyone would read and write in octal. */
const OCTAL_KEY = /(?:^|\.)(?:address|vector|from|to)$/;

/** `vector = 300` is valid TOML, but decimal, which is never what was meant. */
function refuseDecimalAddresses(file: string, lines: readonly string[]): void {
  lines.forEach((line, index) => {
    const [, key, digits] = /^\s*"?([\w.-]+)"?\s*=\s*([1-7][0-7]+)\s*(?:#|$)/.exec(line) ?? [];
    if (key && OCTAL_KEY.test(key)) {
      throw new InputError(`TOML reads ${digits} as decimal; write 0o${digits} for octal`, { file, line: index + 1 });
    }
  });
}

/** A value from the command line, where text needs no quotes and addresses are octal. */
export function settingValue(key: string, text: string): unknown {
  if (OCTAL_KEY.test(key) && /^\d+$/.test(text)) return text;
  try {
    const { value } = parse(`value = ${text}`);
    return value instanceof Date ? text : value;
  } catch {
    return text;
  }
}

function likelyCure(line: string): string {
  if (/^\s*```/.test(line)) return "; take out the lines of backquotes that came with it from a web page";
  if (/[“”‘’]/.test(line)) return '; replace the curly quotes with straight ones (")';
  if (/"[^"]*\\[^"\\nrt]/.test(line)) return "; write paths with / or in 'single quotes'";
  if (/=\s*0\d/.test(line)) return "; write octal numbers like 0o170";
  if (/^\s*[\w"]+\s*:/.test(line)) return "; write key = value";
  if (/=\s*[\w./]*[a-z]/i.test(line)) return '; put text in "quotes"';
  return "";
}

/** The line that defines `path`, or as much of it as can be found. */
function lineOf(lines: readonly string[], path: KeyPath): number | undefined {
  const wanted = path.flatMap((key) => String(key).split("."));
  const repeats = new Map<string, number>();
  let table: string[] = [];
  let best = { line: undefined as number | undefined, depth: 0 };
  lines.forEach((line, index) => {
    const header = /^\s*(\[\[?)([^\]=,]+)\]/.exec(line);
    if (header) table = splitKey(header[2]);
    if (header?.[1] === "[[") {
      const repeat = repeats.get(header[2]) ?? 0;
      repeats.set(header[2], repeat + 1);
      table.push(String(repeat));
    }
    const key = header ? "" : /^([^=#]+)=/.exec(line)?.[1];
    if (key === undefined) return;
    const defined = [...table, ...splitKey(key)];
    const mismatch = wanted.findIndex((name, position) => name !== defined[position]);
    const depth = mismatch < 0 ? wanted.length : mismatch;
    if (depth > best.depth) best = { line: index + 1, depth };
  });
  return best.line;
}

function splitKey(key: string): string[] {
  return key
    .split(".")
    .map((name) => name.replace(/["']/g, "").trim())
    .filter((name) => name !== "");
}
