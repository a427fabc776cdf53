/** `pdp11 tape list`. */
import { counted, grouped } from "../../core/numbers.ts";
import type { ByteStore } from "../../core/storage.ts";
import { TapeImage } from "../../formats/media/tape-image.ts";
import { print } from "../messages.ts";
import { openTape } from "./open.ts";

export function list(file: string): void {
  const { tape, layout } = openTape(file);
  for (const line of layout?.describe(tape, file) ?? describeFiles(tape)) print(line);
}

/** Of anyone else's tape, only the records between the marks can be told. */
function* describeFiles(tape: ByteStore): Generator<string> {
  yield "A tape from none of our recorders";
  const image = new TapeImage(tape);
  let entry = image.entryAfter(0);
  for (let number = 1; entry.kind === "record" || entry.kind === "mark"; number++) {
    const file = { records: 0, bytes: 0, longest: 0 };
    for (; entry.kind === "record"; entry = image.entryAfter(entry.end)) {
      file.records++;
      file.bytes += entry.length;
      file.longest = Math.max(file.longest, entry.length);
    }
    if (file.records > 0) {
      const size = `${counted(file.bytes, "byte")} in ${counted(file.records, "record")}`;
      yield `File ${number}: ${size}, the longest of ${grouped(file.longest)}`;
    }
    if (entry.kind === "mark") entry = image.entryAfter(entry.end);
  }
  if (entry.kind === "damage") yield `Then ${entry.cause}`;
}
