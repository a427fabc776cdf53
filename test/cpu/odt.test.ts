import { describe, expect, it } from "vitest";
import { encodeText } from "../../core/text.ts";
import { SECOND } from "../../core/time.ts";
import { loadSource } from "../support/machine.ts";

const HALTS_TWICE = `
        MOV     #123,R3
        HALT
        INC     R3
        HALT`;

/** Types at ODT, and gives all that is printed after its first prompt, with | for each new line. */
function type(keys, set = {}) {
  const machine = loadSource(HALTS_TWICE, { set: { "cpu.halt": "odt", ...set } });
  machine.run(SECOND);
  expect(machine.printed).toBe("\r\n001006\r\n@");
  machine.printed = "";
  machine.console.type(encodeText(keys));
  machine.run(20 * SECOND);
  return machine.printed.replace(/\r+\n/g, "|");
}

describe("console ODT", () => {
  it.for([
    ["opens memory, and steps on", "1000/\n\r", "1000/012703 |00001002/000123 |@"],
    ["changes a word, and opens it again", "2000/777\r/", "2000/000000 777|@/000777 "],
    ["opens registers and the PSW", "R3/\r$7/\rRS/", "R3/000123 |@$7/001006 |@RS/000340 "],
    ["reaches the I/O page by its 22-bit address", "17777776/", "17777776/000340 "],
    ["queries an address that does not answer", "10000000/", "10000000/?|@"],
    ["queries a key that it does not know, and stores nothing", "2000/78/", "2000/000000 78?|@/000000 "],
    ["proceeds", "PR3/", "P|001012|@R3/000124 "],
    ["starts at an address", "R3/5\r1006GR3/", "R3/000123 5|@1006G|001012|@R3/000006 "],
  ])("%s", ([, keys, printed]) => {
    expect(type(keys)).toBe(printed);
  });

  it("has 18-bit addresses on the KDF11", () => {
    expect(type("777776/", { "cpu.model": "kdf11" })).toBe("777776/000340 ");
  });
});
