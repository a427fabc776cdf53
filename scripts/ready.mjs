/** Readies a clone for use: installs the dependencies if any is missing, then builds. */
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./bundled-files.mjs";

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const needed = Object.keys({ ...dependencies, ...devDependencies });

if (!needed.every((name) => existsSync(join(ROOT, "node_modules", name)))) {
  console.error("Installing dependencies...");
  // Standard output is the guest's console, so npm's messages go to standard error.
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { cwd: ROOT, stdio: ["ignore", 2, 2] });
}
await import("./build.mjs");
