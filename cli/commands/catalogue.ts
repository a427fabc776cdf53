import type { Command } from "commander";
import { addAsmCommand } from "./asm.ts";
import { addBootCommand } from "./boot.ts";
import { addDebugCommand } from "./debug.ts";
import { addDisasmCommand } from "./disasm.ts";
import { addDiskCommand } from "./disk.ts";
import { addExplainCommand } from "./explain.ts";
import { addFasdigCommand } from "./fasdig.ts";
import { addInitCommand } from "./init.ts";
import { addLabCommand } from "./lab.ts";
import { addLinkCommand } from "./link.ts";
import { addNoracCommand } from "./norac.ts";
import { addRunCommand } from "./run.ts";
import { addTapeCommand } from "./tape.ts";
import { addTestCommand } from "./test.ts";
import { addWaveformCommand } from "./waveform.ts";

/** In the order of `pdp11 --help`. Each file only defines its command, and imports the work when it is asked for. */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  addBootCommand,
  addRunCommand,
  addTestCommand,
  addInitCommand,
  addExplainCommand,
  addDebugCommand,
  addLabCommand,
  addNoracCommand,
  addAsmCommand,
  addLinkCommand,
  addDisasmCommand,
  addTapeCommand,
  addDiskCommand,
  addWaveformCommand,
  addFasdigCommand,
];
