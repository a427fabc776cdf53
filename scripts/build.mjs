/** Builds dist/: the `pdp11` command, the library and the lab. `npm install` adds the library's types. */
import { buildCommand } from "./build-command.mjs";
import { buildLab } from "./build-lab.mjs";
import { bundle } from "./bundle.mjs";

await Promise.all([
  buildCommand(),
  bundle({ entryPoints: ["index.ts"], outfile: "dist/index.js", packages: "external", banner: {} }),
  buildLab(),
]);
