/** The manual's reference tables, made from the descriptions that the code itself runs on. */
import * as z from "zod";
import { octal } from "../core/numbers.ts";
import { formatDuration } from "../core/time.ts";
import { CPU_REGISTERS } from "../cpu/registers.ts";
import { BOARD_TYPES } from "../devices/catalogue.ts";
import { commonSettings } from "../machine/description.ts";
import { FAULT_KINDS } from "../machine/faults/catalogue.ts";
import type { BoardType } from "../qbus/board.ts";
import { lowestBit, type RegisterLayout } from "../qbus/registers.ts";
import { flagsPage } from "./flag-reference.ts";
import { table } from "./markdown.ts";

const GENERATED = "<!-- Made from the code by `npm run docs`. Change the code, not this page. -->";

/** Each page's text, by its path. */
export function referencePages(): Record<string, string> {
  return {
    "docs/flags.md": page(flagsPage()),
    "docs/registers.md": page(boardsPage()),
    "docs/settings.md": page(settingsPage()),
    "docs/faults.md": page(faultsPage()),
  };
}

function page(blocks: readonly string[]): string {
  return `${[GENERATED, ...blocks].join("\n\n")}\n`;
}

function boardsPage(): string[] {
  return [
    "# Boards and their registers",
    "Each heading gives the name by which a [description](descriptions.md) asks for the board. Offsets are octal.",
    ...BOARD_TYPES.flatMap(boardSection),
    "## The processor",
    "Offsets are from the start of the I/O page, 160000. One pair of page registers stands for all 48.",
    registersTable(CPU_REGISTERS),
  ];
}

function boardSection({ name, title, registers, settings }: BoardType): string[] {
  return [`## \`${name}\`: ${title}`, settingsTable(settings, ""), registersTable(registers)];
}

function registersTable(registers: readonly RegisterLayout[]): string {
  return table(["Offset", "Register", "Bits", "Field", "Access", "Meaning"], registers.flatMap(registerRows));
}

function registerRows({ name, offset, title, fields }: RegisterLayout): string[][] {
  const fieldRows = Object.entries(fields).map(([field, { mask, access, meaning }]) => {
    const [high, low] = [31 - Math.clz32(mask), lowestBit(mask)];
    return ["", "", high === low ? `${low}` : `${high}:${low}`, field, access, meaning];
  });
  return [[octal(offset, 1), `**${name}**`, "", "", "", title], ...fieldRows];
}

function settingsPage(): string[] {
  const { cpu, clock, link, software } = commonSettings.shape;
  return [
    "# Settings",
    "The keys of a [description](descriptions.md) that belong to no board. The boards' own are with their [registers](registers.md).",
    ...Object.entries({ cpu, clock, link, software }).flatMap(([name, schema]) => [
      `## \`[${name}]\``,
      settingsTable(schema, `${name}.`),
    ]),
  ];
}

function faultsPage(): string[] {
  const rows = FAULT_KINDS.map(({ name, summary, usualDuration, options }) => [
    `\`${name}\``,
    summary,
    usualDuration === Infinity ? "to the end" : usualDuration === 0 ? "a moment" : formatDuration(usualDuration),
    settingRows(options, "")
      .map(([key, usual, meaning]) => `${key}: ${meaning}${usual && ` (${usual})`}`)
      .join("<br>"),
  ]);
  return [
    "# Faults",
    "A fault begins at a guest time, or when the program reaches a label; `pass` chooses which arrival at the label.",
    "```sh\npdp11 boot --for 10s --fault dropout@4s+300ms --fault dead-station@6s,station=3\n```",
    "In a [scenario](scenarios.md) it is a `[[fault]]` table, with `kind`, `at`, `for` and the same options.",
    table(["Kind", "What happens", "Lasts, unless told", "Options (default)"], rows),
  ];
}

function settingsTable(schema: z.ZodType, prefix: string): string {
  return table(["Setting", "Default", "Meaning"], settingRows(schema, prefix));
}

function settingRows(schema: z.ZodType, prefix: string): string[][] {
  const { properties = {} } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  const parsed = (schema.safeParse({}).data ?? {}) as Record<string, unknown>;
  return Object.entries(properties).map(([key, property]) => {
    const { description = "", enum: choices, default: written } = property as z.core.JSONSchema.JSONSchema;
    const meaning = choices ? `${description}: ${choices.map((choice) => `\`${choice}\``).join(", ")}` : description;
    return [`\`${prefix}${key}\``, spell(key, written ?? parsed[key]), meaning];
  });
}

function spell(key: string, value: unknown): string {
  if (value === undefined || (typeof value === "object" && Object.keys(value ?? {}).length === 0)) return "";
  const isOctal = typeof value === "number" && /address|vector|^from$|^to$/.test(key);
  return `\`${isOctal ? `0o${octal(value, 1)}` : JSON.stringify(value)}\``;
}
