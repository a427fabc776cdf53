import type { Command } from "commander";
import { InputError } from "../../core/errors.ts";
import { collect, examples } from "../flags.ts";
import { addReadFlags } from "../waveform/read-flags.ts";

export function addNoracCommand(program: Command): void {
  const norac = program
    .command("norac")
    .description("run the NORAC array controller: digitizers in; a disk loop, links and SeedLink out")
    .optionsGroup("Inputs (without any, four synthetic digitizers):")
    .option("--replay <path...>", "waveform files or folders to play, with a port for each station");
  addWindowFlags(norac)
    .option("--system <name>", "take what an emulated system records, such as anza; a replay then goes through it")
    .option("--digitizers <count>", "so many synthetic digitizers, each with its own delay and drift");
  addReadFlags(norac)
    .optionsGroup("Outputs:")
    .option("--link <kind=[host:]port>", "offer the blocks on a tcp, async or sdlc link, such as sdlc=19000", collect);
  addStationFlags(norac)
    .option("--speed <max|real|N>", "the pace (default: real when serving, on TCP or at a console; otherwise max)")
    .option("--no-console", "read no commands from standard input")
    .helpCommand(false)
    .addHelpText(
      "after",
      examples(
        "pdp11 norac --seedlink 18000",
        "pdp11 norac --replay quake.mseed --out array",
        "pdp11 norac --config noress.toml --out array --link sdlc=19000",
      ),
    )
    .action(async (flags) => (await import("../norac/run.ts")).run(flags));

  const receive = norac
    .command("receive")
    .description("be the far end of a link, with a loop and an archive of its own")
    .argument("<kind>", "tcp, async or sdlc")
    .argument("<[host:]port>", "where the controller offers the link");
  addStationFlags(receive)
    .option("--wait", "listen on the port, for a controller whose link connects")
    .option("--once", "stop when the connection ends, rather than make it again")
    .addHelpText("after", examples("pdp11 norac receive sdlc 19000 --out kjeller --seedlink 18001"))
    .action(async (kind, endpoint) => (await import("../norac/receive.ts")).receive(kind, endpoint, flagsOf(receive)));

  const read = norac
    .command("read")
    .description("say what a disk loop holds, or export a window of it")
    .argument("<folder>", "as given to --out");
  addWindowFlags(read)
    .option("--export <file>", "write .mseed, .sac, .csv or .svg; may be repeated", collect)
    .option("--sds <folder>", "add to an archive of miniSEED day files")
    .option("--verbose", "list each block and its flags")
    .addHelpText(
      "after",
      examples("pdp11 norac read array --from 1988-05-10T12:00:05 --to 1988-05-10T12:00:35 --export quake.svg"),
    )
    .action(async (folder) => (await import("../norac/read.ts")).read(folder, flagsOf(read)));
}

function addWindowFlags(command: Command): Command {
  return command
    .option("--select <pattern>", "take only the channels whose ids match, such as 'AZ.*.HNZ'", collect)
    .option("--from <time>", "take nothing from before this date and time")
    .option("--to <time>", "take nothing from after this date and time");
}

function addStationFlags(command: Command): Command {
  return command
    .option("--out <folder>", "keep the disk loop, the archive and the configuration here")
    .option("--seedlink <[host:]port>", "serve the data by SeedLink, until Ctrl-C")
    .option("--verbose", "print a line for each block, once it is stored")
    .option("--json <file>", "a summary of the run")
    .optionsGroup("The run:")
    .option("--config <file>", "the configuration (default: norac.toml in the --out folder)")
    .option("--set <key=value>", "override the configuration, such as loop.size=1G", collect)
    .option("--for <duration>", "stop after this long, such as 90s or 2h");
}

/** `norac` takes its own flags wherever they stand, so a subcommand gets back those that it shares. */
function flagsOf(command: Command): ReturnType<Command["opts"]> {
  const { parent } = command;
  const stray = parent?.options.find(
    (option) =>
      parent.getOptionValueSource(option.attributeName()) === "cli" &&
      !command.options.some(({ long }) => long === option.long),
  );
  if (stray) throw new InputError(`"norac ${command.name()}" does not take ${stray.long}; --help lists its flags`);
  return command.optsWithGlobals();
}
