/** Builds dist/: the `pdp11` command. */
import { bundle } from "./bundle.mjs";

await bundle({ entryPoints: ["cli/main.ts"], outfile: "dist/pdp11.js" });
