/** Reads DEC's object modules, in either framing. */
import { InputError } from "../../core/errors.ts";
import { decodeRad50 } from "../../formats/rad50.ts";
import { wordAt } from "../../formats/words.ts";
import { ADDRESS_SPACE, MAX_FORMULA_STEPS, MAX_SECTIONS } from "../limits.ts";
import {
  Command,
  EntryType,
  GlobalFlag,
  OPERATORS,
  RecordType,
  SIMPLE_RELOCATIONS,
  Step,
  TEXT_HEADER_BYTES,
} from "./codes.ts";
import { damaged, type Framing, readRecords, startsWithBlock } from "./framing.ts";
import {
  type Definition,
  FIELD_BYTES,
  type ObjectModule,
  type Reference,
  type Relocation,
  type Text,
} from "./module.ts";
import {
  ABSOLUTE_SECTION,
  absolute,
  anchored,
  formula,
  placeIn,
  type Section,
  SectionFlag,
  type Value,
} from "./value.ts";

/** Undefined unless the file starts with a record of global symbols. */
export function objectFraming(bytes: Uint8Array): Framing | undefined {
  const start = bytes.findIndex((byte) => byte !== 0);
  if (startsWithBlock(bytes)) return wordAt(bytes, start + 4) === RecordType.SYMBOLS ? "rt11" : undefined;
  return wordAt(bytes, 0) % 8 === 2 && wordAt(bytes, 2) === RecordType.SYMBOLS ? "rsx" : undefined;
}

/** A file may hold several modules, one after another. */
export function readObject(bytes: Uint8Array, file: string): ObjectModule[] {
  const framing = objectFraming(bytes);
  if (!framing) throw new InputError("this is not a PDP-11 object file; give one that MACRO-11 made", { file });
  const records = readRecords(bytes, framing, file);
  const modules: ObjectModule[] = [];
  for (let module = readModule(records, file); module; module = readModule(records, file)) modules.push(module);
  return modules;
}

/** Takes records up to the end of one module. Undefined if there are none. */
export function readModule(records: Iterator<Uint8Array, void>, file: string): ObjectModule | undefined {
  let next = records.next();
  if (next.done) return undefined;
  const reader = new ModuleReader(file);
  for (; !next.done; next = records.next()) {
    if (!reader.take(new Cursor(next.value, file))) return reader.module();
  }
  throw damaged(file, "it ends in the middle of a module");
}

class Cursor {
  private at = 0;

  constructor(
    private readonly record: Uint8Array,
    private readonly file: string,
  ) {}

  get hasMore(): boolean {
    return this.at < this.record.length;
  }

  byte(): number {
    if (!this.hasMore) throw damaged(this.file, "a record is cut short");
    return this.record[this.at++];
  }

  word(): number {
    return this.byte() | (this.byte() << 8);
  }

  name(): string {
    return decodeRad50([this.word(), this.word()]);
  }

  rest(): number[] {
    return [...this.record.subarray(this.at)];
  }
}

class ModuleReader {
  private name = ".MAIN.";
  private ident: string | undefined;
  private transfer: { section: string; offset: number } | undefined;
  /** In the order of their entries, by which complex relocation numbers them. FORTRAN enters some twice. */
  private readonly sections: Section[] = [];
  private readonly definitions: Definition[] = [];
  private readonly references = new Map<string, Reference>();
  private readonly texts: Text[] = [];
  /** Where text now goes. */
  private section: Section | undefined;

  constructor(private readonly file: string) {}

  /** False at the module's end. */
  take(record: Cursor): boolean {
    const type = record.word();
    if (type === RecordType.SYMBOLS) while (record.hasMore) this.takeSymbol(record);
    else if (type === RecordType.RELOCATION) while (record.hasMore) this.takeRelocation(record);
    else if (type === RecordType.TEXT) this.takeText(record);
    else if (type === 0 || type > RecordType.END_OF_MODULE) throw damaged(this.file, `no record has the type ${type}`);
    return type !== RecordType.END_OF_MODULE;
  }

  module(): ObjectModule {
    const { name, ident, file, definitions, texts, transfer } = this;
    const hasStart = transfer && transfer.offset % 2 === 0;
    const start = hasStart ? placeIn(this.sectionNamed(transfer.section), transfer.offset) : undefined;
    const defined = new Set(definitions.map((definition) => definition.name));
    const references = [...this.references.values()].filter((reference) => !defined.has(reference.name));
    const sections = [...new Set(this.sections)];
    return { name, ident, file, sections, definitions, references, texts, start, statements: [] };
  }

  private takeSymbol(record: Cursor): void {
    const [name, flags, type, value] = [record.name(), record.byte(), record.byte(), record.word()];
    if (type === EntryType.MODULE) this.name = name;
    if (type === EntryType.IDENT) this.ident = name;
    if (type === EntryType.TRANSFER) this.transfer = { section: name, offset: value };
    if (type === EntryType.PSECT) this.addSection(name, flags, value);
    if (type === EntryType.CSECT) this.addSection(name, impliedFlags(name), value);
    if (type !== EntryType.GLOBAL) return;
    const isWeak = (flags & GlobalFlag.WEAK) !== 0;
    if ((flags & GlobalFlag.DEFINED) === 0) {
      this.references.set(name, { name, isWeak, isUsed: false, isDeclared: true, uses: [] });
      return;
    }
    const section = (flags & GlobalFlag.RELOCATABLE) !== 0 ? this.sections.at(-1) : undefined;
    const isLabel = section !== undefined;
    this.definitions.push({
      name,
      value: section ? placeIn(section, value) : absolute(value),
      isLabel,
      isGlobal: true,
      isWeak,
    });
  }

