/** The frames that every link carries. They are SDLC's: an address, a control byte, information, and a check. */
import { crc16 } from "../../formats/checksums.ts";

/** Frames are numbered modulo this, so one fewer may be unacknowledged. */
export const MODULUS = 8;
/** The address, the control byte and the check sequence. */
export const FRAME_OVERHEAD = 4;
/** A connect frame holds the newest second that the receiver has, and a number that tells one attempt from another. */
export const CONNECT_BYTES = 9;
/** A block is sent after its length and its CRC-32C, since one badly damaged frame in 65,536 passes its own check. */
export const ENVELOPE_BYTES = 8;

const ADDRESS = 0x01;
const CONTROL = { ready: 0x01, reject: 0x09, connect: 0x93, accept: 0x73 } as const;
const NOTHING = new Uint8Array(0);

export interface Frame {
  /** In SDLC's terms: I, RR, REJ, SNRM and UA. */
  readonly kind: "information" | keyof typeof CONTROL;
  /** An information frame's own number, or the one that the receiver wants next. */
  readonly number?: number;
  readonly content?: Uint8Array;
}

/** How frames are told apart on one kind of line. */
export interface Framing {
  /** In bits a second. A network has none. */
  readonly speeds?: { readonly least: number; readonly most: number };
  /** The most information in a frame. */
  readonly contentBytes: number;
  /** The line's time for each byte that it sends. */
  readonly bitsPerByte: number;
  /** About how many bytes it sends for each that it is given, besides the flags. */
  readonly stuffing: number;
  wrap(frame: Uint8Array): Uint8Array;
  /** Gives the function that takes the line's bytes. What it finds may be damaged, but is never much too long. */
  unwrapper(found: (frame: Uint8Array) => void): (bytes: Uint8Array) => void;
}

export function encodeFrame({ kind, number = 0, content = NOTHING }: Frame): Uint8Array {
  const bytes = new Uint8Array(content.length + FRAME_OVERHEAD);
  bytes.set([ADDRESS, kind === "information" ? number << 1 : CONTROL[kind] | (number << 5)]);
  bytes.set(content, 2);
  const check = crc16(bytes.subarray(0, -2));
  bytes.set([check, check >> 8], bytes.length - 2);
  return bytes;
}

/** Undefined if it is damaged. */
export function decodeFrame(bytes: Uint8Array): Required<Frame> | undefined {
  const check = bytes[bytes.length - 2] | (bytes[bytes.length - 1] << 8);
  if (bytes.length < FRAME_OVERHEAD || bytes[0] !== ADDRESS || check !== crc16(bytes.subarray(0, -2))) return undefined;
  const control = bytes[1];
  const content = bytes.subarray(2, -2);
  if ((control & 1) === 0) return { kind: "information", number: (control >> 1) % MODULUS, content };
  if (control === CONTROL.connect) return { kind: "connect", number: 0, content };
  if (control === CONTROL.accept) return { kind: "accept", number: 0, content };
  const kind = (["ready", "reject"] as const).find((name) => CONTROL[name] === (control & 0x0f));
  return kind && { kind, number: control >> 5, content };
}
