import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { leafCommands, pathOf } from "../scripts/flag-reference.ts";
import { referencePages } from "../scripts/reference.ts";
import { ROOT } from "./support/places.ts";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const withoutCode = (text) => text.replace(/```.*?```/gs, "");

it.each(Object.entries(referencePages()))('%s is as "npm run docs" writes it', (page, text) => {
  expect(read(page)).toBe(text);
});

it("has no link to a page or a heading that does not exist", () => {
  const anchorsOf = (page) =>
    [...withoutCode(read(page)).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...withoutCode(read(page)).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it("lists every page in the README", () => {
  expect(PAGES.slice(1).filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

it("gives an example in each command's help", () => {
  const lacking = leafCommands().filter((command) => {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    return !new RegExp(`Examples?:\n +pdp11 ${pathOf(command)}`).test(help);
  });
  expect(lacking.map(pathOf)).toEqual([]);
});
