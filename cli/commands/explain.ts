import type { Command } from "commander";
import { addRunFlags } from "../boot/flags.ts";
import { examples } from "../flags.ts";

const STORIES = `
Stories:
  swap    one buffer swap, or else one interrupt (the default)
  first   the first of them
  last    the last, which brings the board to a halt
  error   an error interrupt, or an error trap
  nested  one interrupt that breaks into another's handler

Stories of fasdig:
  interval  one sampling interval (its default)
  deadline  the interval in which the code is too slow`;

export function addExplainCommand(program: Command): void {
  const command = program
    .command("explain")
    .description("tell the story of an interrupt, from a real run")
    .argument("[what...]", "a story; and a ready system (default: anza), a .toml file, an image or a program's files")
    .option("--vector <octal>", "tell of an interrupt or trap through this vector")
    .option("--after <duration>", "tell of one that comes after this guest time")
    .option("--all", "show every instruction, and every register that it changes")
    .option("--system <system>", "the system for a program: bare, rsx, rt11 or a .toml file", "bare");
  addRunFlags(command)
    .addHelpText("after", STORIES)
    .addHelpText(
      "after",
      examples(
        "pdp11 explain",
        "pdp11 explain error",
        "pdp11 explain --fault dropout@2s+100ms",
        "pdp11 explain driver.mac --vector 100",
      ),
    )
    .action(async (words, flags) => (await import("../explain/explain.ts")).explainCommand(words, flags));
}
