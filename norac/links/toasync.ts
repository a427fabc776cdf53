/** An asynchronous line of eight bits and one stop bit. A flag byte parts the frames, and is escaped within them. */
import { FRAME_OVERHEAD, type Framing } from "./frames.ts";

const FLAG = 0x7e;
const ESCAPE = 0x7d;
const FLIPPED = 0x20;
const CONTENT_BYTES = 256;

export const ASYNC: Framing = {
  speeds: { least: 1200, most: 38_400 },
  contentBytes: CONTENT_BYTES,
  bitsPerByte: 10,
  stuffing: 1.01,

  wrap(frame) {
    const escaped = [...frame].flatMap((byte) => (byte === FLAG || byte === ESCAPE ? [ESCAPE, byte ^ FLIPPED] : byte));
    return Uint8Array.from([FLAG, ...escaped, FLAG]);
  },

  unwrapper(found) {
    let frame: number[] = [];
    let isEscaped = false;
    return (bytes) => {
      for (const byte of bytes) {
        if (byte === FLAG) {
          if (frame.length > 0) found(Uint8Array.from(frame));
          frame = [];
        } else if (byte !== ESCAPE && frame.length <= CONTENT_BYTES + FRAME_OVERHEAD) {
          frame.push(isEscaped ? byte ^ FLIPPED : byte);
        }
        isEscaped = byte === ESCAPE;
      }
    };
  },
};
