import { expect, it } from "vitest";
import { runXxdp, SLOW } from "../../support/guests.ts";

it("DEC's diagnostic VKWAC0 passes the KWV11", SLOW, async (test) => {
  const args = ["--set", "kwv.board=kwv11"];
  const printed = await runXxdp(test, "VKWAC0", [["NEW = ", ""], ["(OCTAL) UNITS"]], { args });
  expect(printed).toMatch(/TEST RUNNING\.\.\.\s+ENDPASS {2}000001 {2}TOTAL ERRORS {2}000000/);
});
