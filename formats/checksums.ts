/** Cyclic redundancy checks, taken low bit first. */

function tableFor(polynomial: number): Int32Array {
  return new Int32Array(256).map((_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? polynomial : 0);
    return remainder;
  });
}

const CASTAGNOLI = tableFor(0x82f63b78);
const CCITT = tableFor(0x8408);

function divide(table: Int32Array, bytes: Uint8Array, first: number): number {
  let remainder = first;
  for (let i = 0; i < bytes.length; i++) remainder = (remainder >>> 8) ^ table[(remainder ^ bytes[i]) & 0xff];
  return remainder;
}

/** CRC-32C, as a signed number. `before` is the result for any bytes that came before these. */
export function crc32c(bytes: Uint8Array, before = 0): number {
  return ~divide(CASTAGNOLI, bytes, ~before);
}

/** The frame check sequence of SDLC and X.25. */
export function crc16(bytes: Uint8Array): number {
  return divide(CCITT, bytes, 0xffff) ^ 0xffff;
}
