import { expect, it } from "vitest";
import { encodeText } from "../../core/text.ts";
import { joinRecords } from "../../formats/records.ts";
import { code, errors } from "./support.ts";

const CLEAN = "; A test\nSTART:\tMOV\t#TEXT,R0 ; comment\n\n\tBR START\nTEXT:\t.ASCII\t/1 2./\n\t.END\tSTART\n";
const WORDS = "12700 1006 775 20061 27062";

const withParity = (text, parity) =>
  encodeText(text).map((byte) => byte | ((((byte.toString(2).split("1").length - 1) % 2) ^ parity) << 7));
const utf16 = (text) => new Uint8Array(Buffer.from(text, "utf16le"));
const asRecords = (text) => joinRecords(text.split("\n").slice(0, -1).map(encodeText));
const inBlock = (bytes) => Uint8Array.from({ length: 512 }, (_, at) => bytes[at] ?? 0);
const crlf = CLEAN.replaceAll("\n", "\r\n");

it.for(
  Object.entries({
    "as it is": CLEAN,
    "with CR LF": crlf,
    "with CR alone": CLEAN.replaceAll("\n", "\r"),
    "with CR CR LF": CLEAN.replaceAll("\n", "\r\r\n"),
    "with no last line end": CLEAN.trimEnd(),
    "with a BOM": `\ufeff${CLEAN}`,
    "as UTF-16": utf16(`\ufeff${crlf}`),
    "as UTF-16 with no mark": utf16(CLEAN),
    "as big-endian UTF-16": new Uint8Array(Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()),
    "with even parity": withParity(crlf, 0),
    "with odd parity": withParity(crlf, 1),
    "with the eighth bit set": encodeText(crlf).map((byte) => byte | 0o200),
    "with a paper tape's NULs and rub-outs": `\0\0\0${CLEAN.replaceAll("\n", "\r\n\0\x7f")}`,
    "padded to a block": inBlock(encodeText(crlf)),
    "with form feeds": `\f${CLEAN.replace("\n\n", "\n\f\n").replace("TEXT:", "\fTEXT:")}`,
    "with Ctrl-Z, and rubbish after it": `${CLEAN.replace(/\t\.END.*/, "")}\x1a#!?`,
    "in lower case": CLEAN.toLowerCase(),
    "with no-break spaces": CLEAN.replace(/[ \t]/g, "\u00a0"),
    "with no-break spaces in Windows-1252": Uint8Array.from(Buffer.from(CLEAN.replace(/ /g, "\u00a0"), "latin1")),
    "with accents in a comment": CLEAN.replace("A test", "Séisme"),
    "with text after .END": `${CLEAN}Dear Bob, here is the driver!\n`,
    "as RSX's records": asRecords(CLEAN),
    "as RSX's records in whole blocks": inBlock(asRecords(CLEAN)),
  }),
)("gives the same code %s", ([, saved]) => {
  expect(code(saved)).toBe(WORDS);
});

it("numbers lines as an editor does, whatever form feeds they hold", () => {
  expect(errors("NOP\r\n\f\r\nNOP\fNOP\r\n.WORD 9")[0]).toMatch(/^4:7:/);
});

it.for([
  ["%PDF-1.4\nNOP\n", "this is not a text file"],
  [
    Uint8Array.from({ length: 256 }, (_, byte) => 255 - byte)
      .reverse()
      .subarray(1),
    "this is not a text file",
  ],
  [`NOP${"\n".repeat(1_000_001)}`, "the file is over the limit of 1,000,000 lines"],
  [" \n\n", "the file is empty"],
])("refuses what is no source %#", ([saved, message]) => {
  expect(() => code(saved)).toThrow(`test.mac: ${message}`);
});
