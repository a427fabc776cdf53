/** How a listing shows what was stored. */
import type { Field } from "../assembler/transcript.ts";
import type { Value } from "../objects/value.ts";

/** A field that the linker works out from a formula is shown as zero. */
export function listedNumber({ number, relocation }: Field): number {
  return relocation?.anchor?.kind === "formula" ? 0 : number;
}

/** "'" for a value that moves with a section, "G" for one in another module, "C" for a formula. */
export function relocationMark(value: Value | undefined): string {
  if (!value) return " ";
  return { section: "'", external: "G", formula: "C" }[value.anchor?.kind ?? "section"];
}
