/** Every directive, by the six characters of its name that count. */
import { CONDITIONAL_DIRECTIVES } from "./conditional.ts";
import { DATA_DIRECTIVES } from "./data.ts";
import type { Directive } from "./directive.ts";
import { LIBRARY_DIRECTIVES } from "./libraries.ts";
import { MACRO_DIRECTIVES } from "./macros.ts";
import { SECTION_DIRECTIVES } from "./sections.ts";
import { SETTING_DIRECTIVES } from "./settings.ts";

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  Object.entries({
    ...CONDITIONAL_DIRECTIVES,
    ...DATA_DIRECTIVES,
    ...LIBRARY_DIRECTIVES,
    ...MACRO_DIRECTIVES,
    ...SECTION_DIRECTIVES,
    ...SETTING_DIRECTIVES,
  }),
);
