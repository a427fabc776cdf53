import type { Command } from "commander";
import { collect, examples } from "../flags.ts";
import type { InfoFlags } from "../waveform/info.ts";
import { addReadFlags } from "../waveform/read-flags.ts";

export function addWaveformCommand(program: Command): void {
  const info = program
    .command("waveform")
    .description("look at seismograms")
    .command("info")
    .description("describe seismograms: a line for each unbroken run of samples")
    .argument("<path...>", "files or folders of miniSEED, SEED, SAC, SLIST, TSPAIR, WAV or CSV")
    .option("--select <pattern>", "only these channels, such as AZ.BZN or '*Z'; repeatable", collect)
    .option("--from <time>", "only from this time on")
    .option("--to <time>", "only before this time")
    .option("--export <file>", "also write them as .mseed, .sac, .csv or .svg; repeatable", collect)
    .option("--json <file>", "also write the description as JSON")
    .addHelpText("after", examples("pdp11 waveform info quake.mseed", "pdp11 waveform info quake/ --export quake.svg"))
    .action(async (paths: string[], flags: InfoFlags) => {
      const { describeWaveforms } = await import("../waveform/info.ts");
      describeWaveforms(paths, flags);
    });
  addReadFlags(info);
}
