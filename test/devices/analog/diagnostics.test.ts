import { expect, it } from "vitest";
import { runXxdp, SLOW } from "../../support/guests.ts";

it("DEC's diagnostic VAAAA1 passes the AAV11's registers", SLOW, async (test) => {
  const printed = await runXxdp(test, "VAAAA1", [["BAD UNITS"]], { args: ["--set", "dac.board=aav11"] });
  expect(printed).toMatch(/1\(8\) {2}AAV11\(S\)\s+END PASS # +1 # ERRORS +0 BAD UNITS/);
});
