import { describe, expect, it } from "vitest";
import { runXxdp, SLOW } from "../support/guests.ts";

const NO_SWITCHES = ["NEW = ", ""];

// An error would be printed between the title and the end of the pass.
describe("DEC's diagnostics of the KDJ11", () => {
  it.for([
    ["ZKDJB2", "CPU", []],
    ["ZKDKB0", "MEMORY MANAGEMENT", [NO_SWITCHES]],
    ["ZKDLB0", "FLOATING POINT", []],
  ])("%s passes the %s", SLOW, async ([program, part, questions], test) => {
    const printed = await runXxdp(test, program, [...questions, ["END PASS #"], ["1"]]);
    expect(printed).toMatch(new RegExp(`KDJ11 ${part} DIAGNOSTIC\\s+C${program.slice(0, 5)} END PASS # +1`));
  });

  it("VMSAC0 passes the memory", SLOW, async (test) => {
    const printed = await runXxdp(test, "VMSAC0", [NO_SWITCHES, ["END PASS #"], ["1"]]);
    expect(printed).toMatch(/TO +777777\s+NO PARITY REGISTERS FOUND\s+(PROGRAM RELOCATED TO \d+\s+){2}END PASS # +1/);
  });
});