  private addSection(name: string, flags: number, size: number): Section {
    if (this.sections.length >= MAX_SECTIONS) throw damaged(this.file, `a module has over ${MAX_SECTIONS} sections`);
    const earlier = this.sections.find((each) => each.name === name);
    const section: Section = earlier ?? { kind: "section", name, flags: flags & ~UNUSED_FLAGS, size };
    section.size = Math.max(section.size, size);
    this.sections.push(section);
    return section;
  }

  /** Assemblers leave the absolute and unnamed sections out of the directory when those are empty. */
  private sectionNamed(name: string): Section {
    const section = this.sections.find((each) => each.name === name);
    if (section) return section;
    if (name === "" || name === ABSOLUTE_SECTION) return this.addSection(name, impliedFlags(name), 0);
    throw damaged(this.file, `it uses the section "${name}", but does not declare it`);
  }

  private takeText(record: Cursor): void {
    const section = this.section ?? this.sectionNamed("");
    const text = { section, offset: record.word(), bytes: record.rest(), relocations: [] };
    if (text.offset + text.bytes.length > ADDRESS_SPACE) throw damaged(this.file, "its code runs past 64 KB");
    this.texts.push(text);
  }

  private takeRelocation(record: Cursor): void {
    const command = record.byte();
    const code = command & ~Command.BYTE;
    const at = record.byte() - TEXT_HEADER_BYTES;
    if (code === Command.SET_SECTION) this.section = this.sectionNamed(record.name());
    if (code === Command.SET_SECTION || code === Command.SET_LOCATION) {
      record.word();
      return;
    }
    const text = this.texts.at(-1);
    if (!text) throw damaged(this.file, "a relocation comes before any code");
    const { field, value } = this.readRelocation(record, code, text.section);
    const relocation = { at, value, field: command & Command.BYTE ? "byte" : field } as const;
    if (at < 0 || at + FIELD_BYTES[relocation.field] > text.bytes.length) {
      throw damaged(this.file, "a relocation lies outside its code");
    }
    text.relocations.push(relocation);
  }

  private readRelocation(record: Cursor, code: number, section: Section): Omit<Relocation, "at"> {
    if (code === Command.LIMITS) return { field: "limits", value: absolute(0) };
    if (code === Command.COMPLEX) return this.readFormula(record);
    const kind = SIMPLE_RELOCATIONS.find((each) => each.code === code);
    if (!kind) throw damaged(this.file, `no relocation has the code ${code.toString(8)}`);
    const name = kind.names === "nothing" ? "" : record.name();
    const offset = kind.hasOffset ? record.word() : 0;
    const field = kind.isDisplaced ? "displacement" : "word";
    if (kind.names === "external") return { field, value: this.external(name, offset) };
    if (kind.names === "section") return { field, value: placeIn(this.sectionNamed(name), offset) };
    return { field, value: kind.isDisplaced ? absolute(offset) : placeIn(section, offset) };
  }

  private external(name: string, offset: number): Value {
    const isWeak = this.references.get(name)?.isWeak ?? false;
    this.references.set(name, { name, isWeak, isUsed: true, isDeclared: true, uses: [] });
    return anchored({ kind: "external", name }, offset);
  }

  private readFormula(record: Cursor): Omit<Relocation, "at"> {
    const stack: Value[] = [];
    for (let count = 0; count < MAX_FORMULA_STEPS; count++) {
      const step = record.byte();
      const operator = OPERATORS[step];
      const operands = operator === "negate" || operator === "complement" ? 1 : 2;
      if ((step === Step.STORE || step === Step.STORE_DISPLACED) && stack.length === 1) {
        return { field: step === Step.STORE ? "word" : "displacement", value: stack[0] };
      }
      if (operator && stack.length >= operands) stack.push(formula(operator, ...stack.splice(-operands)));
      else if (step === Step.CONSTANT) stack.push(absolute(record.word()));
      else if (step === Step.EXTERNAL) stack.push(this.external(record.name(), 0));
      else if (step === Step.PLACE) stack.push(placeIn(this.sectionNumbered(record.byte()), record.word()));
      else if (step !== Step.NOTHING) throw damaged(this.file, "a complex relocation makes no sense");
    }
    throw damaged(this.file, `a complex relocation has over ${MAX_FORMULA_STEPS} steps`);
  }

  private sectionNumbered(number: number): Section {
    if (number >= this.sections.length) throw damaged(this.file, `it uses section ${number}, but does not declare it`);
    return this.sections[number];
  }
}

/** Older assemblers set a bit that says "defined", which every section is. */
const UNUSED_FLAGS = 0o12;

/** The attributes that `.ASECT` and `.CSECT` stand for. */
function impliedFlags(name: string): number {
  const { GBL, OVR, REL } = SectionFlag;
  if (name === ABSOLUTE_SECTION) return GBL | OVR;
  return name === "" ? REL : GBL | OVR | REL;
}
