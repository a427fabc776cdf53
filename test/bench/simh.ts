/** Runs SIMH as a whole process, set up as the same computer. */
import { execFileSync, spawn } from "node:child_process";
import { closeSync, constants, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { findSimh, SCRATCH, timeProcess } from "./measure.ts";

export const SIMH = findSimh();

function script(commands) {
  const path = join(SCRATCH, "simh.ini");
  writeFileSync(path, ["set cpu 11/73", "set cpu nocis", "dep STOP_TRAPS 0", ...commands, "quit", ""].join("\n"));
  return path;
}

/** Runs an absolute loader file from 1000 to its HALT, and gives R0 as well as the time. */
export function timeSimhProgram(lda) {
  const run = timeProcess(SIMH, [script(["set cpu 2M", `load ${lda}`, "go 1000", "examine r0"])]);
  return { ...run, r0: Number.parseInt(/R0:\s+(\d+)/.exec(run.stdout)[1], 8) };
}

/** Holds a dialogue of [prompt, answer] pairs. SIMH 3.8 polls its keyboard, so that must be a pipe that never blocks. */
export async function timeSimhDialogue(commands, dialogue) {
  const pipe = join(SCRATCH, "keyboard");
  execFileSync("mkfifo", [pipe]);
  const keyboard = openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK);
  const args = ["-c", 'exec "$0" "$1" <&3', SIMH, script(["set cpu 256K", ...commands])];
  const began = performance.now();
  const simh = spawn("sh", args, { stdio: ["ignore", "pipe", "inherit", keyboard], timeout: 300_000 });

  const steps = [...dialogue];
  let stdout = "";
  let heardUpTo = 0;
  try {
    for await (const chunk of simh.stdout) {
      stdout += chunk.toString("latin1").replace(/[\r\0]/g, "");
      while (steps.length > 0 && stdout.includes(steps[0][0], heardUpTo)) {
        const [prompt, answer] = steps.shift();
        heardUpTo = stdout.indexOf(prompt, heardUpTo) + prompt.length;
        if (answer !== undefined) writeSync(keyboard, `${answer}\r`);
      }
      if (steps.length === 0) return { seconds: (performance.now() - began) / 1000, stdout };
    }
    throw new Error(`SIMH never printed ${JSON.stringify(steps[0][0])}:\n${stdout}`);
  } finally {
    simh.kill("SIGKILL");
    closeSync(keyboard);
    rmSync(pipe);
  }
}
