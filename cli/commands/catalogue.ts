import type { Command } from "commander";
import { addDiskCommand } from "./disk.ts";

/** In the order of `pdp11 --help`. Each file only defines its command, and imports the work when it is asked for. */
export const COMMANDS: readonly ((program: Command) => void)[] = [addDiskCommand];
