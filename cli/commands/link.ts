import type { Command } from "commander";
import { addLinkFlags } from "../asm/flags.ts";
import { collect, examples } from "../flags.ts";

export function addLinkCommand(program: Command): void {
  const command = program
    .command("link")
    .description("link object files, ours or DEC's")
    .argument("<files...>", "objects, in RT-11's or RSX's framing, and object libraries")
    .requiredOption("-o, --out <file>", "the .lda, .sav, .sys or .bin to write");
  addLinkFlags(command)
    .option("--library <file>", "take from this file only the modules that are needed", collect)
    .addHelpText("after", examples("pdp11 link main.obj subs.obj SYSLIB.OBJ -o main.sav -m main.map"))
    .action(async (files, flags) => (await import("../asm/build.ts")).build(files, flags));
}
