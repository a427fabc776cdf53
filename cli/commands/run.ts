import type { Command } from "commander";
import { addRunFlags } from "../boot/flags.ts";
import { examples } from "../flags.ts";

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("run a program until it halts")
    .argument("<files...>", ".mac or .obj modules, or one .lda or .sav")
    .option("--system <system>", "bare, rsx, rt11 or a .toml file", "bare");
  addRunFlags(command)
    .addHelpText("after", examples("pdp11 run hello.mac", "pdp11 run driver.mac --for 5s --json result.json"))
    .action(async (programs, flags) => (await import("../boot/boot.ts")).boot({ what: flags.system, programs }, flags));
}
