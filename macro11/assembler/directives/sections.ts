/** Program sections and global symbols (Language Reference, 6.7 and 6.8). */
import { ABSOLUTE_SECTION, type Section, SectionFlag } from "../../objects/value.ts";
import type { Assembly } from "../assembly.ts";
import { enterSymbol, noteUse } from "../symbol-values.ts";
import { type Directives, forEachName, readChoices } from "./directive.ts";

const { D, GBL, OVR, REL, RO, SAV } = SectionFlag;
const MAX_SAVED_SECTIONS = 16;

/** Each attribute's flag, and whether it sets or clears that. */
const ATTRIBUTES: Readonly<Record<string, readonly [number, boolean]>> = {
  RO: [RO, true],
  RW: [RO, false],
  D: [D, true],
  I: [D, false],
  GBL: [GBL, true],
  LCL: [GBL, false],
  REL: [REL, true],
  ABS: [REL, false],
  OVR: [OVR, true],
  CON: [OVR, false],
  SAV: [SAV, true],
  NOSAV: [SAV, false],
  HGH: [SAV, true],
  LOW: [SAV, false],
};

function enter(assembly: Assembly, section: Section): void {
  assembly.emitter.enter(section);
  assembly.showLocation();
  if (!assembly.pass.enabled.has("LSB")) assembly.beginLocalBlock();
}

function psect(assembly: Assembly): void {
  const section = assembly.emitter.sectionNamed(assembly.scanner.key(), REL);
  assembly.scanner.accept(",");
  for (const name of readChoices(assembly, Object.keys(ATTRIBUTES), "a section's attribute")) {
    const [flag, isSet] = ATTRIBUTES[name];
    section.flags = isSet ? section.flags | flag : section.flags & ~flag;
  }
  enter(assembly, section);
}

function save(assembly: Assembly): void {
  const { section, location } = assembly.emitter;
  const saved = assembly.pass.savedSections;
  if (saved.length < MAX_SAVED_SECTIONS) saved.push({ section, location });
  else assembly.error("A", `.SAVE holds ${MAX_SAVED_SECTIONS} sections at most; add .RESTORE`, assembly.operatorAt);
}

function restore(assembly: Assembly): void {
  const saved = assembly.pass.savedSections.pop();
  if (!saved) {
    assembly.error("A", ".RESTORE has no .SAVE before it", assembly.operatorAt);
    return;
  }
  enter(assembly, saved.section);
  assembly.emitter.moveTo(saved.location);
  assembly.showLocation();
}

function declareGlobals(assembly: Assembly, isWeak: boolean): void {
  forEachName(assembly, (name, index) => {
    const symbol = enterSymbol(assembly, name, index);
    symbol.isGlobal = true;
    symbol.isWeak ||= isWeak;
    if (assembly.isFinalPass && !symbol.value && !symbol.isUsed) noteUse(assembly, symbol, index);
  });
}

export const SECTION_DIRECTIVES: Directives = {
  ".PSECT": psect,
  ".ASECT": (assembly) => enter(assembly, assembly.emitter.sectionNamed(ABSOLUTE_SECTION, 0)),
  ".CSECT": (assembly) => enter(assembly, assembly.emitter.sectionNamed(assembly.scanner.key(), REL | GBL | OVR)),
  ".SAVE": save,
  ".RESTO": restore,
  ".GLOBL": (assembly) => declareGlobals(assembly, false),
  ".WEAK": (assembly) => declareGlobals(assembly, true),
};
