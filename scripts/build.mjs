/** Builds dist/: the `pdp11` command and the library. `npm install` adds the library's types. */
import { buildCommand } from "./build-command.mjs";
import { bundle } from "./bundle.mjs";

await Promise.all([
  buildCommand(),
  bundle({ entryPoints: ["index.ts"], outfile: "dist/index.js", packages: "external", banner: {} }),
]);
