/** Lays out a small Files-11 volume by hand, as the ODS-1 specification describes it. */
import { toLatin1 } from "../../../core/text.ts";
import { encodeRad50 } from "../../../formats/rad50.ts";
import { bytesOf, wordsOf } from "../../../formats/words.ts";

const FIRST_HEADER_BLOCK = 3;
const HEADERS = 24;

function entry(number, name, version = 1) {
  const [stem, type] = name.split(".");
  return [number, number, 0, ...encodeRad50(stem, 3), ...encodeRad50(type, 1), version];
}

/** Each file is `{ uic, name, version, bytes, type, attributes, size }`. Every block of a file is a piece of its own. */
export function files11Image(files) {
  const image = new Uint8Array(64 * 512);
  let nextBlock = FIRST_HEADER_BLOCK + HEADERS;

  function writeHeader(number, pieces, { length = 0, type = 1, attributes = 0, size = 512 }) {
    const header = new Uint8Array(512);
    header.set([23, 46, ...bytesOf([number, number, 0o401])]);
    header.set([type, attributes, ...bytesOf([size, 0, 0, 0, length ? 1 + (length >> 9) : 0, length % 512])], 14);
    header.set(toLatin1("29JAN80"), 46 + 25);
    header.set([1, 3, 2 * pieces.length, 204], 92 + 6);
    header.set(bytesOf(pieces.flatMap(([start, count]) => [(count - 1) << 8, start])), 92 + 10);
    header.set(bytesOf([wordsOf(header).reduce((sum, word) => sum + word)]), 510);
    image.set(header, (FIRST_HEADER_BLOCK + number - 1) * 512);
  }

  function writeFile(number, { bytes, ...attributes }) {
    const count = Math.ceil(bytes.length / 512);
    const pieces = Array.from({ length: count }, (_, index) => [nextBlock + count - 1 - index, 1]);
    for (const [index, [start]] of pieces.entries())
      image.set(bytes.slice(512 * index, 512 * index + 512), 512 * start);
    nextBlock += count;
    writeHeader(number, pieces, { length: bytes.length, ...attributes });
  }

  image.set([...bytesOf([1, 0, 2, HEADERS, 1, 0, 0o401]), ...toLatin1("SOURCES")], 512);
  image.set(toLatin1("DECFILE11A  "), 512 + 496);
  writeHeader(1, [[0, FIRST_HEADER_BLOCK + HEADERS]], {});
  writeFile(2, { bytes: Uint8Array.from([...new Uint8Array(512), 0o377, 0o3]) });
  const uics = [...new Set(files.map(({ uic }) => uic))];
  writeFile(4, { bytes: bytesOf(uics.flatMap((uic, index) => entry(6 + index, `${uic}.DIR`))) });
  for (const [index, uic] of uics.entries()) {
    const entries = files.flatMap((file, at) => (file.uic === uic ? entry(15 + at, file.name, file.version) : []));
    writeFile(6 + index, { bytes: bytesOf(entries) });
  }
  for (const [at, file] of files.entries()) writeFile(15 + at, file);
  return image;
}
