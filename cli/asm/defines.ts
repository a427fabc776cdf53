import { InputError } from "../../core/errors.ts";

/** Reads `-D NAME=VALUE`. As in MACRO-11, the value is octal unless it ends in a point. A bare name is 1. */
export function parseDefines(texts: readonly string[]): Record<string, number> {
  return Object.fromEntries(texts.map(parseDefine));
}

function parseDefine(text: string): [string, number] {
  const [, name, value = "1"] = /^\s*([a-z$.][\w$.]*)\s*(?:=\s*(-?\d+\.?)\s*)?$/i.exec(text) ?? [];
  if (name === undefined) throw new InputError(`"${text}" is not a definition; write it like DEBUG=1`, { file: "-D" });
  if (/[89]\d*$/.test(value)) {
    throw new InputError(`"${value}" is not an octal number; write "${value}." for decimal`, { file: "-D" });
  }
  return [name.toUpperCase(), Number.parseInt(value, value.endsWith(".") ? 10 : 8) & 0o177777];
}
