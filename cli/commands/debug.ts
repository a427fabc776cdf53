import type { Command } from "commander";
import { addRunFlags } from "../boot/flags.ts";
import { collect, examples } from "../flags.ts";

export function addDebugCommand(program: Command): void {
  const command = program
    .command("debug")
    .description("debug a system or a program, forwards and backwards")
    .argument("[what...]", "a ready system (default: anza), a .toml file or an image; or the files of a program")
    .option("--system <system>", "the system for a program: bare, rsx, rt11 or a .toml file", "bare")
    .option("-x, --script <file>", "run the debugger commands in this file first", collect)
    .option("-e, --eval <command>", "run this debugger command first, after any script", collect)
    .option("--batch", "leave after the scripts and commands");
  addRunFlags(command)
    .addHelpText(
      "after",
      examples(
        "pdp11 debug",
        "pdp11 debug driver.mac",
        "pdp11 debug --batch -e 'break vector 170' -e continue -e backtrace",
      ),
    )
    .action(async (what, flags) => (await import("../debug/debug.ts")).debug(what, flags));
}
