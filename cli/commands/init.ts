import { type Command, Option } from "commander";
import { examples } from "../flags.ts";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write an example driver and scenarios, or copy out a ready system to edit")
    .argument("<folder>", "where to write; no file that is there is overwritten")
    .option("--from <system>", "copy a ready system's description and source, such as anza")
    .addOption(new Option("--for <file...>", "write a first scenario for source of your own").conflicts("from"))
    .addHelpText(
      "after",
      examples(
        "pdp11 init example && pdp11 test example",
        "pdp11 init scenarios --for DKDRV.MAC",
        "pdp11 init mine --from anza && pdp11 boot mine/anza.toml",
      ),
    )
    .action(async (folder, flags) => (await import("../init/init.ts")).init(folder, flags));
}
