import { describe, expect, it } from "vitest";
import { InputError } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { commandLines, readCommandFile } from "../../../formats/fasdig/command-file.ts";

const CLEAN = `RUN FASDIG
4,10,2,1, 4CHAN,1000S/SEC,RATIO=2
A TRIAL - THE OPERATOR'S FIRST
CH1= WELL (4V)

341,04,24,56,10,P,
341,04,34,22,5,,

`;
const read = (text) => readCommandFile(Buffer.from(text), "a.com");

describe("a command file", () => {
  it("gives its rates, descriptions and picks", () => {
    expect(read(CLEAN)).toEqual({
      ...{ channels: 4, ticks: 10, numerator: 2, denominator: 1, sheet: "" },
      descriptions: ["A TRIAL - THE OPERATOR'S FIRST", "CH1= WELL (4V)"],
      picks: [
        { day: 341, hour: 4, minute: 24, second: 56, seconds: 10, pause: true },
        { day: 341, hour: 4, minute: 34, second: 22, seconds: 5, pause: false },
      ],
    });
  });

  it.each(
    Object.entries({
      "with CR LF, a byte-order mark and NULs": `\ufeff${CLEAN.replaceAll("\n", "\r\n")}\0\0\0`,
      "in UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
      "with no last blank line": CLEAN.trim(),
      "with spaces and lower case": CLEAN.replace("RUN FASDIG", "\n  run  dk:fasdig").replace(
        ",10,P",
        " ,\u00a010,\tp",
      ),
      "by a spreadsheet": CLEAN.replaceAll("\n", ",,,\n").replace("CH1= WELL (4V)", '"$&"'),
      "with semicolons": CLEAN.replaceAll(",", ";"),
      "by a word processor": CLEAN.replace("-", "–").replace("'", "’"),
      "with RT-11's remarks and its ^C": `${CLEAN.replace("P,\n", "P ! first\n! second\n")}^C\n`,
    }),
  )("is the same when saved %s", (_, text) => expect(read(text)).toEqual(read(CLEAN)));

  it.each([
    ["RUN FASDIG\n", "", /^a.com:1: a command file starts with/],
    ["4,10,2,1,", "17,10,2,1,", /^a.com:2: the number of channels is 17; it must be from 1 to 16/],
    ["4,10,2,1,", "4,10,2,0,", /^a.com:2: the ratio's denominator is 0/],
    ["4,10,2,1,", "4,1O,2,1,", /^a.com:2: the number of ticks is "1O", not a whole number/],
    ["WELL", "W".repeat(60), /^a.com:4: this description has 70 characters/],
    ["WELL", "WELL @ 4V", /^a.com:4: .*RT-11 takes @/],
    ["WELL", "4°", /^a.com:4: RT-11 has no character "°"/],
    ["(4V)\n", "(4V)", /^a.com:5: this pick is among the description lines/],
    ["(4V)\n", `(4V)\n${"MORE\n".repeat(16)}`, /^a.com:20: there is room for 17/],
    ["CH1=", "\nCH1=", /^a.com:5: a blank line has ended the description lines/],
    ["341,04,24", "541,04,24", /^a.com:6: the day of the year is 541/],
    ["56,10,P,", "60,10,P,", /^a.com:6: the second is 60/],
    ["56,10,P,", "56", /^a.com:6: the number of seconds to keep is missing/],
    ["10,P,", "10,X", /^a.com:6: "X" is not the pause flag/],
    ["P,\n", "P,\n\n", /^a.com:8: the blank line above ends the picks/],
    ["P,\n", `P,\n${"1,2,3,4,5\n".repeat(99)}`, /^a.com:106: FASDIG holds 100 picks/],
    [/341[\s\S]*/, "", /^a.com:6: there is no pick/],
  ])("is refused by its line, with %j changed", (from, to, message) => {
    expect(() => read(CLEAN.replace(from, to))).toThrow(message);
  });

  it("that is mutated is refused, or means the same when it is written out for the guest", () => {
    const random = new Random(9);
    let accepted = 0;
    for (let round = 0; round < 500; round++) {
      const bytes = Buffer.from(`${CLEAN.trim()}\n*DATE=1983-12-07;\n`);
      for (let change = random.below(3); change >= 0; change--) bytes[random.below(bytes.length)] = random.below(256);
      try {
        const file = read(bytes);
        expect(read(commandLines(file).join("\n"))).toEqual(file);
        accepted++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    expect(accepted).toBeGreaterThan(30);
  });
});
