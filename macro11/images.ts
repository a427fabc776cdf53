/** Programs as files: the absolute loader's tape, RT-11's memory images, and plain bytes. */
import { InputError } from "../core/errors.ts";
import { wordAt } from "../formats/words.ts";
import { ADDRESS_SPACE } from "./limits.ts";
import { DEFAULT_BASE, IO_PAGE } from "./linker/layout.ts";
import { MemoryImage } from "./linker/memory-image.ts";
import { NO_START } from "./objects/codes.ts";
import { damaged, frameBlocks, readRecords, startsWithBlock } from "./objects/framing.ts";
import type { Program, Segment } from "./program.ts";

export const IMAGE_FORMATS = ["lda", "sav", "sys", "raw"] as const;
export type ImageFormat = (typeof IMAGE_FORMATS)[number];

const BLOCK_BYTES = 512;
const LOADER_BLOCK_BYTES = 256;

/** Words in block 0 of an RT-11 program (RT-11 Volume and File Formats Manual, 2.5). */
const Header = { START: 0o40, STACK: 0o42, HIGH_LIMIT: 0o50, BITMAP: 0o360, END: 0o400 } as const;

/** The format that a file's extension stands for. */
export function imageFormatOf(extension: string): ImageFormat | undefined {
  return [".bin", ".img"].includes(extension) ? "raw" : IMAGE_FORMATS.find((format) => extension === `.${format}`);
}

export function writeImage(program: Program, format: ImageFormat): Uint8Array {
  if (format === "lda") return writeLoaderTape(program);
  if (format !== "raw") return writeSaveImage(program);
  return MemoryImage.of(program.segments).bytes.slice(program.segments[0]?.address ?? 0, endOf(program.segments));
}

/** `origin` is where a raw image is loaded. */
export function readImage(bytes: Uint8Array, format: ImageFormat, file: string, origin = 0): Program {
  if (format === "lda") return readLoaderTape(bytes, file);
  if (format !== "raw") return readSaveImage(bytes, file);
  if (origin + bytes.length > ADDRESS_SPACE) {
    throw new InputError("the image runs past the 64 KB that an address can reach; give a part of it", { file });
  }
  return loaded([{ address: origin, bytes }], NO_START);
}

function loaded(segments: readonly Segment[], start: number): Program {
  return { segments, start: start % 2 === 0 ? start : undefined, symbols: [], statements: [] };
}

function endOf(segments: readonly Segment[]): number {
  return segments.reduce((end, { address, bytes }) => Math.max(end, address + bytes.length), 0);
}

/** Blocks of an address and its bytes. The last has no bytes, and its address is where to start. */
function writeLoaderTape({ segments, start = NO_START }: Program): Uint8Array {
  const block = (address: number, bytes: Iterable<number>): number[] => [address & 0o377, address >> 8, ...bytes];
  const blocks: number[][] = [];
  for (const { address, bytes } of segments) {
    for (let at = 0; at < bytes.length; at += LOADER_BLOCK_BYTES) {
      blocks.push(block(address + at, bytes.subarray(at, at + LOADER_BLOCK_BYTES)));
    }
  }
  return frameBlocks([...blocks, block(start, [])]);
}

function readLoaderTape(bytes: Uint8Array, file: string): Program {
  if (!startsWithBlock(bytes))
    throw new InputError("this is not an absolute loader's tape; give an .lda file", { file });
  const image = new MemoryImage();
  for (const block of readRecords(bytes, "rt11", file)) {
    if (block.length <= 2) return loaded(image.segments(), wordAt(block, 0));
    if (wordAt(block, 0) + block.length - 2 > ADDRESS_SPACE) throw damaged(file, "a block runs past 64 KB");
    image.store(wordAt(block, 0), block.subarray(2));
  }
  throw damaged(file, "it lacks its last block");
}

/** Memory from address 0. A handler may have tables of its own where the bitmap of the loaded blocks would go. */
function writeSaveImage(program: Program): Uint8Array {
  const image = MemoryImage.of(program.segments);
  const end = Math.max(BLOCK_BYTES, endOf(program.segments), program.limits?.end ?? 0);
  const blocks = Math.ceil(end / BLOCK_BYTES);
  const supply = (address: number, word: number): void => {
    if (!image.isLoaded[address]) image.storeWords(address, word);
  };
  supply(Header.START, program.start ?? NO_START);
  supply(Header.STACK, program.stack ?? program.limits?.base ?? DEFAULT_BASE);
  supply(Header.HIGH_LIMIT, (end - 1) & ~1);
  const hasBitmap = !image.isLoaded.subarray(Header.BITMAP, Header.END).includes(1);
  for (let block = 0; block < blocks && hasBitmap; block++) {
    const isUsed = image.isLoaded.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES).includes(1);
    if (isUsed) image.bytes[Header.BITMAP + (block >> 3)] |= 0o200 >> (block % 8);
  }
  return image.bytes.slice(0, blocks * BLOCK_BYTES);
}

/** Overlays follow the root in the file, and the program reads them itself. */
function readSaveImage(bytes: Uint8Array, file: string): Program {
  const [start, highLimit] = [wordAt(bytes, Header.START), wordAt(bytes, Header.HIGH_LIMIT)];
  if (bytes.length % BLOCK_BYTES !== 0 || start >= bytes.length || highLimit % 2 !== 0 || highLimit === 0) {
    throw new InputError("this is not an RT-11 memory image; give a .sav or .sys file that LINK made", { file });
  }
  const program = loaded([{ address: 0, bytes: bytes.slice(0, IO_PAGE) }], start);
  return { ...program, stack: wordAt(bytes, Header.STACK), limits: { base: DEFAULT_BASE, end: highLimit + 2 } };
}
