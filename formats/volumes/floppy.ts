/** An image of an 8-inch diskette holds its sectors in physical order, and DEC's systems interleave their blocks. */
import { type ByteStore, readBytes } from "../../core/storage.ts";

const TRACKS = 77;
const SECTORS = 26;
/** Each track starts this many sectors later, which gives the head time to step. */
const SKEW = 6;

/** The diskette's blocks in order, if the image has the size of an RX01 or an RX02. */
export function floppyBlocks(image: ByteStore): ByteStore | undefined {
  const sectorBytes = image.length / (TRACKS * SECTORS);
  if (sectorBytes !== 128 && sectorBytes !== 256) return undefined;
  // Track 0 is not used.
  const length = (TRACKS - 1) * SECTORS * sectorBytes;

  function eachSector(offset: number, bytes: Uint8Array, visit: (place: number, piece: Uint8Array) => void): void {
    for (let done = 0; done < bytes.length && offset + done < length; done += sectorBytes) {
      visit(physicalSector((offset + done) / sectorBytes) * sectorBytes, bytes.subarray(done, done + sectorBytes));
    }
  }

  return {
    length,
    read: (offset, into) =>
      eachSector(offset, into.fill(0), (place, piece) => piece.set(readBytes(image, place, piece.length))),
    write: (offset, bytes) => eachSector(offset, bytes, (place, piece) => image.write(place, piece)),
    truncate: () => {
      throw new Error("a diskette's size is fixed");
    },
  };
}

/** Every other sector is taken on the first turn, and the rest on the second. */
function physicalSector(logical: number): number {
  const track = Math.floor(logical / SECTORS);
  const index = logical % SECTORS;
  const turn = index < SECTORS / 2 ? 0 : 1;
  return (track + 1) * SECTORS + ((2 * index + turn + SKEW * track) % SECTORS);
}
