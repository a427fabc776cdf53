/** Files that come compressed: gzip, Zstandard and zip, known by their first bytes and not by their names. */
import { Gunzip, unzipSync } from "fflate";
import { Decompress } from "fzstd";
import { InputError, UserError } from "../../core/errors.ts";
import { baseName } from "../../core/files.ts";
import { grouped } from "../../core/numbers.ts";
import { MemoryStore, readBytes } from "../../core/storage.ts";

/** What one file may unpack to, in all, unless the caller says otherwise. It is held in memory. */
export const LARGEST_UNPACKED = 2 ** 30;
const MOST_ZIP_MEMBERS = 10_000;
/** Input is fed in pieces, so that the limit is noticed long before memory runs out. */
const PIECE_BYTES = 0x4000;

export type Packing = "gzip" | "Zstandard" | "zip";

const SIGNATURES: readonly (readonly [Packing, readonly number[]])[] = [
  ["gzip", [0x1f, 0x8b, 0x08]],
  ["Zstandard", [0x28, 0xb5, 0x2f, 0xfd]],
  ["zip", [0x50, 0x4b, 0x03, 0x04]],
  ["zip", [0x50, 0x4b, 0x05, 0x06]],
];

export interface UnpackedFile {
  /** A zip member's own path, or the file's name less `.gz` or `.zst`. For messages: never write to it. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** The first four bytes are enough. */
export function packingOf(bytes: Uint8Array): Packing | undefined {
  return SIGNATURES.find(([, signature]) => signature.every((byte, index) => bytes[index] === byte))?.[0];
}

/** The files inside `bytes`, or the file itself if it is not compressed. One layer is taken off. */
export function unpack(path: string, bytes: Uint8Array, limit = LARGEST_UNPACKED): UnpackedFile[] {
  const packing = packingOf(bytes);
  if (packing === undefined) return [{ name: baseName(path), bytes }];
  const checkSize = (size: number): void => {
    if (size <= limit) return;
    const most = `${grouped(Math.ceil(limit / 2 ** 20))} MB`;
    throw new InputError(`it unpacks to more than the limit of ${most}; unpack it yourself`, { file: path });
  };
  try {
    if (packing === "zip") return unzip(path, bytes, checkSize);
    return [{ name: baseName(path).replace(/\.(gz|zst)$/i, ""), bytes: expand(packing, bytes, checkSize) }];
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new InputError(`this ${packing} file is damaged or cut short; get it again`, { file: path });
  }
}

function expand(packing: Packing, bytes: Uint8Array, checkSize: (size: number) => void): Uint8Array {
  const output = new MemoryStore();
  const collect = (piece: Uint8Array): void => {
    checkSize(output.length + piece.length);
    output.write(output.length, piece);
  };
  const stream = packing === "gzip" ? new Gunzip(collect) : new Decompress(collect);
  for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
    stream.push(bytes.subarray(offset, offset + PIECE_BYTES), offset + PIECE_BYTES >= bytes.length);
  }
  return readBytes(output);
}

function unzip(path: string, bytes: Uint8Array, checkSize: (size: number) => void): UnpackedFile[] {
  let members = 0;
  let total = 0;
  const files = unzipSync(bytes, {
    filter({ name, originalSize, compression }) {
      if (++members > MOST_ZIP_MEMBERS) {
        throw new InputError(`it has more than ${grouped(MOST_ZIP_MEMBERS)} members; unpack it yourself`, {
          file: path,
        });
      }
      if (isClutter(name)) return false;
      if (compression !== 0 && compression !== 8) {
        throw new InputError(`${name} is packed by a method other than deflate; unpack it yourself`, { file: path });
      }
      total += originalSize;
      checkSize(total);
      return true;
    },
  });
  if (Object.keys(files).length === 0) throw new InputError("this zip file has no files in it", { file: path });
  return Object.entries(files).map(([name, bytes]) => ({ name, bytes }));
}

/** Folders, and what macOS and Windows add to an archive unasked. */
function isClutter(name: string): boolean {
  return /\/$|^__MACOSX\/|(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini)$/.test(name);
}
