/** Builds the `pdp11` command: the whole of it as one function, and the launcher that starts that from a code cache. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./bundle.mjs";
import { ROOT } from "./bundled-files.mjs";

/** @returns {Promise<void>} */
export async function buildCommand() {
  await bundle({ entryPoints: ["cli/launcher.ts"], outfile: "dist/pdp11.js", banner: {} });
  const built = await bundle({
    entryPoints: ["cli/main.ts"],
    format: "cjs",
    // Its build for Node loads the worker threads, which we never let it use.
    alias: { fflate: "fflate/browser" },
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "commandUrl" },
    banner: { js: '(function (require, commandUrl) { "use strict";' },
    footer: { js: "})" },
    write: false,
  });
  const [output] = /** @type {{ outputFiles: { text: string }[] }} */ (built).outputFiles;
  const text = toAscii(output.text);
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 16);
  writeFileSync(join(ROOT, "dist", "command.cjs"), `${text}// ${hash}\n`);

  const caches = join(ROOT, "dist", "cache");
  for (const name of existsSync(caches) ? readdirSync(caches) : []) {
    if (!name.startsWith(hash)) rmSync(join(caches, name), { force: true });
  }
}

/**
 * esbuild escapes all but regular expressions and comments. With those done too, the launcher need not decode the text.
 * @param {string} source
 * @returns {string}
 */
function toAscii(source) {
  return source.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
