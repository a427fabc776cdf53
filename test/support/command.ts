import { execFile } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./places.ts";

export const COMMAND = join(ROOT, "dist", "pdp11.js");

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
