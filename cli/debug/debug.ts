/** The `debug` command: the debugger's shell, fed from scripts, a pipe or a person. */
import { createInterface } from "node:readline";
import { InputError, type Place, UserError } from "../../core/errors.ts";
import { layeredFiles, readRequired } from "../../core/files.ts";
import { decodeText } from "../../core/text.ts";
import { BUNDLED_FILES } from "../../machine/bundled.ts";
import { Debugger } from "../../workbench/debugger/debugger.ts";
import type { Task } from "../../workbench/debugger/history.ts";
import { Shell } from "../../workbench/debugger/shell.ts";
import { showPlace } from "../../workbench/debugger/views.ts";
import type { RunFlags } from "../boot/flags.ts";
import { targetOf } from "../boot/launch.ts";
import { Pace } from "../boot/pace.ts";
import { Session } from "../boot/session.ts";
import { HOST_FILES } from "../host-files.ts";
import { complain, print, say } from "../messages.ts";
import { loadHistory, saveHistory } from "./line-history.ts";

interface DebugFlags extends RunFlags {
  readonly system: string;
  readonly script?: readonly string[];
  readonly eval?: readonly string[];
  readonly batch?: boolean;
}

interface ScriptLine {
  readonly line: string;
  readonly place: Place;
}

const PROMPT = "(pdp11) ";
const QUIT = /^\s*(q|quit|exit)\s*$/i;

export async function debug(what: readonly string[], flags: DebugFlags): Promise<void> {
  if (flags.line)
    throw new InputError('what comes over TCP cannot be run backwards; use "send" for the console', { file: "--line" });
  const evaluated = (flags.eval ?? []).map((line) => ({ line, place: { file: "--eval" } }));
  const commands = [...(flags.script ?? []).flatMap(readScript), ...evaluated];
  await Session.use(targetOf(what, flags.system), flags, false, async (session) => {
    const { system, limit } = session.launched;
    const debug = new Debugger(system, limit);
    await new DebugTerminal(debug, new Pace(session.speed ?? Infinity)).obey(commands, flags.batch);
    if (session.leavesAnything) await keepOutputs(session, debug);
  });
}

/** The outputs are those of one pass, from power-on to where the debugger left the machine. */
function keepOutputs(session: Session, { machine, history }: Debugger): Promise<void> {
  const end = machine.now;
  history.rewind(history.beginning);
  return session.record((afterSlice) => {
    for (const _ of history.runThrough(end)) afterSlice();
    return machine.cpu.halted ? "halt" : "pause";
  });
}

function readScript(file: string): ScriptLine[] {
  const lines = decodeText(readRequired(HOST_FILES, file)).split("\n");
  return lines.map((line, index) => ({ line, place: { file, line: index + 1 } }));
}

class DebugTerminal {
  private readonly shell: Shell;
  /** How much of the guest's console has been shown. Going over old ground shows nothing twice. */
  private shown = 0;
  private interrupted = false;

  constructor(
    private readonly debug: Debugger,
    private readonly pace: Pace,
  ) {
    this.shell = new Shell({ debug, files: layeredFiles(BUNDLED_FILES, HOST_FILES) });
    process.on("SIGINT", () => this.interrupt());
  }

  /** Runs the script, and then, unless it is a batch, whatever is typed or piped in. */
  async obey(script: readonly ScriptLine[], isBatch = false): Promise<void> {
    for (const { line, place } of script) {
      if (!(await this.runScripted(line, place))) return;
    }
    if (!isBatch) await (process.stdin.isTTY ? this.converse() : this.readPipe());
  }

  /** Returns whether to go on. A mistake in a script ends it, since what follows would make no sense. */
  private async runScripted(line: string, place: Place): Promise<boolean> {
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

  private async readPipe(): Promise<void> {
    let line = 0;
    for await (const text of createInterface({ input: process.stdin })) {
      if (!(await this.runScripted(text, { file: "standard input", line: ++line }))) return;
    }
  }

  private async converse(): Promise<void> {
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
    const { machine } = this.debug;
    let furthest = machine.now;
    while (!this.interrupted) {
      const { done, value } = task.next();
      // Only new ground is paced: going backwards runs over old ground again.
      await this.pace.after(Math.max(0, machine.now - furthest), machine.now <= furthest);
      furthest = Math.max(furthest, machine.now);
      if (done) return value;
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
