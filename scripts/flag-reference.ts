/** Every command's flags, as its `--help` gives them. */
import { Command, type Option } from "commander";
import { COMMANDS } from "../cli/commands/catalogue.ts";
import { table } from "./markdown.ts";

/** These share most of their flags, which are listed once. */
const RUNNING = ["boot", "run", "explain", "debug"];

export function flagsPage(): string[] {
  const commands = leafCommands();
  const running = commands.filter((command) => RUNNING.includes(pathOf(command)));
  const isShared = ({ flags }: Option): boolean =>
    running.every((command) => command.options.some((option) => option.flags === flags));
  return [
    "# Flags",
    "What the commands have in common, and their exit codes, are on the [commands](commands.md) page.",
    "## Shared by `boot`, `run`, `explain` and `debug`",
    flagTable(running[0].options.filter(isShared)),
    ...commands.flatMap((command) => {
      const own = command.options.filter((option) => !(running.includes(command) && isShared(option)));
      return commandSection(command, own);
    }),
  ];
}

/** Those that do something, rather than hold others. */
export function leafCommands(): Command[] {
  const program = new Command("pdp11");
  for (const addCommand of COMMANDS) addCommand(program);
  return program.commands.flatMap((command) => (command.commands.length > 0 ? command.commands : [command]));
}

export function pathOf(command: Command): string {
  return command.parent?.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
}

function commandSection(command: Command, options: readonly Option[]): string[] {
  const usage = `pdp11 ${pathOf(command)} ${command.usage().replace("[options]", "").trim()}`.trim();
  const argumentRows = command.registeredArguments.map((argument) => [`\`${argument.name()}\``, argument.description]);
  const summary = command.description().replace(/^./, (letter) => letter.toUpperCase());
  return [`## \`${usage}\``, `${summary}.`, flagTable(options, argumentRows)];
}

function flagTable(options: readonly Option[], firstRows: readonly string[][] = []): string {
  const help = new Command().createHelp();
  const rows = options.map((option) => [`\`${option.flags}\``, help.optionDescription(option)]);
  return table(["Flag", "Meaning"], [...firstRows, ...rows]);
}
