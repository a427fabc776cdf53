import type { Command } from "commander";
import { examples } from "../flags.ts";

export function addLabCommand(program: Command): void {
  program
    .command("lab")
    .description("serve the browser lab: a tour of an interrupt, six lessons, and a machine to take apart")
    .argument("[system]", "skip the tour, and open this ready system on the bench")
    .option("--port <number>", "listen on this port of 127.0.0.1 (default: 1173, or any that is free)")
    .option("--out <folder>", "write the lab out as a static site, rather than serve it")
    .addHelpText("after", examples("pdp11 lab", "pdp11 lab cdtsn", "pdp11 lab --out course/pdp11"))
    .action(async (system, flags) => (await import("../lab/lab.ts")).lab(system, flags));
}
