/** Reads the debugger's command lines: finds the command, repeats it, completes names, and gives help. */
import { InputError } from "../../core/errors.ts";
import { baseName } from "../../core/files.ts";
import { nearest } from "../../core/suggest.ts";
import { FAULT_KINDS } from "../../machine/faults/catalogue.ts";
import { BREAKING } from "./commands/breaking.ts";
import type { CommandContext, DebugCommand } from "./commands/command.ts";
import { LOOKING } from "./commands/looking.ts";
import { MEDDLING } from "./commands/meddling.ts";
import { MOVING } from "./commands/moving.ts";
import type { Task } from "./history.ts";
import { boardNames } from "./views.ts";

const EXPRESSIONS = [
  "Numbers are octal, unless they end in a point; counts of steps and words are decimal. An expression may use",
  "R0-R5, SP, PC, PSW, the program's symbols, BOARD.REGISTER and BOARD.REGISTER.FIELD, @X for the word at X,",
  "brackets, and + - * / & | == != < <= > >= ! && ||.",
];

const SUMMARY_COLUMN = 50;

export const DEBUG_COMMANDS: readonly DebugCommand[] = [...BREAKING, ...MOVING, ...LOOKING, ...MEDDLING];

/** Whoever reads the lines carries this one out. */
const QUIT: Omit<DebugCommand, "run"> = { name: "quit", short: "q", summary: "leave" };

const NAMES = [...DEBUG_COMMANDS.map(({ name }) => name), "help", QUIT.name];

export class Shell {
  private lastRepeatable = "";

  constructor(private readonly context: CommandContext) {}

  /** Runs one line. An empty one repeats the last move. */
  *execute(line: string): Task<string[]> {
    const text = line.trim() || this.lastRepeatable;
    const [, word, argument] = /^(\S*)\s*(.*)$/s.exec(text) ?? [];
    if (word === "") return [];
    if (/^(help|h|\?)$/i.test(word)) return help(argument);
    const command = commandNamed(word);
    this.lastRepeatable = command.repeats ? text : "";
    const result = command.run(argument, this.context);
    return Array.isArray(result) ? result : yield* result;
  }

  /** The ways in which the line's last word could go on, and that word. */
  completions(line: string): [string[], string] {
    const partial = /[\w$.-]*$/.exec(line)?.[0] ?? "";
    const before = line.slice(0, line.length - partial.length).trim();
    const candidates = before === "" || before === "help" ? NAMES : this.namesAfter(before);
    const matches = candidates.filter((name) => name.toLowerCase().startsWith(partial.toLowerCase()));
    return [[...new Set(matches.map((name) => partial + name.slice(partial.length)))].sort(), partial];
  }

  private namesAfter(command: string): string[] {
    const { inspector } = this.context.debug;
    if (command === "fault") return FAULT_KINDS.map(({ name }) => name);
    if (command === "registers" || command === "r") return boardNames(inspector);
    const named = [...inspector.program.symbols, ...inspector.namedBits];
    return [...named.map(({ name }) => name), ...inspector.files.map(baseName), "vector"];
  }
}

function commandNamed(word: string): DebugCommand {
  const wanted = word.toLowerCase();
  const exact = DEBUG_COMMANDS.find(({ name, short }) => name === wanted || short === wanted);
  const begun = DEBUG_COMMANDS.filter(({ name }) => name.startsWith(wanted));
  if (exact) return exact;
  if (begun.length === 1) return begun[0];
  if (begun.length > 1) {
    const names = begun.map(({ name }) => name);
    throw new InputError(`"${word}" could be ${names.join(" or ")}; type more of it`);
  }
  const guess = nearest(word, NAMES);
  throw new InputError(`there is no command "${word}"; ${guess ? `did you mean "${guess}"?` : '"help" lists them'}`);
}

function help(topic: string): string[] {
  const commands = topic === "" ? [...DEBUG_COMMANDS, QUIT] : [commandNamed(topic)];
  const rows = commands.map(({ name, short, usage = "", summary }) => {
    const form = `${short ? `${name}, ${short}` : name} ${usage}`;
    return form.padEnd(SUMMARY_COLUMN) + summary;
  });
  return [...rows, "", ...EXPRESSIONS];
}
