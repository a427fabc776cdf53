/** The shift register and frame timer that find words in the link's stream of bits (guide, 4.3). */
import { endsInStopBits } from "./serial-word.ts";

const ENUF_BITS = 30;

export class Framer {
  /** The last 32 bits, with the oldest in bit 0. */
  shiftRegister = 0;
  bitsSinceFrame = 0;

  /** Takes one bit. If it frames a word, which a start bit does for the word before it, returns that word. */
  shiftIn(bit: number): number | undefined {
    const word = this.shiftRegister;
    const framed = bit === 0 && this.bitsSinceFrame >= ENUF_BITS && endsInStopBits(word);
    this.shiftRegister = (word >>> 1) | (bit << 31);
    this.bitsSinceFrame = framed ? 1 : Math.min(this.bitsSinceFrame + 1, ENUF_BITS);
    return framed ? word : undefined;
  }

  /** Puts it in step with a stream whose next bit is the first after a start bit. */
  synchronise(): void {
    this.shiftRegister = 0;
    this.bitsSinceFrame = 1;
  }
}
