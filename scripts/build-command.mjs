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
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "commandUrl" },
    banner: { js: '(function (require, commandUrl) { "use strict";' },
    footer: { js: "})" },
    write: false,
  });
  const [{ text }] = /** @type {{ outputFiles: { text: string }[] }} */ (built).outputFiles;
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 16);
  writeFileSync(join(ROOT, "dist", "command.cjs"), `${text}// ${hash}\n`);

  const caches = join(ROOT, "dist", "cache");
  for (const name of existsSync(caches) ? readdirSync(caches) : []) {
    if (!name.startsWith(hash)) rmSync(join(caches, name), { force: true });
  }
}
