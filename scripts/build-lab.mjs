/** Builds dist/lab/: the whole of the browser lab, as a static site. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./bundle.mjs";
import { ROOT } from "./bundled-files.mjs";

const SITE = "dist/lab";

/** @type {import("esbuild").BuildOptions} */
const FOR_BROWSERS = {
  platform: "browser",
  format: "iife",
  target: "es2023",
  minify: true,
  metafile: true,
  outdir: SITE,
};

/** @returns {Promise<void>} */
export async function buildLab() {
  const results = await Promise.all([
    bundle({
      ...FOR_BROWSERS,
      entryPoints: [
        { in: "web/page/main.ts", out: "lab" },
        { in: "web/style/lab.css", out: "lab" },
        { in: "web/index.html", out: "index" },
        { in: "web/icon.svg", out: "icon" },
      ],
      loader: { ".html": "copy", ".svg": "copy" },
    }),
    // A page that is opened from a disk may not load a worker's script. So it gets a function, and starts that.
    bundle({
      ...FOR_BROWSERS,
      entryPoints: { worker: "web/worker/main.ts" },
      banner: { js: "function labWorker() {" },
      footer: { js: "}" },
    }),
  ]);
  const inputs = results.flatMap((result) => {
    return Object.keys(/** @type {{ metafile: import("esbuild").Metafile }} */ (result).metafile.inputs);
  });
  writeFileSync(join(ROOT, SITE, "licenses.txt"), licensesOf(inputs));
}

/**
 * Whoever publishes the site passes on the libraries in it, whose terms ask that their notices go too.
 * @param {string[]} inputs
 * @returns {string}
 */
function licensesOf(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [".", ...[...packages].sort()].map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8"));
    const file = readdirSync(join(ROOT, folder)).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${file ? readFileSync(join(ROOT, folder, file), "utf8").trim() : license}\n`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}
