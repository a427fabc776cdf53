import type { Command } from "commander";
import { addRunFlags } from "../boot/flags.ts";
import { examples } from "../flags.ts";

export function addBootCommand(program: Command): void {
  const command = program
    .command("boot")
    .description("start a ready system, a description, or a disk or tape image")
    .argument("[what]", "anza, cdtsn, fasdig, a .toml file, or an image", "anza");
  addRunFlags(command)
    .addHelpText(
      "after",
      examples(
        "pdp11 boot",
        "pdp11 boot --replay quake.mseed --export recorded.mseed --export recorded.svg",
        "pdp11 boot --for 10s --fault dropout@4s+300ms --tape run.tap",
        "pdp11 boot rt11.dsk --attach rk1=work.dsk",
      ),
    )
    .action(async (what, flags) => (await import("../boot/boot.ts")).boot({ what }, flags));
}
