import texts from "pdp11:bundled-files";
import { type FileSource, memoryFiles } from "../core/files.ts";

/** The ready systems' descriptions (images/) and the guest's source (drivers/), which are part of the program. */
export const BUNDLED_FILES: FileSource = memoryFiles(texts);
