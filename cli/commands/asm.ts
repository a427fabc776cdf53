import type { Command } from "commander";
import { addLinkFlags } from "../asm/flags.ts";
import { addAssemblyFlags } from "../boot/flags.ts";
import { collect, examples } from "../flags.ts";

export function addAsmCommand(program: Command): void {
  const command = program
    .command("asm")
    .description("assemble MACRO-11 source, and link it")
    .argument("<files...>", "sources, each a module, and any objects and libraries")
    .option("-o, --out <file>", "an .obj, or a linked .lda, .sav, .sys or .bin; without it, the source is only checked")
    .option("-l, --listing <file>", 'write a listing; "-" prints it');
  addAssemblyFlags(addLinkFlags(command))
    .option("--prefix <file>", "assemble this in front of every source, as RSX does with RSXMC.MAC", collect)
    .option("--system <system>", "use the macros and symbols of rt11, rsx or a .toml file")
    .optionsGroup("Printed and scanned source:")
    .option("--repair", "mend line numbers, listing columns and misread characters, and show each change")
    .option("--mended <path>", "repair, and write the mended source to this file, or several to this folder")
    .addHelpText(
      "after",
      examples(
        "pdp11 asm driver.mac -o driver.lda -l driver.lst",
        "pdp11 asm hello.mac --system rt11 -o hello.sav",
        "pdp11 asm scan.txt --repair --mended driver.mac",
      ),
    )
    .action(async (files, flags) => (await import("../asm/build.ts")).build(files, flags));
}
