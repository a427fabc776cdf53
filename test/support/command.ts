import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { ROOT } from "./places.ts";

export const COMMAND = join(ROOT, "dist", "pdp11.js");
export const PATIENCE = { timeout: 60_000, interval: 10 };

/** Runs the built `pdp11` command as a user would, and gives its exit code and output. */
export function pdp11(args, { cwd = ROOT, input = "", env = {} } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 28 };
    const child = execFile(process.execPath, [COMMAND, ...args], options, (_error, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

/** Starts the command and leaves it running, until the test ends. `said` waits for a line of either output. */
export function startPdp11(args, { cwd = ROOT } = {}) {
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd });
  const ended = once(child, "close").then(([code]) => code);
  const running = {
    child,
    ended,
    output: "",
    async said(pattern) {
      await vi.waitUntil(() => pattern.test(running.output) || child.exitCode !== null, PATIENCE);
      expect(running.output).toMatch(pattern);
      return pattern.exec(running.output);
    },
  };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (running.output += text));
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await ended;
  });
  return running;
}
