/** The location counter of each program section, and the code that is stored there. */
import { ADDRESS_SPACE, MAX_SECTIONS } from "../limits.ts";
import type { Relocation, Text } from "../objects/module.ts";
import {
  ABSOLUTE_SECTION,
  isRelocatable,
  placeIn,
  type Section,
  SectionFlag,
  type Value,
  WORD_MASK,
} from "../objects/value.ts";
import { Runaway } from "./input.ts";

const { GBL, OVR, REL } = SectionFlag;

export class Emitter {
  readonly sections = new Map<string, Section>();
  texts: Text[] = [];
  section: Section;
  location = 0;
  /** Every byte stored in this pass, so that a statement can tell what it made. */
  bytesStored = 0;
  /** False under `.DSABL PNC`, when code takes up room but is not kept. */
  private isKept = true;
  private readonly locations = new Map<Section, number>();
  private text: Text | undefined;
  /** The location counter has run off the top of memory. */
  private hasWrapped = false;

  constructor() {
    this.sectionNamed(ABSOLUTE_SECTION, GBL | OVR);
    this.section = this.sectionNamed("", REL);
  }

  beginPass(): void {
    this.enter(this.sectionNamed("", 0));
    this.locations.clear();
    this.texts = [];
    this.isKept = true;
    this.moveTo(0);
  }

  keepCode(isKept: boolean): void {
    this.isKept = isKept;
    this.text = undefined;
  }

  /** `flags` are for a section that is new. */
  sectionNamed(name: string, flags: number): Section {
    const section = this.sections.get(name) ?? { kind: "section", name, flags, size: 0 };
    this.sections.set(name, section);
    if (this.sections.size > MAX_SECTIONS) {
      throw new Runaway(`a module may have ${MAX_SECTIONS} program sections at most; split it`);
    }
    return section;
  }

  enter(section: Section): void {
    this.locations.set(this.section, this.location);
    this.section = section;
    this.moveTo(this.locations.get(section) ?? 0);
  }

  /** The value of ".". */
  get here(): Value {
    return placeIn(this.section, this.location);
  }

  moveTo(location: number): void {
    this.location = location;
    this.text = undefined;
    this.hasWrapped = false;
    this.section.size = Math.max(this.section.size, location);
  }

  /** Absolute sections may wrap here, since tables of offsets often start below zero. */
  reserve(bytes: number): void {
    if (isRelocatable(this.section) && this.location + bytes > ADDRESS_SPACE) this.overflow();
    this.advance(bytes);
    this.text = undefined;
  }

  byte(byte: number): void {
    if (this.hasWrapped) this.overflow();
    this.openText().bytes.push(byte & 0o377);
    this.bytesStored++;
    this.advance(1);
  }

  word(word: number): void {
    if (this.hasWrapped) this.overflow();
    this.openText().bytes.push(word & 0o377, (word >> 8) & 0o377);
    this.bytesStored += 2;
    this.advance(2);
  }

  /** Asks the linker to fill in the field that is stored next. */
  relocate(field: Relocation["field"], value: Value): void {
    const text = this.openText();
    text.relocations.push({ at: text.bytes.length, field, value });
  }

  private openText(): Text {
    if (!this.text) {
      this.text = { section: this.section, offset: this.location, bytes: [], relocations: [] };
      if (this.isKept) this.texts.push(this.text);
    }
    return this.text;
  }

  private advance(bytes: number): void {
    const end = this.location + bytes;
    this.hasWrapped ||= end >= ADDRESS_SPACE;
    this.location = end & WORD_MASK;
    if (this.location > this.section.size) this.section.size = this.location;
  }

  private overflow(): never {
    throw new Runaway("the code runs past the 64 KB that an address can reach; make it smaller, or start it lower");
  }
}
