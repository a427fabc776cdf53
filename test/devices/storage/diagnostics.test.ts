import { describe, expect, it } from "vitest";
import { runXxdp, SLOW, supervisedPass } from "../../support/guests.ts";

describe("DEC's diagnostics", () => {
  it("ZRLG passes the RLV12", SLOW, async (test) => {
    const hardware = ["3", "174400", "160", "0", "N", "4"];
    const printed = await runXxdp(test, "ZRLGE0", supervisedPass(hardware, { afterwards: [["ANYWAY?", "Y"]] }));
    expect(printed).toMatch(/CZRLG EOP +1\n +0 TOTAL ERRS/);
  });
});
