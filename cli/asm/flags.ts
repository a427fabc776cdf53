/** The flags of `asm`, `link` and `disasm`. This file loads at start-up, so it only defines them. */
import { type Command, Option } from "commander";

export const OUTPUT_FORMATS = ["obj", "rsx-obj", "lda", "sav", "sys", "raw"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export interface BuildFlags {
  readonly out?: string;
  readonly format?: OutputFormat;
  readonly map?: string;
  readonly base?: string;
  readonly listing?: string;
  readonly include?: readonly string[];
  readonly define?: readonly string[];
  readonly library?: readonly string[];
  readonly prefix?: readonly string[];
  readonly system?: string;
  readonly repair?: boolean;
  readonly mended?: string;
}

export interface DisasmFlags {
  readonly out?: string;
  readonly format?: OutputFormat;
  readonly base?: string;
  readonly entry?: readonly string[];
  readonly system?: string;
}

export function formatOption(description: string): Option {
  return new Option("--format <format>", description).choices(OUTPUT_FORMATS);
}

export function addLinkFlags(command: Command): Command {
  return command
    .addOption(formatOption("what to write, if its extension does not say"))
    .option("-m, --map <file>", 'write a load map; "-" prints it')
    .option("--base <address>", "where the relocatable code starts, in octal (default: 1000)");
}
