import type { Command } from "commander";
import { collect, examples } from "../flags.ts";

export function addTapeCommand(program: Command): void {
  const tape = program.command("tape").description("read a recording that a system has made on tape");

  tape
    .command("list")
    .description("say what a tape holds")
    .argument("<file>", "the tape, in SIMH's format, as from pdp11 boot --tape")
    .addHelpText("after", examples("pdp11 tape list run.tap"))
    .action(async (file) => (await import("../tape/list.ts")).list(file));

  tape
    .command("export")
    .description("decode a tape into seismograms")
    .argument("<file>", "the tape, in SIMH's format")
    .requiredOption("-o, --out <file>", "write .mseed, .sac, .csv or .svg; may be repeated", collect)
    .option("--raw", "keep the converter's counts, and the times of their slots")
    .addHelpText("after", examples("pdp11 tape export run.tap -o run.mseed -o run.svg"))
    .action(async (file, flags) => (await import("../tape/export.ts")).exportTape(file, flags));
}
