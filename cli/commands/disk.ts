import { type Command, Option } from "commander";
import { examples } from "../flags.ts";

const NAMES = "names, with * and % as wildcards; on Files-11, also [group,member] and ;version";

export function addDiskCommand(program: Command): void {
  const disk = program.command("disk").description("move files in and out of RT-11 volumes, and out of RSX's");

  disk
    .command("list")
    .description("list the files on an RT-11 or Files-11 volume")
    .argument("<image>", "the disk image")
    .argument("[names...]", NAMES)
    .option("--json <file>", "also write the list as JSON")
    .addHelpText("after", examples("pdp11 disk list rt11.dsk", "pdp11 disk list execsrc.dsk '[11,10]*DRV.MAC'"))
    .action(async (image, names, flags) => (await import("../disk/list.ts")).list(image, names, flags));

  withConversionFlags(disk.command("get"))
    .description("copy files off a volume")
    .argument("<image>", "the disk image")
    .argument("<names...>", NAMES)
    .option("-o, --out <path>", 'the folder to put them in; for one file, also its new name, or "-" to print it')
    .option("--force", "replace files that are already in the folder")
    .addHelpText("after", examples("pdp11 disk get work.dsk HI.LST", "pdp11 disk get execsrc.dsk '*.MAC' -o sources"))
    .action(async (image, names, flags) => (await import("../disk/get.ts")).get(image, names, flags));

  withDateFlag(withConversionFlags(disk.command("put")))
    .description("copy files onto an RT-11 volume, replacing any of the same name")
    .argument("<image>", "the disk image")
    .argument("<files...>", "the files to copy")
    .option("--as <name>", "the name that one file is to have on the volume")
    .addHelpText(
      "after",
      examples("pdp11 disk put work.dsk hi.mac", "pdp11 disk put work.dsk my-driver.mac --as ZZ.MAC"),
    )
    .action(async (image, files, flags) => (await import("../disk/change.ts")).put(image, files, flags));

  disk
    .command("delete")
    .description("delete files from an RT-11 volume")
    .argument("<image>", "the disk image")
    .argument("<names...>", "names, with * and % as wildcards")
    .addHelpText("after", examples("pdp11 disk delete work.dsk '*.LST'"))
    .action(async (image, names) => (await import("../disk/change.ts")).remove(image, names));

  withDateFlag(withConversionFlags(disk.command("create")))
    .description("make an RT-11 volume")
    .argument("<image>", "the disk image to write")
    .argument("[files...]", "files to put on it")
    .option("--size <size>", "rk05, rl01, rl02, rx01, rx02, a number of blocks, or a size such as 10M", "rk05")
    .option("--label <text>", "the volume's name")
    .option("--segments <count>", "directory segments, from 1 to 31, of about 70 files each", Number)
    .option("--force", "replace the image if there is one")
    .addHelpText("after", examples("pdp11 disk create work.dsk hi.mac", "pdp11 disk create big.dsk --size rl02"))
    .action(async (image, files, flags) => (await import("../disk/change.ts")).create(image, files, flags));
}

function withConversionFlags(command: Command): Command {
  return command
    .addOption(new Option("--text", "convert line ends, even if a file does not look like text").conflicts("binary"))
    .option("--binary", "copy the bytes as they are, even if a file looks like text");
}

function withDateFlag(command: Command): Command {
  return command.option("--date <date>", "the date to give the files, such as 1985-06-30 (default: none)");
}
