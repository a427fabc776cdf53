/** The flags of the commands that start a machine. This file loads at start-up, so it only defines them. */
import { type Command, Option } from "commander";
import type { Engine } from "../../cpu/settings.ts";
import type { DialogueStep } from "../../machine/dialogue.ts";
import { collect } from "../flags.ts";
import { addReadFlags, type ReadFlags } from "../waveform/read-flags.ts";

/** What the machine is, and what happens to it. */
export interface SystemFlags extends ReadFlags {
  readonly replay?: readonly string[];
  readonly select?: readonly string[];
  readonly from?: string;
  readonly to?: string;
  readonly map?: readonly string[];
  readonly set?: readonly string[];
  readonly fault?: readonly string[];
  readonly for?: string;
  /** Every `--expect` and `--send`, in the order given. */
  readonly dialogue?: readonly DialogueStep[];
  readonly attach?: readonly string[];
  readonly write?: boolean;
  readonly manual?: string;
  readonly asPrinted?: string | true;
  readonly picks?: string;
  readonly resume?: string;
  readonly engine: Engine;
  readonly include?: readonly string[];
  readonly define?: readonly string[];
  readonly library?: readonly string[];
}

/** What is kept of a run. */
export interface OutputFlags {
  readonly tape?: string;
  readonly export?: readonly string[];
  readonly raw?: boolean;
  readonly out?: string;
  readonly json?: string;
  readonly snapshot?: string;
  readonly trace?: readonly string[];
  readonly traceEvents?: string;
  readonly traceFrom?: string;
  readonly traceTo?: string;
}

/** How a run meets the host while it lasts. */
export interface LiveFlags {
  readonly speed?: string;
  readonly line?: readonly string[];
  readonly seedlink?: string;
}

export type RunFlags = SystemFlags & LiveFlags & OutputFlags;

/** All that `boot`, `run`, `explain` and `debug` have in common. */
export function addRunFlags(command: Command): Command {
  return addAssemblyFlags(addOutputFlags(addLiveFlags(addSystemFlags(command))));
}

function addSystemFlags(command: Command): Command {
  const dialogue: DialogueStep[] = [];
  command.setOptionValue("dialogue", dialogue);
  command.on("option:expect", (expect: string) => dialogue.push({ expect }));
  command.on("option:send", (send: string) => dialogue.push({ send }));

  command
    .optionsGroup("Telemetry:")
    .option("--replay <path...>", "waveform files or folders to send, in place of the synthetic earthquake")
    .option("--select <pattern>", "send only the traces whose ids match, such as 'AZ.*.HNZ'", collect)
    .option("--from <time>", "send nothing from before this date and time")
    .option("--to <time>", "send nothing from after this date and time")
    .option("--map <id=station.component>", "choose where a trace is sent, such as AZ.BZN..HNZ=3.0", collect);
  return addReadFlags(command)
    .optionsGroup("The machine:")
    .option("--set <key=value>", "override the description, such as dti.slots=250 or memory=4M", collect)
    .option("--fault <kind@time[+duration]>", "inject a fault, such as dropout@2s+100ms", collect)
    .option("--attach <unit=file>", "mount more media, such as rk1=work.dsk", collect)
    .option("--write", "let the guest change the images, rather than private copies of them")
    .option("--manual <file>", "run the listings of the DTI-11B guide, from its text")
    .option("--as-printed [line]", "with --manual, leave in the defects of Figure 5-2, or just that of line 12 or 41")
    .option("--picks <file>", "FASDIG's command file")
    .option("--resume <file>", "start from a snapshot of this system")
    .addOption(
      new Option("--engine <engine>", "how instructions are run")
        .choices(["translator", "interpreter"])
        .default("translator"),
    )
    .optionsGroup("The run:")
    .option("--for <duration>", "stop after this much guest time, such as 500ms, 90s or 2h")
    .option("--expect <text>", "wait for the console to print this; the run ends at the last one")
    .option("--send <text>", "type this at the console; \\r, \\n and \\x03 are understood");
}

function addLiveFlags(command: Command): Command {
  return command
    .optionsGroup("The run:")
    .option("--speed <max|real|N>", "the pace (default: max, unless a person is at the console)")
    .option("--line <line=[host:]port>", "serve a serial line over TCP, such as dz.0=2323", collect)
    .option("--seedlink <[host:]port>", "serve what the guest records, at real-time pace and until Ctrl-C");
}

function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup("What to keep:")
    .option("--tape <file>", "the recording, in SIMH tape format")
    .option("--export <file>", "the recording decoded, as .mseed, .sac, .csv or .svg", collect)
    .option("--raw", "export the converter's counts, with no conditioning undone")
    .option("--out <folder>", "everything that the system produces")
    .option("--snapshot <file>", "the whole machine as the run leaves it, for --resume")
    .option("--json <file>", "a summary of the run")
    .option("--trace <file>", "the run's events, as JSON Lines (.jsonl) or a Perfetto timeline (.json)", collect)
    .option("--trace-events <kinds>", "which to trace, such as instruction,register or all")
    .option("--trace-from <duration>", "trace nothing from before this guest time")
    .option("--trace-to <duration>", "trace nothing from after this guest time");
}

export function addAssemblyFlags(command: Command): Command {
  return command
    .optionsGroup("Assembly:")
    .option("-I, --include <folder>", "look here for included files and libraries", collect)
    .option("-D, --define <name=value>", "define a symbol; the value is octal unless it ends in a point", collect)
    .option("--library <file>", "a macro or object library", collect);
}
