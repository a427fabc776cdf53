import { describe, expect, it } from "vitest";
import { formatInstant, parseInstant, readInstant, toOrdinalDate } from "../../core/calendar.ts";
import { folderOf, joinPath } from "../../core/files.ts";
import { parseSize } from "../../core/numbers.ts";
import { nearest } from "../../core/suggest.ts";
import { decodeText, printable } from "../../core/text.ts";
import { formatDuration, parseDuration } from "../../core/time.ts";

describe("text, however it was saved", () => {
  const text = "déjà vu, and more\nb\n";
  it.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["Windows-1252", Buffer.from(text, "latin1")],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(text, "utf16le").swap16()],
    ["CR LF and Ctrl-Z", Buffer.from(`${text.replaceAll("\n", "\r\n")}\x1ajunk`)],
    ["CR alone", Buffer.from(text.replaceAll("\n", "\r"))],
  ])("reads %s", (_, bytes) => expect(decodeText(bytes)).toBe(text));

  it("cannot drive the terminal", () => {
    expect(printable("a\x1b[2J\x9b\u202eb")).toBe("a\\x1b[2J\\x9b\\u202eb");
  });
});

describe("quantities", () => {
  it.each([
    ["500ms", 5e8],
    ["1.5 s", 1.5e9],
    ["1,5s", 1.5e9],
    ["1h30m", 5.4e12],
    ["2 Minutes", 1.2e11],
    ["25µs", 25_000],
  ])("reads the duration %s", (text, nanoseconds) => expect(parseDuration(text)).toBe(nanoseconds));

  it.each(["10", "-1s", "1,500ms", "3 fortnights", "", "101d"])("refuses the duration '%s'", (text) => {
    expect(() => parseDuration(text)).toThrow(`"${text}"`);
  });

  it("prints durations to three figures", () => {
    expect([83_333, 1.5e9, 3.6e12, 7.5e12].map(formatDuration)).toEqual(["83.3 µs", "1.5 s", "1 h", "2 h 5 min"]);
  });

  it("reads sizes in powers of 1,024", () => {
    expect(["256K", "4 MB", "1.5m"].map(parseSize)).toEqual([262_144, 4_194_304, 1_572_864]);
  });
});

describe("dates", () => {
  it.each(["1988-05-10T12:34:56.5Z", "1988/5/10 12:34:56,5", "1988-131T12:34:56.500", "1988-05-10T05:34:56.5-07:00"])(
    "reads %s",
    (text) => expect(parseInstant(text)).toBe(579_270_896_500_000),
  );

  it.each(["10/05/1988", "1987-02-29", "1987-366", "1988-05-10T24:00"])("refuses %s", (text) => {
    expect(readInstant(text)).toBeUndefined();
  });

  it("counts a leap year's days, and times before 1970", () => {
    expect(toOrdinalDate(parseInstant("1988-12-31")).day).toBe(366);
    expect(formatInstant(-1)).toBe("1969-12-31T23:59:59.999999Z");
  });
});

describe("names", () => {
  it("finds a near miss, and no far one", () => {
    expect([nearest("slost", ["stations", "slots"]), nearest("colour", ["stations", "slots"])]).toEqual([
      "slots",
      undefined,
    ]);
  });

  it("resolves paths written for either kind of host", () => {
    expect([joinPath("a/b", "..\\c.mac"), joinPath("a", "C:\\d.mac"), folderOf("x.toml"), folderOf("/x")]).toEqual([
      "a/c.mac",
      "C:/d.mac",
      ".",
      "/",
    ]);
  });
});
