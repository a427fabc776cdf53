import { describe, expect, it } from "vitest";
import { InputError } from "../../core/errors.ts";
import { memoryFiles } from "../../core/files.ts";
import { Random } from "../../core/random.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import { Machine } from "../../machine/machine.ts";
import { describeSystem, READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { MUTANTS, mutate } from "../support/mutate.ts";

function expectSurvival(text, read) {
  const random = new Random(11);
  let refused = 0;
  for (let round = 0; round < MUTANTS; round++) {
    try {
      read(Buffer.from(mutate(Buffer.from(text), random)));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(0);
}

const describeText = (text) => describeSystem("my.toml", {}, memoryFiles({ "my.toml": text }));

describe("a description", () => {
  it.each(READY_SYSTEMS)("of the ready system %s builds a machine", (name) => {
    expect(new Machine(describeSystem(name)).console.receiver).toBeDefined();
  });

  it("takes an address in its 16-, 18- or 22-bit form", () => {
    for (const address of ["0o172450", "0o772450", '"17772450"']) {
      const machine = new Machine(describeText(`[second]\nboard = "dti-11b"\naddress = ${address}`));
      expect(machine.bus.ioPage.at(0o172454)?.board).toBe("second");
    }
  });

  it("gives the same machine however it was saved", () => {
    const clean = 'memory = "1M"\n[clock]\nstart = "1988-05-10T12:34:56Z"\n[console]\n';
    const saved = Buffer.from(
      `\ufeff${clean
        .replaceAll("\n", "\r\n")
        .replace(/"(1988.*)"/, "$1")
        .replaceAll(" ", "\u00a0")}`,
      "utf16le",
    );
    const { source: _clean, ...expected } = describeText(clean);
    expect(describeText(saved)).toMatchObject(expected);
  });

  it.each([
    ['[dti]\nboard = "dti-11b"\n\nslost = 50', 'my.toml:4: unknown key "dti.slost"; did you mean "slots"?'],
    ['[dti]\nboard = "dti-11b"\nslots = 100', "my.toml:3: dti.slots: 100 is not known; choose from 50, 125, 250"],
    ['[dti]\nboard = "dti-11b"\nstations = 17', "my.toml:3: dti.stations: 17 is too much; the most is 16"],
    ['[dti]\nboard = "dti-11b"\nvector = 300', "my.toml:3: TOML reads 300 as decimal; write 0o300 for octal"],
    ['[x]\nboard = "dzq-11"', 'my.toml:2: there is no board "dzq-11"; did you mean "dzq11"?'],
    ['memroy = "1M"', 'my.toml:1: unknown key "memroy"; did you mean "memory"?'],
    ['memory = "8M"', "my.toml:1: memory: it must be a whole number of kilobytes from 8K to 4M"],
    ["memory = “1M”", "curly quotes"],
    ["[x]\nboard = {}", "my.toml:2: x.board: {} will not do"],
    ["```toml\n[console]\n```", "take out the lines of backquotes"],
    ["\x01\x02\x03\x04\x05 x", "my.toml: this is not a text file"],
    ["format = 2", "later release"],
  ])("names the place, the cause and the cure for %j", (text, message) => {
    expect(() => describeText(text)).toThrow(message);
  });

  it("gives a machine or a clear error, however it is damaged", () => {
    const text = 'memory = "1M"\n[dti]\nboard = "dti-11b"\nvector = 0o170\n[clock]\nstart = 1988-05-10T12:34:56Z\n';
    expectSurvival(text, (bytes) => new Machine(describeText(bytes)));
  });

  it("cannot have a whole board set to a number", () => {
    expect(() => describeSystem("bare", { dti: 3 })).toThrow("give one of them, as dti.KEY");
  });

  it("can lose a board and gain one", () => {
    const names = describeSystem("bare", { tape: false, "dac.board": "aav11" }).boards.map(({ name }) => name);
    expect([names.includes("tape"), names.at(-1)]).toEqual([false, "dac"]);
  });
});

describe("a fault on the command line", () => {
  it("has a time or a label, a duration and options", () => {
    expect(parseFault("dead-station@1.5s+200ms,station=3")).toMatchObject({
      at: 1.5e9,
      duration: 2e8,
      options: { station: 3 },
    });
    expect(parseFault("held-interrupt@$dtint,vector=100,pass=4")).toMatchObject({
      at: { label: "$DTINT", pass: 4 },
      options: { vector: 0o100 },
    });
  });

  it("gives a fault or a clear error, however it is mistyped", () => {
    expectSurvival("held-interrupt@1.5s+200ms,vector=100", (bytes) => parseFault(bytes.toString()));
  });

  it.each([
    ["dropuot@1s", 'did you mean "dropout"?'],
    ["dropout", "does not say when"],
    ["dropout@1", "write a number and a unit"],
    ["dead-station@1s,staton=2", 'did you mean "station"?'],
  ])("explains what is wrong with %s", (text, message) => expect(() => parseFault(text)).toThrow(message));
});
