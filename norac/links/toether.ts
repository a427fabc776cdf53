/** A TCP connection. It loses nothing, so a frame needs only its length before it, in two bytes. */
import type { Framing } from "./frames.ts";

export const ETHER: Framing = {
  contentBytes: 16_384,
  bitsPerByte: 8,
  stuffing: 1,

  wrap(frame) {
    const bytes = new Uint8Array(2 + frame.length);
    bytes.set([frame.length >> 8, frame.length]);
    bytes.set(frame, 2);
    return bytes;
  },

  unwrapper(found) {
    const held = new Uint8Array(2 + 0xffff);
    let length = 0;
    const wanted = (): number => (length < 2 ? 2 : 2 + (held[0] << 8) + held[1]);
    return (bytes) => {
      for (let at = 0; at < bytes.length; ) {
        const part = bytes.subarray(at, at + wanted() - length);
        held.set(part, length);
        at += part.length;
        length += part.length;
        if (length < wanted()) continue;
        found(held.slice(2, length));
        length = 0;
      }
    };
  },
};
