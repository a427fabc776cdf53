/** Writes object modules as DEC's linkers read them. */
import { encodeRad50 } from "../../formats/rad50.ts";
import { joinRecords } from "../../formats/records.ts";
import { compareNames, symbolKey } from "../names.ts";
import {
  Command,
  ENTRY_BYTES,
  EntryType,
  GlobalFlag,
  NO_START,
  OPERATORS,
  RecordType,
  SIMPLE_RELOCATIONS,
  Step,
  TEXT_HEADER_BYTES,
} from "./codes.ts";
import { type Framing, frameBlocks } from "./framing.ts";
import { FIELD_BYTES, type ObjectModule, type Relocation, type Text } from "./module.ts";
import { ABSOLUTE_SECTION, type Section, type Value } from "./value.ts";

type Bytes = number[];

/** RSX's Task Builder takes records of 128 bytes at most. */
const MAX_RECORD_BYTES = 120;
const ENTRIES_IN_A_RECORD = Math.floor((MAX_RECORD_BYTES - 2) / ENTRY_BYTES);

function words(...values: readonly number[]): Bytes {
  const bytes: Bytes = [];
  for (const value of values) bytes.push(value & 0o377, (value >> 8) & 0o377);
  return bytes;
}

function name(text: string): Bytes {
  return words(...encodeRad50(symbolKey(text), 2));
}

export function writeObject(modules: readonly ObjectModule[], framing: Framing = "rt11"): Uint8Array {
  const records = modules.flatMap((module) => [
    ...symbolRecords(module),
    words(RecordType.END_OF_SYMBOLS),
    ...module.texts.flatMap((text) => textRecords(module, text)),
    words(RecordType.END_OF_MODULE),
  ]);
  return framing === "rt11" ? frameBlocks(records) : joinRecords(records.map((record) => Uint8Array.from(record)));
}

function entry(text: string, type: number, flags = 0, value = 0): Bytes {
  return [...name(text), flags, type, ...words(value)];
}

/** Each section, followed by the globals that lie in it. */
function symbolRecords(module: ObjectModule): Bytes[] {
  const { ident, start } = module;
  const entries = [
    entry(module.name, EntryType.MODULE),
    ...(ident === undefined ? [] : [entry(ident, EntryType.IDENT)]),
    ...module.sections.flatMap((section) => [
      entry(section.name, EntryType.PSECT, section.flags, section.size),
      ...globalEntries(module, section),
    ]),
    entry(
      start?.anchor?.kind === "section" ? start.anchor.name : ABSOLUTE_SECTION,
      EntryType.TRANSFER,
      GlobalFlag.DEFINED,
      start?.offset ?? NO_START,
    ),
  ];
  const records: Bytes[] = [];
  for (let first = 0; first < entries.length; first += ENTRIES_IN_A_RECORD) {
    records.push([...words(RecordType.SYMBOLS), ...entries.slice(first, first + ENTRIES_IN_A_RECORD).flat()]);
  }
  return records;
}

function globalEntries(module: ObjectModule, section: Section): Bytes[] {
  const { GLOBAL, DEFINED, RELOCATABLE, WEAK } = GlobalFlag;
  const anchor = section.name === ABSOLUTE_SECTION ? undefined : section;
  const defined = module.definitions
    .filter(({ isGlobal, value }) => isGlobal && value.anchor === anchor)
    .map(({ name, value, isWeak }) => ({
      name,
      isWeak,
      flags: DEFINED | (anchor ? RELOCATABLE : 0),
      value: value.offset,
    }));
  const wanted = anchor ? [] : module.references.map(({ name, isWeak }) => ({ name, isWeak, flags: 0, value: 0 }));
  return [...defined, ...wanted]
    .sort((one, other) => compareNames(one.name, other.name))
    .map(({ name, isWeak, flags, value }) =>
      entry(name, EntryType.GLOBAL, GLOBAL | flags | (isWeak ? WEAK : 0), value),
    );
}

/** Cuts the text so that no record is too long, and no relocated field lies across two. */
function textRecords(module: ObjectModule, { section, offset, bytes, relocations }: Text): Bytes[] {
  const records = [[...words(RecordType.RELOCATION, Command.SET_SECTION), ...name(section.name), ...words(offset)]];
  let next = 0;
  for (let start = 0; start < bytes.length; ) {
    let end = Math.min(bytes.length, start + MAX_RECORD_BYTES - TEXT_HEADER_BYTES);
    const entries: Bytes = [];
    for (; next < relocations.length && relocations[next].at < end; next++) {
      const relocation = relocations[next];
      const encoded = relocationEntry(module, section, relocation, relocation.at - start + TEXT_HEADER_BYTES);
      const fits =
        relocation.at + FIELD_BYTES[relocation.field] <= end && entries.length + encoded.length < MAX_RECORD_BYTES;
      if (!fits && relocation.at > start) {
        end = relocation.at;
        break;
      }
      entries.push(...encoded);
    }
    records.push(words(RecordType.TEXT, offset + start).concat(bytes.slice(start, end)));
    if (entries.length > 0) records.push(words(RecordType.RELOCATION).concat(entries));
    start = end;
  }
  return records;
}

function relocationEntry(
  module: ObjectModule,
  section: Section,
  { field, value }: Relocation,
  position: number,
): Bytes {
  if (field === "limits") return [Command.LIMITS, position];
  const { anchor, offset } = value;
  const size = field === "byte" ? Command.BYTE : 0;
  const isDisplaced = field === "displacement";
  if (anchor?.kind === "formula") {
    return [Command.COMPLEX | size, position, ...steps(module, value), isDisplaced ? Step.STORE_DISPLACED : Step.STORE];
  }
  const named = anchor === section && !isDisplaced ? undefined : anchor;
  const hasOffset = !named || offset !== 0;
  const code = SIMPLE_RELOCATIONS.find(
    (kind) =>
      kind.names === (named?.kind ?? "nothing") && kind.hasOffset === hasOffset && kind.isDisplaced === isDisplaced,
  )?.code;
  return [(code ?? 0) | size, position, ...(named ? name(named.name) : []), ...(hasOffset ? words(offset) : [])];
}

/** The value in reverse Polish. */
function steps(module: ObjectModule, { anchor, offset }: Value): Bytes {
  if (!anchor) return [Step.CONSTANT, ...words(offset)];
  if (anchor.kind === "section") return [Step.PLACE, module.sections.indexOf(anchor), ...words(offset)];
  const addition = offset === 0 ? [] : [Step.CONSTANT, ...words(offset), OPERATORS.indexOf("+")];
  if (anchor.kind === "external") return [Step.EXTERNAL, ...name(anchor.name), ...addition];
  return [
    ...anchor.operands.flatMap((operand) => steps(module, operand)),
    OPERATORS.indexOf(anchor.operator),
    ...addition,
  ];
}
