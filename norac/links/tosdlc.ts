/** A synchronous line. Bits go low first; a zero follows any five ones, so that six can only be a flag. */
import { FRAME_OVERHEAD, type Framing } from "./frames.ts";

const FLAG = 0x7e;
const CONTENT_BYTES = 256;

export const SDLC: Framing = {
  speeds: { least: 2400, most: 64_000 },
  contentBytes: CONTENT_BYTES,
  bitsPerByte: 8,
  stuffing: 1.02,

  /** The line idles with ones, which fill out the last byte. */
  wrap(frame) {
    const line = new Uint8Array(Math.ceil(1.2 * frame.length) + 3).fill(0xff);
    let length = 0;
    let ones = 0;
    const sendBit = (bit: number): void => {
      line[length >> 3] ^= (1 - bit) << (length & 7);
      length++;
      ones = bit === 1 ? ones + 1 : 0;
    };
    const sendByte = (byte: number, isStuffed: boolean): void => {
      for (let place = 0; place < 8; place++) {
        sendBit((byte >> place) & 1);
        if (isStuffed && ones === 5) sendBit(0);
      }
    };
    sendByte(FLAG, false);
    for (const byte of frame) sendByte(byte, true);
    sendByte(FLAG, false);
    return line.subarray(0, Math.ceil(length / 8));
  },

  unwrapper(found) {
    const frame = new Uint8Array(CONTENT_BYTES + FRAME_OVERHEAD + 2);
    let length = 0;
    let ones = 0;
    const atFlag = (): void => {
      // The flag's first seven bits were taken for data. Fewer than a frame's worth before it is the line idling.
      const bits = length - 7;
      if (bits >= 8 * FRAME_OVERHEAD) found(frame.slice(0, bits % 8 === 0 ? bits / 8 : 0));
      frame.fill(0);
      length = 0;
    };
    return (bytes) => {
      for (let place = 0; place < 8 * bytes.length; place++) {
        const bit = (bytes[place >> 3] >> (place & 7)) & 1;
        const isStuffing = bit === 0 && ones === 5;
        if (bit === 0 && ones === 6) {
          atFlag();
        } else if (!isStuffing && length < 8 * frame.length) {
          frame[length >> 3] |= bit << (length & 7);
          length++;
        }
        ones = bit === 1 ? ones + 1 : 0;
      }
    };
  },
};
