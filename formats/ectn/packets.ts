/**
 * Packets on an ECTN serial line, framed by one code bit in each byte (ECTN report, 2.1).
 *
 * A high byte's code bit is 1 for seismic data and 0 for auxiliary data. A low byte's is 1 only in the last word of a
 * packet of several words.
 */

/** Start bit, eight bits, stop bit. */
export const BITS_PER_CHARACTER = 10;
export const MOST_PACKET_WORDS = 4;

const CODE_BIT = 0o200;
const DATA_BITS = 0o177;

export interface Packet {
  auxiliary: boolean;
  /** One for each station or component, in a fixed order. See words.ts. */
  words: number[];
}

function codeBit(position: number, width: number, auxiliary: boolean): number {
  const isSet = position & 1 ? !auxiliary : width > 1 && position === 2 * width - 2;
  return isSet ? CODE_BIT : 0;
}

/** Writes a packet's bytes, in the order in which they are sent. */
export function encodePacket(
  { auxiliary, words }: Packet,
  into: Uint8Array = new Uint8Array(2 * words.length),
): Uint8Array {
  for (let position = 0; position < 2 * words.length; position++) {
    const data = (words[position >> 1] >> (position & 1 ? 8 : 0)) & DATA_BITS;
    into[position] = data | codeBit(position, words.length, auxiliary);
  }
  return into;
}

/** Reads exactly one packet's bytes. Undefined if their code bits fit neither kind of packet. */
export function decodePacket(bytes: Uint8Array): Packet | undefined {
  const width = bytes.length >> 1;
  const auxiliary = (bytes[1] & CODE_BIT) === 0;
  const words: number[] = [];
  for (let position = 0; position < bytes.length; position++) {
    if ((bytes[position] & CODE_BIT) !== codeBit(position, width, auxiliary)) return undefined;
    if (position & 1) words.push((bytes[position - 1] & DATA_BITS) | ((bytes[position] & DATA_BITS) << 8));
  }
  return { auxiliary, words };
}

/** Finds packets in a stream that may start anywhere and lose bytes: it slides along until the code bits fit. */
export class PacketFramer {
  /** Bytes that belonged to no whole packet. */
  skipped = 0;
  private readonly window: Uint8Array;
  private held = 0;

  /** @param width The words in a packet, from 1 to `MOST_PACKET_WORDS`. */
  constructor(width: number) {
    this.window = new Uint8Array(2 * width);
  }

  /** Gives the packet that this byte completes, if it completes one. */
  push(byte: number): Packet | undefined {
    this.window[this.held++] = byte;
    if (this.held < this.window.length) return undefined;
    const packet = decodePacket(this.window);
    if (packet) {
      this.held = 0;
      return packet;
    }
    this.window.copyWithin(0, 1);
    this.held--;
    this.skipped++;
    return undefined;
  }

  /** For when the line has been silent: half a packet from before must not join half a packet from after. */
  flush(): void {
    this.skipped += this.held;
    this.held = 0;
  }
}
