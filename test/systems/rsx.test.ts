import { expect, it } from "vitest";
import { converse, SLOW } from "../support/guests.ts";
import { mediaFile } from "../support/places.ts";

const SET_THE_TIME = [["[S]: ", "12:00 29-JAN-80"], ["<EOF>"]];

it("RSX-11M V3.1 boots its mapped system, and reads a second disk", SLOW, async (test) => {
  const commands = (...lines) => lines.map((line) => ["\\n>", line]);
  const dialogue = [
    ...SET_THE_TIME,
    ...commands("INS $BOO", "BOO [1,54]RSX11M"),
    ...SET_THE_TIME,
    ...commands("SET /UIC=[1,54]", "INS $PIP", "MOU DK1:SYSTEM", "PIP DK1:[1,1]/LI"),
    ["FILES"],
  ];
  const args = ["--attach", `rk1=${mediaFile(test, "system.dsk")}`];
  const printed = await converse(mediaFile(test, "basline.dsk"), dialogue, { args });
  expect(printed).toMatch(/RSX-11M V3\.1 BL22 +124K +MAPPED/);
  expect(printed).toContain("RSXMAC.SML");
});
