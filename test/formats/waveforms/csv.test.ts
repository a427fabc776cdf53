import { describe, expect, it } from "vitest";
import { read, START } from "./support.ts";

const VALUES = [1.5, -2000.25, 3];
const CLEAN = "time,BZN\n2019-07-04T17:33:19.00Z,1.5\n2019-07-04T17:33:19.01Z,-2000.25\n2019-07-04T17:33:19.02Z,3\n";
const EXPECTED = [{ id: ".BZN..", start: START, sampleRate: 100, samples: VALUES }];

const european = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const timed = (spell) => CLEAN.replace(/2019-07-04T17:33:19(\.\d+)Z/g, (_, fraction) => spell(fraction));

describe("a CSV file gives the same samples", () => {
  it.each([
    ["when clean", CLEAN],
    ["with semicolons and decimal commas", european],
    ["with tabs", CLEAN.replaceAll(",", "\t")],
    ["with blanks", CLEAN.replaceAll(",", "   ")],
    ["with every cell quoted", CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ["with thousands marks", european.replace("-2000", "−2.000")],
    ["with a title and notes above", `Ridgecrest, 2019\nGain,20\n\n${CLEAN}`],
    ["with units below the header", CLEAN.replace("\n", "\nUTC,counts\n")],
    ["with dashes for its units", CLEAN.replace("\n", "\n,-\n")],
    ["with a header of two rows", CLEAN.replace("time,BZN", "time,Stations\n,bzn")],
    ["with empty rows", CLEAN.replaceAll("\n", "\n,\n\n")],
    ["with a total below", `${CLEAN}Total,-1995.75\n`],
    ["with a BOM and CR LF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", new Uint8Array(Buffer.from(`\ufeff${CLEAN}`, "utf16le"))],
    ["with NumPy's header", `# ${CLEAN}`],
    ["with row numbers", CLEAN.replace(/^(?=2)/gm, "7,").replace("time", ",time")],
    ["newest first", ["time,BZN", ...CLEAN.trim().split("\n").slice(1).reverse()].join("\n")],
    ["with dotted dates", timed((fraction) => `04.07.2019 17:33:19${fraction}`)],
    ["with month names and PM", timed((fraction) => `"July 4, 2019 5:33:19${fraction} PM"`)],
    ["with a time zone", timed((fraction) => `2019/07/04 10:33:19${fraction}-07:00`)],
    ["with the date in its own column", CLEAN.replace("time", "date,time").replaceAll("T", ",")],
    ["with Unix seconds", timed((fraction) => `1562261599${fraction}`)],
    ["with Unix milliseconds", timed((fraction) => `1562261599${fraction.slice(1)}0`)],
    ["with a row for each station", CLEAN.replace("time,BZN", "station,time,value").replace(/^2/gm, "BZN,2")],
  ])("%s", (_, content) => {
    expect(read(content).traces).toEqual(EXPECTED);
  });

  it("as GeoCSV", () => {
    const header = "# dataset: GeoCSV 2.0\n# SID: _BZN__\n# sample_rate_hz: 100\n# start_time: 2019-07-04T17:33:19Z\n";
    expect(read(`${header}Sample\n${VALUES.join("\n")}`).traces).toEqual(EXPECTED);
  });
});

describe("an ambiguous CSV file names the flag that settles it", () => {
  it.each([
    ["--date-order", timed((fraction) => `04/07/2019 17:33:19${fraction}`), { dateOrder: "dmy" }],
    ["--date-order", timed((fraction) => `7/4/19 17:33:19${fraction}`), { dateOrder: "mdy" }],
    ["--sample-rate", timed(() => "2019-07-04 17:33:19"), { sampleRate: 100 }],
    ["--sample-rate", "BZN\n1,5\n-2000,25\n3\n", { sampleRate: 100, startTime: START }],
    ["--sample-rate", VALUES.join("\n"), { sampleRate: 100, startTime: START, traceId: "BZN" }],
  ])("%s", (flag, content, options) => {
    expect(() => read(content)).toThrow(flag);
    expect(read(content, options).traces).toEqual(EXPECTED);
  });

  it("--decimal", () => {
    const content = "t;value\n0;1.234\n1;987\n";
    expect(() => read(content)).toThrow(/^in:2: the mark in "1.234" .* --decimal/);
    expect(read(content, { decimal: "comma" }).traces[0].samples).toEqual([1234, 987]);
    expect(read(content, { decimal: "point" }).traces[0].samples).toEqual([1.234, 987]);
  });

  it("--time-unit", () => {
    const content = "time,value\n43650.5,1\n43650.5000115741,2\n43650.5000231481,3\n";
    expect(() => read(content)).toThrow("--time-unit");
    expect(read(content, { timeUnit: "days" }).traces[0].start).toBe(Date.UTC(2019, 6, 4, 12) * 1000);
  });
});

describe("the times of a CSV file", () => {
  it("give a round rate though they are rounded", () => {
    const rows = Array.from({ length: 500 }, (_, i) => `${(i / 120).toFixed(3)},${i}`);
    expect(read(rows.join("\n")).traces).toMatchObject([{ sampleRate: 120, samples: rows.map((_, i) => i) }]);
  });

  it("show gaps, as empty cells do", () => {
    const { traces } = read("time (ms),a,b\n0,1,1\n10,2,2\n20,,3\n30,4,4\n60,NaN,5\n");
    expect(traces.map(({ id, start, samples }) => `${id} ${start} ${samples}`)).toEqual([
      ".A.. 0 1,2",
      ".A.. 30000 4",
      ".B.. 0 1,2,3,4",
      ".B.. 60000 5",
    ]);
  });

  it("run on past midnight", () => {
    expect(read("time,value\n23:59:59,1\n00:00:00,2\n00:00:01,3").traces[0].samples).toEqual([1, 2, 3]);
  });
});

describe("a faulty CSV file is refused at its line", () => {
  it.each([
    [CLEAN.replace("-2000.25", "-2OOO"), 'in:3: "-2OOO" is not a number'],
    [CLEAN.replace(",3\n", ",3x\n"), 'in:4: "3x" is not a number'],
    [CLEAN.replace("1.5", "l.5"), 'in:2: "l.5" is not a number'],
    [CLEAN.replace("33:19.01", "73:19.01"), 'in:3: "2019-07-04T17:73:19.01Z" is not a time'],
    [CLEAN.replace("2000.25", "2000,25"), "in:3: the row has more cells than the header"],
  ])("%#", (content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});
