/**
 * The 32-bit word on the microwave link. The guide gives its fields but not their order, which is ours:
 * a start bit (0), 24 bits of payload from the lowest up, even parity, and six stop bits (1).
 */
import { parityOf } from "../../core/numbers.ts";
import { MILLISECOND, type Nanoseconds } from "../../core/time.ts";

export const MOST_STATIONS = 16;
export const COMPONENTS = 3;
export const SAMPLE_RATE = 250;

/** The relay sends every channel once in each frame, whether or not its station exists. */
export const FRAME_TIME: Nanoseconds = 4 * MILLISECOND;
export const WORDS_PER_FRAME = MOST_STATIONS * COMPONENTS;
export const BITS_PER_WORD = 32;

/** The component code of a word that holds no sample (guide, 4.6). */
export const NO_COMPONENT = 3;

export const BATTERY_LOW = 1 << 22;
export const UPLINK_ERROR = 1 << 23;

const PAYLOAD_BITS = 24;
const STOP_BITS = 0b111111 << 26;

export function payloadOf(station: number, component: number, sample: number): number {
  return (station << 18) | (component << 16) | (sample & 0xffff);
}

export function dataIn(payload: number): number {
  return payload & 0xffff;
}

export function componentIn(payload: number): number {
  return (payload >> 16) & 0b11;
}

export function stationIn(payload: number): number {
  return (payload >> 18) & 0b1111;
}

/** The whole word. Bit 0 goes first. */
export function serialWord(payload: number): number {
  return (payload << 1) | (parityOf(payload) << (PAYLOAD_BITS + 1)) | STOP_BITS;
}

export function payloadIn(word: number): number {
  return (word >>> 1) & ((1 << PAYLOAD_BITS) - 1);
}

export function hasGoodParity(word: number): boolean {
  return parityOf(payloadIn(word)) === ((word >>> (PAYLOAD_BITS + 1)) & 1);
}

export function endsInStopBits(word: number): boolean {
  return (word & STOP_BITS) === STOP_BITS;
}
