/** Opens a tape, and finds which recorder wrote it. */
import { statSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import { readRequired } from "../../core/files.ts";
import { type ByteStore, MemoryStore, readBytes } from "../../core/storage.ts";
import { readTape } from "../../formats/media/tape-image.ts";
import { packingOf, unpack } from "../../formats/media/unpack.ts";
import type { TapeLayout } from "../../formats/tape-layout.ts";
import { TAPE_LAYOUTS } from "../../machine/applications/tape-layouts.ts";
import { FileStore } from "../file-store.ts";
import { HOST_FILES, withFile } from "../host-files.ts";

const SIGNATURE_BYTES = 8;
/** A recorder's first record may be bad, or its tape may start with a mark, so look a little further. */
const ITEMS_TRIED = 8;

export interface OpenTape {
  readonly tape: ByteStore;
  /** Undefined for a sound tape that none of our recorders wrote. */
  readonly layout: TapeLayout | undefined;
}

export function openTape(file: string): OpenTape {
  const tape = storeOf(file);
  let tried = 0;
  let hasRecords = false;
  for (const item of readTape(tape)) {
    if (item.kind === "record") {
      hasRecords = true;
      const layout = TAPE_LAYOUTS.find((candidate) => candidate.recognises(item.bytes));
      if (layout) return { tape, layout };
    }
    if (++tried === ITEMS_TRIED) break;
  }
  if (hasRecords) return { tape, layout: undefined };
  throw new InputError(
    'this is not a tape in SIMH\'s format, or it has no whole record; "pdp11 boot --tape" makes one',
    {
      file,
    },
  );
}

/** A plain file is read where it lies, however long it is. */
function storeOf(file: string): ByteStore {
  const found = withFile(file, () => statSync(file, { throwIfNoEntry: false }));
  if (found?.isFile() && found.size > 0) {
    const store = new FileStore(file, "r");
    if (!packingOf(readBytes(store, 0, SIGNATURE_BYTES))) return store;
  }
  const members = unpack(file, readRequired(HOST_FILES, file));
  if (members.length === 1) return new MemoryStore(members[0].bytes);
  throw new InputError(`this archive holds ${members.length} files, not one tape; unpack it and name the tape`, {
    file,
  });
}
