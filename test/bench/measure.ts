/** What the benchmarks share: timing whole processes, and printing each figure beside its target. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Benchmarks are bundled into dist/tools/, which is as deep as test/bench/.
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "dist", "pdp11.js");
export const SHARED = process.env.PDP11_SHARED ?? join(ROOT, "..", "shared");
export const MEDIA = process.env.PDP11_MEDIA ?? join(homedir(), ".cache", "pdp11", "media");

/** Goes when the benchmark ends. */
export const SCRATCH = mkdtempSync(join(tmpdir(), "pdp11-bench-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));

/** Runs a program to its end, and gives its output and its wall time in seconds. It must exit with 0. */
export function timeProcess(program, args, options = {}) {
  const began = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd: SCRATCH,
    encoding: "latin1",
    maxBuffer: 2 ** 28,
    ...options,
  });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw error ?? new Error(`${program} ${args.join(" ")} ended with ${status}:\n${stderr}`);
  return { seconds, stdout, stderr };
}

export function timePdp11(args, options = {}) {
  return timeProcess(process.execPath, [COMMAND, ...args], options);
}

export const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

/** As `timePdp11`, for `boot` or `run`: also gives the JSON summary, and the peak memory in megabytes. */
export function timeRun(args) {
  const json = join(SCRATCH, "summary.json");
  const run = timeProcess(process.execPath, ["--import", REPORT_PEAK, COMMAND, ...args, "--json", json]);
  const megabytes = Number(/peak (\d+)\s*$/.exec(run.stderr)[1]) / 1024;
  return { ...run, megabytes, summary: JSON.parse(readFileSync(json, "utf8")) };
}

/** The quickest of several runs, which is the one that the rest of the host disturbed least. */
export function quickest(runs, measure) {
  return Array.from({ length: runs }, measure).reduce((best, run) => (run.seconds < best.seconds ? run : best));
}

/** SIMH's own `pdp11`: from the SIMH variable, or else from Debian's package. Undefined if there is none. */
export function findSimh() {
  if (process.env.SIMH) return process.env.SIMH;
  try {
    const files = execFileSync("dpkg", ["-L", "simh"], { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
    return files.split("\n").find((path) => path.endsWith("bin/pdp11") && existsSync(path));
  } catch {
    return undefined;
  }
}

/** Prints one figure. A target is { atLeast } or { atMost }; missing it fails the benchmark. */
export function report(work, value, unit, { atLeast, atMost } = {}) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const figure = Number(value.toPrecision(3)).toLocaleString("en");
  const bounds = [atLeast !== undefined && `at least ${atLeast}`, atMost !== undefined && `at most ${atMost}`];
  const target = bounds.filter(Boolean).join(", ");
  console.log(
    `  ${work.padEnd(56)}${figure.padStart(9)} ${unit.padEnd(20)}${target && `${met ? "ok" : "MISSED"}: ${target}`}`,
  );
  if (!met) process.exitCode = 1;
}

export function skip(work, reason) {
  console.log(`  ${work.padEnd(56)}  skipped: ${reason}`);
}
