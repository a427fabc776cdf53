/** Faults as people write them: a scenario's `[[fault]]` table, or the text after `--fault`. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { duration, type KeyPath, type Locator, parsedBy, validate } from "../../core/settings.ts";
import { suggest } from "../../core/suggest.ts";
import { parseDuration } from "../../core/time.ts";
import { settingValue, type Table } from "../../core/toml.ts";
import { FAULT_KINDS } from "./catalogue.ts";
import type { Fault, FaultKind } from "./fault.ts";

const LABEL = /^[a-z$.][\w$.]*$/i;

function kindNamed(name: string): FaultKind {
  const kind = FAULT_KINDS.find((candidate) => candidate.name === name.trim().toLowerCase().replace(/[_ ]/g, "-"));
  if (kind) return kind;
  throw new InputError(
    `there is no fault "${name}"; ${suggest(
      name,
      FAULT_KINDS.map((known) => known.name),
    )}`,
  );
}

const timing = {
  kind: parsedBy(kindNamed),
  at: parsedBy((text) => (LABEL.test(text) && !/^\.\d/.test(text) ? text.toUpperCase() : parseDuration(text))),
  for: duration.optional(),
  pass: z.int().min(1).optional(),
};

/** @param prefix Where the table lies in its document. */
export function readFault(table: Table, locate: Locator, prefix: KeyPath = []): Fault {
  // Without its kind, a fault's own keys are unknown, but a misspelt "kind" can still be named.
  const { kind } = validate(
    table.kind === undefined ? z.strictObject(timing) : z.object({ kind: timing.kind }),
    table,
    locate,
    prefix,
  );
  const ownKeys = Object.keys((kind.options as z.ZodObject).shape ?? {});
  const allKeys = z.strictObject({
    ...timing,
    ...Object.fromEntries(ownKeys.map((key) => [key, z.unknown().optional()])),
  });
  const { at, for: lasting, pass } = validate(allKeys, table, locate, prefix);
  if (pass !== undefined && typeof at !== "string") {
    throw new InputError(
      '"pass" counts arrivals at a label; give a label as "at", or take it out',
      locate([...prefix, "pass"]),
    );
  }
  const own = Object.fromEntries(Object.entries(table).filter(([key]) => ownKeys.includes(key)));
  return {
    kind,
    at: typeof at === "string" ? { label: at, pass: pass ?? 1 } : at,
    duration: lasting ?? kind.usualDuration,
    options: validate(kind.options, own, locate, prefix),
  };
}

/** Reads KIND@TIME[+DURATION][,KEY=VALUE...], where TIME may be a label. */
export function parseFault(text: string): Fault {
  const [head, ...options] = text.split(/,\s*(?=[a-z-]+\s*=)/i);
  const match = /^([^@]+)@([^+]+)(?:\+(.+))?$/.exec(head);
  if (!match) {
    kindNamed(head.split("@")[0]);
    throw new InputError(`"${text}" does not say when; write KIND@TIME[+DURATION], like dropout@2s+100ms`);
  }
  const table: Table = { kind: match[1], at: match[2].trim(), ...(match[3] && { for: match[3] }) };
  for (const option of options) {
    const [key, value] = option.split(/=(.*)/).map((part) => part.trim());
    table[key] = settingValue(key, value);
  }
  return readFault(table, () => undefined);
}
