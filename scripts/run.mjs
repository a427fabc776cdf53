/** Runs a TypeScript program, which Node 20 cannot do alone: node scripts/run.mjs FILE [ARGUMENT...] */
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bundle } from "./bundle.mjs";
import { ROOT } from "./bundled-files.mjs";

const [program] = process.argv.splice(2, 1);
const outfile = join(ROOT, "dist", "tools", `${basename(program, ".ts")}.js`);
await bundle({ entryPoints: [resolve(program)], outfile, packages: "external", sourcemap: "inline" });
process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile).href);
