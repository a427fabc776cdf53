import texts from "pdp11:bundled-files";
import { type FileSource, memoryFiles } from "../core/files.ts";

/** The folder in which bundled files appear, named so that no user's path is mistaken for one of them. */
export const BUNDLED_ROOT = "@pdp11";

/** The ready systems' descriptions (@pdp11/images/) and the guest's source (@pdp11/drivers/). */
export const BUNDLED_FILES: FileSource = memoryFiles(
  Object.fromEntries(Object.entries(texts).map(([path, text]) => [`${BUNDLED_ROOT}/${path}`, text])),
);

export function isBundled(path: string): boolean {
  return path.startsWith(`${BUNDLED_ROOT}/`);
}
