/** Turns the guest's source and the system descriptions into one module, for the bundler and for the tests. */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

const MODULE = "pdp11:bundled-files";
const FOLDERS = ["drivers", "images"];

/** @returns {string} */
function moduleText() {
  const entries = FOLDERS.flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort()
    .map((path) => [relative(ROOT, path).replaceAll(sep, "/"), readFileSync(path, "utf8")]);
  return `export default ${JSON.stringify(Object.fromEntries(entries))};`;
}

/** @type {import("esbuild").Plugin} */
export const bundledFilesForEsbuild = {
  name: MODULE,
  setup(build) {
    build.onResolve({ filter: new RegExp(`^${MODULE}$`) }, ({ path }) => ({ path, namespace: "pdp11" }));
    build.onLoad({ filter: /./, namespace: "pdp11" }, () => ({ contents: moduleText() }));
  },
};

export const bundledFilesForVite = {
  name: MODULE,
  /** @param {string} id */
  resolveId: (id) => (id === MODULE ? `\0${MODULE}` : undefined),
  /** @param {string} id */
  load: (id) => (id === `\0${MODULE}` ? moduleText() : undefined),
};
