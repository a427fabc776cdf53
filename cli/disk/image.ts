/** What the `disk` commands share. */
import { InputError } from "../../core/errors.ts";
import { readRequired } from "../../core/files.ts";
import { MemoryStore } from "../../core/storage.ts";
import { unpack } from "../../formats/media/unpack.ts";
import { openVolume } from "../../formats/volumes/open.ts";
import type { Volume } from "../../formats/volumes/volume.ts";
import { HOST_FILES } from "../host-files.ts";
import { warn } from "../messages.ts";

export interface ConversionFlags {
  readonly text?: boolean;
  readonly binary?: boolean;
}

/** The volume is a copy in memory, so nothing that is done to it reaches the file. */
export function readVolume(image: string): Volume {
  const members = unpack(image, readRequired(HOST_FILES, image));
  if (members.length !== 1) {
    throw new InputError(`it holds ${members.length} files; unpack it, and name one image`, { file: image });
  }
  const volume = openVolume(new MemoryStore(members[0].bytes), image);
  for (const warning of volume.warnings) warn(`${image}: ${warning}`);
  return volume;
}
