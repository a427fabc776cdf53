import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { COMMAND, pdp11 } from "../../support/command.ts";
import { runRt11, SLOW } from "../../support/guests.ts";
import { scratchFolder } from "../../support/places.ts";

/** Prompts, then echoes each key with a parity bit, and halts at a full stop. */
const ECHO = `
START:  MOV     #'>,R0
1$:     TSTB    @#177564
        BPL     1$
        BIS     #200,R0
        MOVB    R0,@#177566
2$:     TSTB    @#177560
        BPL     2$
        MOVB    @#177562,R0
        CMPB    R0,#'.
        BNE     1$
        HALT
        .END    START
`;

const PASTE = Array.from({ length: 64 }, (_, line) => `LINE ${line} `.padEnd(63, "X"));

function echoProgram(source = ECHO) {
  const path = join(scratchFolder(), "echo.mac");
  writeFileSync(path, source);
  return path;
}

/** Runs the echo program on a pseudo-terminal, between two readings of the terminal's modes. */
async function atTerminal(test) {
  const hasScript = spawnSync("script", ["--version"]).status === 0;
  test.skip(!hasScript, "needs util-linux's script, for a pseudo-terminal");
  const command = `stty -g; sh -c 'echo "PID $$"; exec "$NODE" "$PDP11" run "$PROGRAM"'; echo; stty -g`;
  const env = { ...process.env, SHELL: "/bin/sh", NODE: process.execPath, PDP11: COMMAND, PROGRAM: echoProgram() };
  const child = spawn("script", ["--quiet", "--command", command, "/dev/null"], { env });
  onTestFinished(() => child.kill());
  const closed = once(child, "close");
  let screen = "";
  child.stdout.setEncoding("latin1").on("data", (text) => {
    screen += text;
  });
  const shows = (text) => vi.waitFor(() => expect(screen).toContain(text), { timeout: 20_000, interval: 20 });
  await shows("Ctrl-]");
  return {
    shows,
    type: (keys) => child.stdin.write(keys),
    pid: Number(/PID (\d+)/.exec(screen)[1]),
    async endsAsItBegan() {
      await closed;
      const lines = screen.trim().split(/\r*\n/);
      expect(lines.at(-1)).toBe(lines[0]);
    },
  };
}

describe("the console at a terminal", () => {
  it("sends every key to the guest, halts into ODT, quits, and restores the terminal", async (test) => {
    const terminal = await atTerminal(test);
    terminal.type("a\x03\x1a\x1d\x1db");
    await terminal.shows("a\x03\x1a\x1db");
    terminal.type("\x1dh");
    await terminal.shows("@");
    terminal.type("\x1dq");
    await terminal.endsAsItBegan();
  });

  it.for(["SIGTERM", "SIGHUP"])("restores the terminal when %s ends the run", async (signal, test) => {
    const terminal = await atTerminal(test);
    process.kill(terminal.pid, signal);
    await terminal.endsAsItBegan();
  });
});

describe("the console on a pipe", () => {
  it("types all of 4 KB, with Return for each line end, and prints without parity", async () => {
    const text = PASTE.join(" ");
    const { stdout } = await pdp11(["run", echoProgram()], { input: `A\r\nB\n${text}.` });
    expect(stdout).toBe(`>A\rB\r${text}`);
  });

  it("does not wait for input that never ends", async () => {
    const child = spawn(process.execPath, [COMMAND, "run", echoProgram("HALT\n.END\n")]);
    onTestFinished(() => child.kill());
    expect(await once(child, "exit")).toEqual([0, null]);
  });
});

describe("a paste into RT-11", () => {
  it("loses none of 4 KB of text", SLOW, async (test) => {
    const paste = `COPY TT: PASTE.TXT\\r${PASTE.join("\\r")}\\r\\x1a`;
    const printed = await runRt11(test, [paste, ["DK:PASTE.TXT", "TYPE PASTE.TXT"], [PASTE.at(-1)]]);
    expect(printed.slice(printed.indexOf("TYPE PASTE.TXT"))).toContain(PASTE.join("\n"));
  });

  it("loses none of many commands that work the disk", SLOW, async (test) => {
    const commands = Array.from({ length: 20 }, (_, copy) => `COPY SY:V5USER.TXT COPY${copy}.TMP`);
    const printed = await runRt11(test, [[...commands, "DIR *.TMP"].join("\\r"), [" Files"]]);
    expect(printed).toContain(" 20 Files");
  });
});
