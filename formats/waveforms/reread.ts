/** Goes back to a file for a part of it, so that a long replay need not keep its files in memory. */
import type { FileSource } from "../../core/files.ts";

/** Gives fewer bytes than asked for if the file has shrunk or gone. */
export type Reread = (offset: number, length: number) => Uint8Array;

/** A smaller file simply stays in memory. */
const SMALLEST_REREAD = 2 ** 18;
const PAGE = 2 ** 15;
/** Each channel is read at its own place, so this allows for a few hundred. */
const PAGES_KEPT = 256;

export function rereadFrom(bytes: Uint8Array): Reread {
  return (offset, length) => bytes.subarray(offset, offset + length);
}

/** Shares a few pages among all the files of a source. A file that cannot be read in parts gets no `Reread`. */
export function pagedFiles(files: FileSource): (path: string, size: number) => Reread | undefined {
  const pages = new Map<string, Uint8Array>();
  const readPart = (path: string, offset: number, length: number): Uint8Array =>
    files.readPart?.(path, offset, length) ?? new Uint8Array();

  function read(path: string, offset: number, length: number): Uint8Array {
    const within = offset % PAGE;
    if (within + length > PAGE) return readPart(path, offset, length);
    const key = `${offset - within} ${path}`;
    const page = pages.get(key) ?? readPart(path, offset - within, PAGE);
    pages.set(key, page);
    const [oldest] = pages.keys();
    if (pages.size > PAGES_KEPT) pages.delete(oldest);
    return page.subarray(within, within + length);
  }

  return (path, size) => {
    const canReread = size >= SMALLEST_REREAD && readPart(path, 0, 1).length > 0;
    return canReread ? (offset, length) => read(path, offset, length) : undefined;
  };
}
