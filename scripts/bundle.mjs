import { build } from "esbuild";
import { bundledFilesForEsbuild, ROOT } from "./bundled-files.mjs";

// Some dependencies are CommonJS, and ask for Node's own modules through require().
const REQUIRE =
  'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);';

/**
 * Bundles TypeScript for Node, or for whatever the options say.
 * @param {import("esbuild").BuildOptions} options
 * @returns {Promise<unknown>}
 */
export function bundle(options) {
  return build({
    absWorkingDir: ROOT,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    logLevel: "warning",
    plugins: [bundledFilesForEsbuild],
    banner: options.platform === "browser" ? {} : { js: REQUIRE },
    ...options,
  });
}
