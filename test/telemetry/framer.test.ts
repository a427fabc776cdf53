import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Framer } from "../../telemetry/link/framer.ts";
import { hasGoodParity, payloadIn, payloadOf, serialWord } from "../../telemetry/link/serial-word.ts";

const bitsOf = (word) => Array.from({ length: 32 }, (_, bit) => (word >>> bit) & 1);

function frame(bits) {
  const framer = new Framer();
  return bits.map((bit) => framer.shiftIn(bit)).filter((word) => word !== undefined);
}

describe("the framer", () => {
  it("sees a start bit, the payload from its lowest bit, even parity and six ones", () => {
    expect(bitsOf(serialWord(payloadOf(5, 2, 0o100001))).join("")).toBe(
      "0" + "1000000000000001" + "01" + "1010" + "00" + "1" + "111111",
    );
  });

  it("finds every word of a clean stream, whatever the data", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 0, max: 2 ** 24 - 1 })), (payloads) => {
        const words = frame([...payloads.flatMap((payload) => bitsOf(serialWord(payload))), 0]);
        expect(words.map(payloadIn)).toEqual(payloads);
        expect(words.every(hasGoodParity)).toBe(true);
      }),
      { seed: 1 },
    );
  });

  it("is not fooled by six ones in the data, since 30 bits have not passed", () => {
    expect(frame(bitsOf(serialWord(0o1760)))).toEqual([]);
  });

  it("loses a word whose stop bit is damaged, and finds the stream again", () => {
    const bits = [1, 2, 3].flatMap((payload) => bitsOf(serialWord(payload)));
    bits[32 + 28] = 0;
    expect(frame([...bits, 0]).map(payloadIn)).toEqual([1, 3]);
  });

  it("fails the parity of a word with one inverted bit", () => {
    expect(hasGoodParity(serialWord(0o1234) ^ 0o400)).toBe(false);
  });
});
