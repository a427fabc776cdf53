import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOST_FILES } from "../../../cli/host-files.ts";
import { InputError } from "../../../core/errors.ts";
import { memoryFiles } from "../../../core/files.ts";
import { Random } from "../../../core/random.ts";
import { looksLikeScenario } from "../../../workbench/scenario/read.ts";
import { runScenario } from "../../../workbench/scenario/run.ts";
import { MUTANTS, mutate } from "../../support/mutate.ts";
import { ROOT } from "../../support/places.ts";
import { expectPass, runText } from "./support.ts";

const HEAD = 'program = ["driver.mac"]\nfor = "1ms"\n';
const STOP = '[expect]\nstop = "time"';

describe("a bad scenario", () => {
  it.each([
    [`${HEAD}[expect]\nstpo = "halt"`, 's.toml:4: unknown key "expect.stpo"; did you mean "stop"?'],
    [`progam = ["driver.mac"]\n${STOP}`, 's.toml:1: unknown key "progam"; did you mean "program"?'],
    [HEAD, "s.toml: this scenario expects nothing"],
    [`${HEAD}[expect]\nmemory = {}\nconsole = []`, "s.toml:3: this scenario expects nothing"],
    [`${HEAD}[expect]\nchecks = "off"`, "s.toml:3: this scenario expects nothing"],
    [`${HEAD}[expect]\nmemory = { SWAPS = [] }`, "s.toml:4: expect.memory.SWAPS: it is empty"],
    [`${HEAD}[expect]\nchecks = ["hung"]`, 's.toml:4: expect.checks: "hung" is not known; did you mean "hang"?'],
    [`${HEAD}[expect]\nmemory = { SWPS = 1 }`, "s.toml:4: there is no symbol SWPS; did you mean SWAPS?"],
    [`${HEAD}[expect]\nmemory = { "SWAPS+1" = 1 }`, "is odd, so no word starts there"],
    [`${HEAD}[expect]\nmemory = { SWAPS = { mni = 1 } }`, 'did you mean "min"?'],
    [`${HEAD}[expect]\nregisters = { R0 = 70000 }`, "a whole number up to 0o177777"],
    [`${HEAD}[expect]\ninterrupts = { 171 = 1 }`, 's.toml:4: no board has the vector "171"'],
    [`${HEAD}[expect]\ntrace = "../x.trace"`, "lie in the scenario's folder or below"],
    [`${HEAD}[expect]\ntrace = "driver.mac"`, "it must end in .trace"],
    [`${HEAD}${STOP}\nfor = "2s"`, 's.toml:5: "for" has fallen into [expect]'],
    [`${HEAD}[set]\n"dti.station" = 3\n${STOP}`, 's.toml:4: unknown key "dti.station"; did you mean "stations"?'],
    [`${HEAD}[[fault]]\nkind = "dropout"\nat = "SWAPP"\n${STOP}`, "s.toml:3: the program has no label SWAPP"],
    [`${HEAD}[[request]]\nfunction = "read"\n${STOP}`, "s.toml:3: this system takes no I/O requests; use rsx or rt11"],
    [`${HEAD}[stand-in.x]\nregisters.A.bits = { GO = 1 }\ninterrupt = "G0"\n${STOP}`, 's.toml:5: x.interrupt: "G0"'],
    [`program = ["drver.mac"]\n${STOP}`, 's.toml:1: program: there is no file "drver.mac"; did you mean "driver.mac"?'],
    [`system = "rxs"\n${STOP}`, 's.toml:1: there is no ready system "rxs"; did you mean "rsx"?'],
    [`format = 2\nnovelty = 1\n${STOP}`, "s.toml:1: format: this scenario is from a later release"],
    ['memory = "1M"\n[console]', "this is a system's description, not a scenario"],
    [`${STOP}\n#${"x".repeat(2 ** 20)}`, "over the limit of 1,048,576 bytes"],
  ])("number %# is refused with its line, cause and cure", (text, message) => {
    expect(() => runText(text)).toThrow(InputError);
    expect(() => runText(text)).toThrow(message);
  });
});

it("a scenario means the same however it was saved", () => {
  const text = `\ufeff${HEAD}[start]\ncall = "shape"\n[expect]\nstop = "RETURN"\nregisters = { r0 = 125 }\n`;
  expectPass(runText(text.replaceAll("\n", "\r\n")));
  expectPass(runText(Uint8Array.from(Buffer.from(text, "utf16le"))));
});

it("a symbol with a dot needs no quotes", () => {
  expectPass(runText('source = "HALT\\nU.CNT: .WORD 7"\n[expect]\nmemory = { U.CNT = 7 }'));
});

it("the other TOML files of a folder are told from scenarios, but a broken one is not passed over", () => {
  const files = memoryFiles({ "a.toml": "[tool.ruff]\nfix = true", "b.toml": "[expect", "c.toml": 'program = "x"' });
  expect(["a.toml", "b.toml", "c.toml"].map((name) => looksLikeScenario(name, files))).toEqual([false, true, true]);
});

describe("format 1", () => {
  const folder = join(ROOT, "test", "fixtures", "scenario-1");

  it("still runs, with its golden trace", () => {
    const result = expectPass(runScenario(join(folder, "every-key.toml"), { files: HOST_FILES }));
    expect(result.sweeps).toMatchObject([{ routine: "TALLY", differing: 0 }]);
  });

  it("gives a result or a clear error, however it is damaged", () => {
    const text = readFileSync(join(folder, "every-key.toml"), "utf8").replace(/^\[sweep\][^[]*/m, "");
    const files = { "every-key.trace": readFileSync(join(folder, "every-key.trace")) };
    const values = [
      "0",
      "-1",
      "1e99",
      '""',
      '"@"',
      '"0s"',
      "[]",
      "{}",
      "[[]]",
      "true",
      '"__proto__"',
      "0o177777",
      "1988-05-10",
    ];
    const random = new Random(5);
    const pick = (items) => items[random.below(items.length)];
    const assignments = [...text.matchAll(/([\w"-]+) = ("[^"\n]*"|[\w.]+)/g)];
    const reworded = () => {
      const { index, 0: whole, 1: key, 2: value } = pick(assignments);
      const change = random.below(4) > 0 ? `${key} = ${pick(values)}` : `${pick(["constructor", "x"])} = ${value}`;
      return text.slice(0, index) + change + text.slice(index + whole.length);
    };
    let refused = 0;
    for (let round = 0; round < MUTANTS; round++) {
      const mutant = round % 4 > 0 ? reworded() : mutate(Buffer.from(text), random);
      try {
        runText(mutant, { files });
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(`${error.stack}\nfrom\n${Buffer.from(mutant)}`);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(MUTANTS / 3);
  });
});
