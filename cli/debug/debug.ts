/** The `debug` command: the debugger's shell, fed from scripts, a pipe or a person. */
import { createInterface } from "node:readline";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError, type Place, UserError } from "../../core/errors.ts";
import { layeredFiles, readRequired } from "../../core/files.ts";
import { decodeText } from "../../core/text.ts";
import { BUNDLED_FILES } from "../../machine/bundled.ts";
import { Debugger } from "../../workbench/debugger/debugger.ts";
import type { Task } from "../../workbench/debugger/history.ts";
import { Shell } from "../../workbench/debugger/shell.ts";
import { showPlace } from "../../workbench/debugger/views.ts";
import type { SystemFlags } from "../boot/flags.ts";
import { launch, scratchTape, targetOf } from "../boot/launch.ts";
import { HOST_FILES } from "../host-files.ts";
import { complain, print, say } from "../messages.ts";
import { loadHistory, saveHistory } from "./line-history.ts";

interface DebugFlags extends SystemFlags {
  readonly system: string;
  readonly script?: readonly string[];
  readonly eval?: readonly string[];
  readonly batch?: boolean;
}

const PROMPT = "(pdp11) ";
const QUIT = /^\s*(q|quit|exit)\s*$/i;

/** In milliseconds: how long a command works before it looks for Ctrl-C. */
const TURN = 30;

export async function debug(what: readonly string[], flags: DebugFlags): Promise<void> {
  const evaluated = (flags.eval ?? []).map((line) => ({ line, place: { file: "--eval" } }));
  const commands = [...(flags.script ?? []).flatMap(readScript), ...evaluated];
  const launched = await launch(targetOf(what, flags.system), flags, { blankTape: scratchTape });
  for (const note of launched.notes) say(note);
  const terminal = new DebugTerminal(new Debugger(launched.system, launched.limit));
  try {
    for (const { line, place } of commands) {
      if (!(await terminal.runScripted(line, place))) return;
    }
    if (flags.batch) return;
    await (process.stdin.isTTY ? terminal.converse() : terminal.readPipe());
  } finally {
    for (const message of launched.close()) say(message);
  }
}

function readScript(file: string): { line: string; place: Place }[] {
  const lines = decodeText(readRequired(HOST_FILES, file)).split("\n");
  return lines.map((line, index) => ({ line, place: { file, line: index + 1 } }));
}

class DebugTerminal {
  private readonly shell: Shell;
  /** How much of the guest's console has been shown. Going over old ground shows nothing twice. */
  private shown = 0;
  private interrupted = false;

  constructor(private readonly debug: Debugger) {
    this.shell = new Shell({ debug, files: layeredFiles(BUNDLED_FILES, HOST_FILES) });
    process.on("SIGINT", () => this.interrupt());
  }

  /** Returns whether to go on. A mistake in a script ends it, since what follows would make no sense. */
  async runScripted(line: string, place: Place): Promise<boolean> {
    if (/^\s*([#;]|$)/.test(line)) return true;
    if (QUIT.test(line)) return false;
    print(PROMPT + line.trim());
    try {
      await this.run(line);
    } catch (error) {
      throw error instanceof InputError && !error.place ? new InputError(error.message, place) : error;
    }
    return !this.interrupted;
  }

  async readPipe(): Promise<void> {
    let line = 0;
    for await (const text of createInterface({ input: process.stdin })) {
      if (!(await this.runScripted(text, { file: "standard input", line: ++line }))) return;
    }
  }

  async converse(): Promise<void> {
    const { stdin: input, stdout: output } = process;
    const completer = (line: string): [string[], string] => this.shell.completions(line);
    const reader = createInterface({
      input,
      output,
      prompt: PROMPT,
      completer,
      history: loadHistory(),
      historySize: 500,
    });
    let busy = false;
    reader.on("history", saveHistory).on("SIGINT", () => {
      if (busy) this.interrupt();
      else reader.write("", { ctrl: true, name: "u" });
    });
    say('"help" lists the commands, Tab completes names, Ctrl-C stops a run, and "quit" leaves.');
    for (const line of showPlace(this.debug.inspector)) print(line);
    reader.prompt();
    for await (const line of reader) {
      if (QUIT.test(line)) break;
      busy = true;
      await this.run(line).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        complain(error.message);
      });
      busy = false;
      reader.prompt();
    }
    reader.close();
  }

  private interrupt(): void {
    this.interrupted = true;
  }

  private async run(line: string): Promise<void> {
    this.interrupted = false;
    const lines = await this.carryOut(this.shell.execute(line));
    this.showConsole();
    for (const text of lines) print(text);
  }

  private async carryOut(task: Task<string[]>): Promise<string[]> {
    let turnEnds = performance.now() + TURN;
    while (!this.interrupted) {
      const { done, value } = task.next();
      if (done) return value;
      if (performance.now() < turnEnds) continue;
      await nextTurn();
      turnEnds = performance.now() + TURN;
    }
    task.return([]);
    return ["Interrupted.", ...showPlace(this.debug.inspector)];
  }

  private showConsole(): void {
    const { text, length } = this.debug.transcript;
    if (length <= this.shown) return;
    const fresh = text.slice(this.shown - length).replace(/[\r\0\x7f]/g, "");
    print(fresh.replace(/\n$/, ""));
    this.shown = length;
  }
}
