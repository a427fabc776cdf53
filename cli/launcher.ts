#!/usr/bin/env node
/**
 * Starts the bundled command from V8's code cache. Compiling it anew takes longer than a short run lasts, and Node 20
 * keeps no cache by itself. A cache holds only the functions that its run used, so there is one for each subcommand and
 * kind of file.
 */
import type * as Files from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

// Importing node:fs as a module would load all that it exports, streams included.
const require = createRequire(import.meta.url);
const files: typeof Files = require("node:fs");

const bundle = new URL("command.cjs", import.meta.url);
const source = files.readFileSync(bundle, "latin1");

// V8 tells two sources apart only by their lengths, so the cache is named for the bundle's hash, on its last line.
const build = source.slice(source.lastIndexOf(" ") + 1).trim();
const subcommand = /^[a-z]{1,12}$/.exec(process.argv[2] ?? "")?.[0] ?? "none";
const extension = /\.[a-z]{3,4}$/.exec(process.argv[3] ?? "")?.[0] ?? "";
const cache = new URL(`cache/${build}-${process.version}-${subcommand}${extension}`, import.meta.url);

const cachedData = files.existsSync(cache) ? files.readFileSync(cache) : undefined;
const script = new Script(source, { filename: bundle.pathname, cachedData });
if (cachedData === undefined || script.cachedDataRejected) process.once("exit", keepCache);
script.runInThisContext()(require, import.meta.url);

function keepCache(exitCode: number): void {
  if (exitCode !== 0 || process.argv.includes("--help")) return;
  try {
    const draft = new URL(`${cache.href}.${process.pid}`);
    files.mkdirSync(new URL(".", cache), { recursive: true });
    files.writeFileSync(draft, script.createCachedData());
    files.renameSync(draft, cache);
  } catch {
    // Where the package is read-only, every start is a first start.
  }
}
