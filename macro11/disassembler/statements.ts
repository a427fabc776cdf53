/** Writes one section as statements: instructions where code was found, and else text, words, bytes or room. */
import { octal } from "../../core/numbers.ts";
import { fromLatin1 } from "../../core/text.ts";
import { expandTabs } from "../diagnostics.ts";
import { FIELD_BYTES, type Relocation } from "../objects/module.ts";
import { isRelocatable } from "../objects/value.ts";
import type { Area } from "./area.ts";
import { isAddress, targetOf } from "./flow.ts";
import { addition, type Namer } from "./namer.ts";

interface Item {
  readonly bytes: number;
  readonly text: string;
}

const WORDS_IN_A_LINE = 4;
const CHARACTERS_IN_A_LINE = 28;
const MIN_ZERO_WORDS = 8;
/** A count for `.REPT` is signed. */
const MAX_REPEAT = 0o77777;
const COMMENT_COLUMN = 48;

/** The text of every instruction and relocated field. Spelling them is what makes the labels. */
export function spellCode(area: Area, namer: Namer): Map<number, Item> {
  const items = new Map<number, Item>();
  for (const [at, decoded] of area.instructions) {
    const setsVector = decoded.name === "MOV" && targetOf(area, decoded) !== undefined;
    const operands = decoded.operands((operand) => {
      const value = area.valueOf(operand);
      const name = namer.spell(value, isAddress(operand) || setsVector);
      return name ?? (value.offset === operand.number ? undefined : value.offset.toString(8));
    });
    items.set(at, { bytes: decoded.bytes, text: `${decoded.name}\t${operands}`.trimEnd() });
  }
  for (const [at, relocation] of area.relocations) {
    if (area.isFree(at)) items.set(at, { bytes: FIELD_BYTES[relocation.field], text: spellField(relocation, namer) });
  }
  return items;
}

function spellField({ field, value }: Relocation, namer: Namer): string {
  if (field === "limits") return ".LIMIT";
  const text = namer.spell(value, false) ?? value.offset.toString(8);
  return field === "byte" ? `.BYTE\t${text}` : `.WORD\t${text}${field === "displacement" ? "-.-2" : ""}`;
}

export function writeArea(area: Area, code: ReadonlyMap<number, Item>): string[] {
  const { section, image, labels } = area;
  const end = Math.max(image.isLoaded.lastIndexOf(1) + 1, section.size);
  const stops = [...new Set([...labels.keys(), ...code.keys(), end])]
    .filter((at) => at <= end)
    .sort((one, other) => other - one);
  const lines = [...labels].filter(([at]) => at > end).flatMap(([at, names]) => assignments(area, names, at, 0));
  for (let at = 0; at < end; ) {
    while (stops[stops.length - 1] <= at) stops.pop();
    const limit = stops[stops.length - 1];
    const item = code.get(at) ?? (image.isLoaded[at] ? dataItem(area, at, limit) : room(area, at, limit));
    const names = labels.get(at) ?? [];
    if (names.length > 0 && code.has(at)) lines.push("");
    for (let inner = at + 1; code.has(at) && inner < at + item.bytes; inner++) {
      lines.push(...assignments(area, labels.get(inner) ?? [], inner, at));
    }
    lines.push(...statement(area, names, at, item));
    at += item.bytes;
  }
  return [...lines, ...(labels.get(end) ?? []).map((name) => `${name}:`)];
}

/** For a label that no statement starts at. */
function assignments(area: Area, names: readonly string[], at: number, here: number): string[] {
  const isRelative = isRelocatable(area.section) || here > 0;
  return names.map((name) => `${name}\t= ${isRelative ? `.${addition(at - here)}` : at.toString(8)}`);
}

function statement(area: Area, names: readonly string[], at: number, { bytes, text }: Item): string[] {
  const labels = names.map((name) => `${name}:`);
  const own = (labels.at(-1)?.length ?? 0) < 8 ? (labels.pop() ?? "") : "";
  const line = `${own}\t${text}`;
  if (!area.image.isLoaded[at] || text.includes("\n")) return [...labels, line];
  const words = Array.from({ length: area.instructions.has(at) ? bytes / 2 : 0 }, (_, index) =>
    area.image.word(at + 2 * index),
  );
  const tabs = Math.max(1, Math.ceil((COMMENT_COLUMN - expandTabs(line).length) / 8));
  return [...labels, `${line}${"\t".repeat(tabs)}; ${[`${octal(at)}`, ...words.map((word) => octal(word))].join(" ")}`];
}

function room({ image, section }: Area, at: number, limit: number): Item {
  let end = at;
  while (end < limit && !image.isLoaded[end]) end++;
  const text = isRelocatable(section) ? `.BLKB\t${(end - at).toString(8)}` : `. = ${end.toString(8)}`;
  return { bytes: end - at, text };
}

function dataItem(area: Area, at: number, limit: number): Item {
  const { image } = area;
  const length = Math.min(area.textLength(at, Math.min(limit, at + 2 * CHARACTERS_IN_A_LINE)), CHARACTERS_IN_A_LINE);
  const text = fromLatin1(image.bytes.subarray(at, at + length));
  const delimiter = [...'/"|!'].find((character) => !text.includes(character));
  if (length > 0 && delimiter) return { bytes: length, text: `.ASCII\t${delimiter}${text}${delimiter}` };
  const isWord = (address: number): boolean =>
    address + 2 <= limit && image.isLoaded[address] + image.isLoaded[address + 1] === 2;
  if (at % 2 !== 0 || !isWord(at)) return { bytes: 1, text: `.BYTE\t${image.bytes[at].toString(8)}` };
  let zeros = 0;
  while (isWord(at + 2 * zeros) && image.word(at + 2 * zeros) === 0 && zeros < MAX_REPEAT) zeros++;
  if (zeros >= MIN_ZERO_WORDS) return { bytes: 2 * zeros, text: `.REPT\t${zeros.toString(8)}\n\t.WORD\t0\n\t.ENDR` };
  const words = [image.word(at)];
  for (let next = at + 2; words.length < WORDS_IN_A_LINE && isWord(next); next += 2) {
    if (area.textLength(next, Math.min(limit, next + CHARACTERS_IN_A_LINE)) > 0) break;
    words.push(image.word(next));
  }
  return { bytes: 2 * words.length, text: `.WORD\t${words.map((word) => word.toString(8)).join(",")}` };
}
