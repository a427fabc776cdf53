/** The load map: where each section, module and global ended up. */
import { octal } from "../../core/numbers.ts";
import { printable } from "../../core/text.ts";
import { attributesOf } from "../listing/fields.ts";
import { symbolKey } from "../names.ts";
import type { ObjectModule } from "../objects/module.ts";
import { ABSOLUTE_SECTION, isRelocatable, type Section } from "../objects/value.ts";
import type { Linked } from "./link.ts";

const GLOBALS_IN_A_ROW = 4;

export function formatMap({ program, layout }: Linked): string {
  const lines = ["Section  Address  Size    Attributes, modules and globals", ""];
  for (const { name, flags, address, size, parts } of layout.sections) {
    const placed = parts.flatMap(({ module, section }) =>
      describePart(module, section, layout.addresses.get(section) ?? 0),
    );
    if (placed.length === 0) continue;
    lines.push(
      `${(name || ". BLK.").padEnd(9)}${octal(address)}   ${octal(size)}  (${attributesOf(flags)})`,
      ...placed,
      "",
    );
  }
  const start = program.start === undefined ? "none" : octal(program.start);
  lines.push(`Transfer address ${start}; relocatable code from ${octal(layout.base)} up to ${octal(layout.end)}`, "");
  return lines.join("\n");
}

function describePart(module: ObjectModule, section: Section, address: number): string[] {
  const anchor = section.name === ABSOLUTE_SECTION ? undefined : section;
  const globals = module.definitions
    .filter(({ isGlobal, value }) => isGlobal && value.anchor === anchor)
    .sort((one, other) => one.value.offset - other.value.offset)
    .map(({ name, value }) => `${symbolKey(name).padEnd(6)} ${octal(address + value.offset)}`);
  if (globals.length === 0 && (section.size === 0 || (anchor && !isRelocatable(section)))) return [];
  const lines = [
    `         ${octal(address)}   ${octal(section.size)}  ${module.name.padEnd(6)} ${printable(module.file)}`,
  ];
  for (let first = 0; first < globals.length; first += GLOBALS_IN_A_ROW) {
    lines.push(" ".repeat(28) + globals.slice(first, first + GLOBALS_IN_A_ROW).join("   "));
  }
  return lines;
}
