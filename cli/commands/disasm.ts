import type { Command } from "commander";
import { formatOption } from "../asm/flags.ts";
import { collect, examples } from "../flags.ts";

export function addDisasmCommand(program: Command): void {
  program
    .command("disasm")
    .description("turn a program or an object back into source that assembles again")
    .argument("<file>", "an .obj, .lda, .sav, .sys or .bin, or an object library")
    .option("-o, --out <file>", "write the source here, rather than print it")
    .addOption(formatOption("what the file is, if its extension does not say"))
    .option("--base <address>", "where a raw image is loaded, in octal (default: 0)")
    .option("--entry <address>", "another place where code starts, in octal", collect)
    .option("--system <system>", "name the device registers of this system (default: bare's, and the disks')")
    .addHelpText("after", examples("pdp11 disasm RK.SYS", "pdp11 disasm rom.bin --base 173000 -o rom.mac"))
    .action(async (file, flags) => (await import("../asm/disasm.ts")).disasm(file, flags));
}
