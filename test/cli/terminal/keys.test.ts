import { PassThrough } from "node:stream";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { EscapeFilter } from "../../../cli/terminal/escape.ts";
import { ReturnKey, typeFrom } from "../../../cli/terminal/keys.ts";
import { Telnet } from "../../../cli/terminal/telnet.ts";
import { fromLatin1, toLatin1 } from "../../../core/text.ts";
import { World } from "../../../core/world.ts";

describe("text as typing", () => {
  it.each(["A\n\nB\n", "A\r\n\r\nB\r\n", "A\r\rB\r"])("presses Return once for each line end of %j", (text) => {
    const returnKey = new ReturnKey();
    expect(fromLatin1([...toLatin1(text)].flatMap((byte) => returnKey.translate([byte])))).toBe("A\r\rB\r");
  });

  it("makes a sender wait while the guest is far behind, and loses nothing", async () => {
    const line = new World(0).wiring.serialLine("console");
    const source = new PassThrough();
    const stop = typeFrom(source, line, (bytes) => [...bytes]);
    source.write(Buffer.alloc(70_000));
    await vi.waitFor(() => expect(source.isPaused()).toBe(true));
    source.write("MORE");
    expect(line.backlog).toBe(70_000);
    while (line.backlog > 0) line.takeTyped();
    await vi.waitFor(() => expect(line.backlog).toBe(4));
    stop();
  });
});

describe("the escape key", () => {
  it.each([
    ["A\x03\x1aB", "A\x03\x1aB", []],
    ["A\x1d\x1dq", "A\x1dq", []],
    ["\x1dq\x1dQ\x1d\x11", "", ["quit", "quit", "quit"]],
    ["A\x1dhB", "AB", ["halt"]],
    ["\x1d?q", "q", ["help"]],
  ])("turns %j into %j and %j", (typed, forGuest, expected) => {
    const actions = [];
    const escapes = new EscapeFilter((action) => actions.push(action));
    expect(fromLatin1([...toLatin1(typed)].flatMap((key) => escapes.filter([key])))).toBe(forGuest);
    expect(actions).toEqual(expected);
  });
});

describe("the Telnet protocol", () => {
  const OFFER = "\xff\xfb\x01\xff\xfb\x03";

  function converse(...chunks) {
    const replies = [];
    const telnet = new Telnet((bytes) => replies.push(...bytes));
    const keys = chunks.flatMap((chunk) => telnet.decode(toLatin1(chunk)));
    return { keys: fromLatin1(keys), replies: fromLatin1(replies), sent: fromLatin1(telnet.encode([0o377])) };
  }

  it("is kept from netcat", () => {
    expect(converse("DIR\nA\r\n\xff")).toEqual({ keys: "DIR\rA\r\xff", replies: "", sent: "\xff" });
  });

  it("asks for single keys and no local echo after a Telnet client's first line", () => {
    expect(converse("DIR\r\nA\r\0\n")).toEqual({ keys: "DIR\rA\r\n", replies: OFFER, sent: "\xff\xff" });
  });

  it("refuses other options, and passes no command to the guest", () => {
    const { keys, replies } = converse(
      "\xff\xfd\x01\xff\xfd\x18\xff\xfb\x1f\xff\xfa\x1f\0\xff\xff\xff\xf0A\xff\xff\xff\xf4",
    );
    expect(keys).toBe("A\xff\x03");
    expect(replies).toBe(`${OFFER}\xff\xfc\x18\xff\xfe\x1f`);
  });

  it("reads any bytes alike however they are cut into packets", () => {
    const text = fc.string({ unit: fc.constantFrom(..."A\r\n\0\x01\xf0\xfa\xfb\xfd\xff"), maxLength: 30 });
    fc.assert(
      fc.property(text, (bytes) => {
        expect(converse(...bytes)).toEqual(converse(bytes));
      }),
      { seed: 854, numRuns: 300 },
    );
  });
});
