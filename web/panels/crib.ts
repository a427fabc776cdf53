/** As much MACRO-11 as the lessons need. */
import { html } from "../page/dom.ts";
import type { Panel } from "./panel.ts";

const CRIB: Readonly<Record<string, readonly (readonly [string, string])[]>> = {
  "Reading a line": [
    ["LOOP:", "A label: the name of this place"],
    ["; ;;;", "Comments; three mark a handler's"],
    ["100  100.", "Octal, and with a point, decimal"],
    ["R0 … R5", "The processor's registers"],
    ["#5", "The number itself"],
    ["FULL", "The word at that label"],
    ["@#CSR", "The word at that address"],
    ["(R1)+", "Where R1 points; then move it on"],
    ["A!B", "The bits of both"],
  ],
  Instructions: [
    ["MOV A,B", "Copy A to B"],
    ["ADD SUB", "Add A to B; take A from B"],
    ["INC DEC CLR", "Add one; take one; make zero"],
    ["BIS BIC", "Set A's bits in B; clear them"],
    ["CMP TST BIT", "Compare, for the branch that follows"],
    ["BEQ BNE BLO", "Branch if equal; not equal; lower"],
    ["SOB R0,L", "Count R0 down, and loop until zero"],
    ["CALL RETURN", "Into a subroutine, and out"],
    ["MTPS #PR4", "Set the processor's priority"],
    ["WAIT RTI", "Sleep until an interrupt; end one"],
  ],
};

export const CRIB_PANEL: Panel = {
  title: "MACRO-11 crib",
  element: html(
    "div",
    { class: "crib scrolls", tabindex: 0 },
    ...Object.entries(CRIB).map(([heading, rows]) => {
      const entries = rows.flatMap(([code, meaning]) => [html("dt", {}, code), html("dd", {}, meaning)]);
      return html("section", {}, html("h3", {}, heading), html("dl", {}, ...entries));
    }),
  ),
  show() {},
};
