/** The TSV05's own memory, which a program can see through TSDB and TSBA in maintenance mode. */
import { Part } from "../../core/part.ts";
import { extract, LOW_BYTE, WHOLE_WORD } from "../../qbus/registers.ts";
import { TSDB } from "./ts11-protocol.ts";

const BYTES = 4096;

/** Where the controller keeps its copies of what it has fetched. */
export const COPY_OF = { CHARACTERISTICS: 0o167, COMMAND: 0o201 } as const;

export class ControllerMemory extends Part {
  private readonly state = this.keep({ inMaintenance: false, address: 0, bytes: new Uint8Array(BYTES) });

  /** A byte write to TSDB starts it, and only initialising ends it. */
  get inMaintenance(): boolean {
    return this.state.inMaintenance;
  }

  reset(): void {
    this.state.inMaintenance = false;
    this.state.address = 0;
    this.state.bytes.fill(0);
  }

  keepCopy(address: number, words: Uint16Array): void {
    this.state.bytes.set(new Uint8Array(words.buffer, 0, words.byteLength), address);
  }

  /**
   * Takes a write to TSDB, and gives the 18 bits that come back as the bus address. A word chooses a byte of memory,
   * and is answered with it, under the sum of the word's own bytes. A byte is echoed; a low one is also stored.
   */
  exchange(value: number, lanes: number): number {
    const { state } = this;
    state.inMaintenance = true;
    if (lanes === WHOLE_WORD) {
      state.address = value % BYTES;
      return (((value + (value >> 8)) & LOW_BYTE) << 8) | state.bytes[state.address];
    }
    const byte = extract(value, lanes);
    if (lanes === LOW_BYTE) state.bytes[state.address] = byte;
    return ((byte & TSDB.masks.PACKET_HIGH) << 16) | (byte << 8) | byte;
  }
}
