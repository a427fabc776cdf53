import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodePacket, PacketFramer } from "../../../formats/ectn/packets.ts";
import {
  AUXILIARY,
  decodeAuxiliary,
  decodeSample,
  encodeAuxiliary,
  encodeSample,
  FILLERS,
} from "../../../formats/ectn/words.ts";

const codeBits = (packet) => [...encodePacket(packet)].map((byte) => byte >> 7).join("");
const frame = (width, bytes) => {
  const framer = new PacketFramer(width);
  return [...bytes].map((byte) => framer.push(byte)).filter((packet) => packet !== undefined);
};

describe("an outstation's word", () => {
  it.each([
    // Low byte: M6-M0. High byte: E1, E0, sign, M10-M7.
    [5, "mark2", 0b0_00_0_0000, 0b0_0000101],
    [2047, "mark2", 0b0_00_0_1111, 0b0_1111111],
    [-1, "mark2", 0b0_00_1_1111, 0b0_1111111],
    [2048, "mark2", 0b0_01_0_0100, 0b0_0000000],
    [2048, "mark3", 0b0_01_0_0010, 0b0_0000000],
    [-131072, "mark2", 0b0_11_1_0000, 0b0_0000000],
    [1047552, "mark3", 0b0_11_0_1111, 0b0_1111110],
  ])("holds %i from a %s in the report's bit order", (count, model, high, low) => {
    expect(encodeSample(count, model)).toBe((high << 8) | low);
    expect(decodeSample((high << 8) | low, model)).toBe(count);
  });

  it("clips at the lowest gain", () => {
    expect(decodeSample(encodeSample(1e7, "mark2"), "mark2")).toBe(2047 * 64);
    expect(decodeSample(encodeSample(-1e7, "mark3"), "mark3")).toBe(-2048 * 512);
  });

  it("is right to one part in 500, and is never a filler", () => {
    for (let count = -130_000; count <= 130_000; count += 97) {
      for (const model of ["mark2", "mark3"]) {
        expect(Math.abs(decodeSample(encodeSample(count, model), model) - count) <= Math.abs(count) / 500).toBe(true);
      }
    }
    for (const filler of Object.values(FILLERS)) expect(decodeSample(filler, "mark2")).toBeUndefined();
  });

  it("carries nine bits of chronometry under type 7", () => {
    expect(encodeAuxiliary({ type: AUXILIARY.chronometry, value: 0o401 })).toBe(0b0_111_00_10_0_0000001);
    expect(decodeAuxiliary(encodeAuxiliary({ type: 7, value: 600 }))).toEqual({ type: 7, value: 511 });
  });
});

describe("a packet", () => {
  it("has the code bits of the report's section 2.1", () => {
    expect(codeBits({ auxiliary: false, words: [0] })).toBe("01");
    expect(codeBits({ auxiliary: true, words: [0] })).toBe("00");
    expect(codeBits({ auxiliary: false, words: [0, 0, 0, 0] })).toBe("01010111");
    expect(codeBits({ auxiliary: true, words: [0, 0, 0, 0] })).toBe("00000010");
  });

  it("is found again after any byte is lost", () => {
    for (const width of [2, 3, 4]) {
      const packets = [1, 2, 3].map((count) => ({ auxiliary: false, words: Array(width).fill(count) }));
      const bytes = packets.flatMap((packet) => [...encodePacket(packet)]);
      for (let lost = 0; lost < 2 * width; lost++) {
        expect(frame(width, bytes.toSpliced(lost, 1))).toEqual(packets.slice(1));
      }
    }
  });

  it("is never made of more bytes than came, whatever they are", () => {
    const property = fc.property(fc.integer({ min: 1, max: 4 }), fc.uint8Array({ maxLength: 300 }), (width, bytes) => {
      const framer = new PacketFramer(width);
      const packets = [...bytes].filter((byte) => framer.push(byte));
      framer.flush();
      expect(2 * width * packets.length + framer.skipped).toBe(bytes.length);
    });
    fc.assert(property, { seed: 80 });
  });
});
