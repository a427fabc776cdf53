import { describe, expect, it } from "vitest";
import { runXxdp, SLOW } from "../../support/guests.ts";

const settings = (...pairs) => ({ args: pairs.flatMap((pair) => ["--set", pair]) });

describe("DEC's diagnostics of the serial boards", () => {
  it.for([
    ["VDZAD3", "CVDZA-D2"],
    ["VDZBE0", "CVDZB-E"],
  ])("%s passes the DZQ11", SLOW, async ([program, title], test) => {
    const dialogue = [["/=/", ""], ["END PASS"], ["ERRORS: "], [" "]];
    const printed = await runXxdp(test, program, dialogue, settings("dz.board=dzq11", "dz.address=160010"));
    expect(printed).toMatch(
      new RegExp(`RUNNING\\s+END PASS ${title} +CSR: 160010  VEC: 300  PASSES: 000001  ERRORS: 000000`),
    );
  });

  it("VDLAB0 passes the DLVJ1, with its test plugs in", SLOW, async (test) => {
    const board = settings("console=false", "dl.board=dlvj1", "dl.console=true", "dl.loopback=true");
    const printed = await runXxdp(test, "VDLAB0", [["NEW = ", ""], ["END PASS #"]], board);
    expect(printed).toMatch(/CHANNEL {3}0 {2}1 {2}2 {2}3\s+END PASS/);
  });
});
