import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { describe, expect, it } from "vitest";
import { ROOT } from "./support/places.ts";

/** Top first. A folder imports only from itself and from the rows below it. */
const ROWS = [
  ["cli", "web", "index.ts"],
  ["workbench", "norac"],
  ["machine"],
  ["cpu", "devices"],
  ["qbus", "macro11", "telemetry"],
  ["formats"],
  ["core"],
];

const rowOf = (folder) => ROWS.findIndex((row) => row.includes(folder));

function sourcesIn(folder) {
  if (!existsSync(join(ROOT, folder))) return [];
  if (folder.endsWith(".ts")) return [folder];
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(folder, name));
}

function forbiddenImports(file, text) {
  const [home] = file.split(sep);
  const targets = [...text.matchAll(/(?:from|import)\s*\(?"([^"]+)"/g)].map((match) => match[1]);
  return targets.filter((target) => {
    if (!target.startsWith(".")) return target.startsWith("node:") && rowOf(home) > 0;
    const [folder] = relative(ROOT, join(ROOT, dirname(file), target)).split(sep);
    const isLibraryUsingHost = home === "index.ts" && folder === "cli";
    return folder !== home && rowOf(folder) <= rowOf(home) && folder !== "package.json" && !isLibraryUsingHost;
  });
}

describe("the order of imports", () => {
  it("holds in every source file", () => {
    const broken = ROWS.flat()
      .flatMap(sourcesIn)
      .flatMap((file) =>
        forbiddenImports(file, readFileSync(join(ROOT, file), "utf8")).map((to) => `${file} -> ${to}`),
      );
    expect(broken).toEqual([]);
  });

  it("forbids imports upwards, sideways and from the host", () => {
    const text = ["../machine/a.ts", "../devices/b.ts", "node:fs", "../qbus/c.ts", "./d.ts", "zod"]
      .map((target) => `import { x } from "${target}";`)
      .join("\n");
    expect(forbiddenImports(join("cpu", "x.ts"), text)).toEqual(["../machine/a.ts", "../devices/b.ts", "node:fs"]);
  });
});
