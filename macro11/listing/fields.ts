/** How listings and maps show values and sections. */
import type { Field } from "../assembler/transcript.ts";
import { SectionFlag, type Value } from "../objects/value.ts";

/** A field that the linker works out from a formula is shown as zero. */
export function listedNumber({ number, relocation }: Field): number {
  return relocation?.anchor?.kind === "formula" ? 0 : number;
}

/** "'" for a value that moves with a section, "G" for one in another module, "C" for a formula. */
export function relocationMark(value: Value | undefined): string {
  if (!value) return " ";
  return { section: "'", external: "G", formula: "C" }[value.anchor?.kind ?? "section"];
}

export function attributesOf(flags: number): string {
  const { RO, D, GBL, REL, OVR, SAV } = SectionFlag;
  const either = (flag: number, set: string, clear: string): string => (flags & flag ? set : clear);
  const usual = [either(RO, "RO", "RW"), either(D, "D", "I"), either(GBL, "GBL", "LCL"), either(REL, "REL", "ABS")];
  return [...usual, either(OVR, "OVR", "CON")].join(",") + either(SAV, ",SAV", "");
}
