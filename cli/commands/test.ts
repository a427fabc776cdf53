import type { Command } from "commander";
import { examples } from "../flags.ts";

export function addTestCommand(program: Command): void {
  program
    .command("test")
    .description("run scenarios, and exit with 1 if any fails")
    .argument("[path...]", "scenario files, or folders to search (default: this folder)")
    .option("--junit <file>", "write the results as JUnit XML")
    .option("--coverage <file>", "write the line and branch coverage of your source, as LCOV")
    .option("--json <file>", "write the results as JSON")
    .option("--update", "write the golden traces, rather than compare them")
    .option("--shard <i/n>", "run only the i-th of n shares, for a CI matrix")
    .option("-j, --jobs <count>", "how many to run at once (default: one for each core)")
    .option("--verbose", "show the console and the notes of scenarios that pass, too")
    .option("--manual <file>", "run the listings of the DTI-11B guide in our driver, from its text")
    .option("--as-printed [line]", "with --manual, leave in the defects of Figure 5-2, or just that of line 12 or 41")
    .addHelpText(
      "after",
      examples("pdp11 test example", "pdp11 test scenarios --junit results.xml --coverage lcov.info --shard 1/4"),
    )
    .action(async (paths, flags) => (await import("../test/test.ts")).test(paths, flags));
}
