import type { Command } from "commander";
import { addBootCommand } from "./boot.ts";
import { addDebugCommand } from "./debug.ts";
import { addDiskCommand } from "./disk.ts";
import { addRunCommand } from "./run.ts";
import { addTapeCommand } from "./tape.ts";
import { addWaveformCommand } from "./waveform.ts";

/** In the order of `pdp11 --help`. Each file only defines its command, and imports the work when it is asked for. */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  addBootCommand,
  addRunCommand,
  addDebugCommand,
  addTapeCommand,
  addDiskCommand,
  addWaveformCommand,
];
