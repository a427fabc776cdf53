import type { Command } from "commander";
import { examples } from "../flags.ts";

export function addFasdigCommand(program: Command): void {
  program
    .command("fasdig")
    .description('repeat the FASDIG paper\'s experiment ("pdp11 boot fasdig" runs the digitizer itself)')
    .command("sweep")
    .description("find the shortest sampling interval, for both ways to write a record and both processors")
    .argument("[disk]", "an RT-11 system disk for an RK05, with the SJ monitor and MT (default: our own monitor)")
    .option("--ticks <from-to>", "the intervals to try, in tenths of a millisecond", "3-22")
    .option("--channels <count>", "how many channels to digitize", "13")
    .option("--seconds <count>", "how long each trial digitizes", "5")
    .option("--json <file>", "write the results")
    .addHelpText("after", examples("pdp11 fasdig sweep rt11-v5.dsk", "pdp11 fasdig sweep --ticks 8-12 --channels 4"))
    .action(async (disk, flags) => (await import("../fasdig/sweep.ts")).sweep(disk, flags));
}
