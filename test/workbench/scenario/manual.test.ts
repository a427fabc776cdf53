/** The manual's pages on scenarios are whole, and their examples work. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import * as z from "zod";
import { CHECK_NAMES } from "../../../workbench/checks/finding.ts";
import { scenarioSchema } from "../../../workbench/scenario/schema.ts";
import { STAND_IN } from "../../../workbench/scenario/stand-in.ts";
import { ROOT } from "../../support/places.ts";
import { expectPass, runText } from "./support.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const PAGES = read("docs/scenarios.md") + read("docs/checks.md");

function keysOf(schema) {
  if (typeof schema !== "object" || schema === null) return [];
  return [...Object.keys(schema.properties ?? {}), ...Object.values(schema).flatMap(keysOf)];
}

it("names every key and every check", () => {
  const schemas = [scenarioSchema, STAND_IN.settings].map((each) => z.toJSONSchema(each, { unrepresentable: "any" }));
  const names = new Set([...schemas.flatMap(keysOf), ...CHECK_NAMES].filter((name) => /^[a-z]/.test(name)));
  expect([...names]).toEqual(expect.arrayContaining(["same-as", "replies", "deadline", "mask"]));
  expect([...names].filter((name) => !new RegExp(`[\`[.]${name}[\`\\].]|\\b${name} = `).test(PAGES))).toEqual([]);
});

const EXAMPLES = [...PAGES.matchAll(/```toml\n(.*?)```/gs)].map(([, text]) => text);

it.each(EXAMPLES.filter((text) => /^(\[expect\]|expect =)/m.test(text)))("example %# passes", (text) => {
  expectPass(runText(text));
});

it("names every macro of the rt11 system", () => {
  const library = read("drivers/rt11/sysmac.mac") + read("drivers/rt11/drvmac.mac");
  const macros = [...library.matchAll(/\.MACRO\s+(\.[A-Z]+)/g)].map(([, name]) => name);
  expect(macros.filter((name) => !read("docs/rt11.md").includes(`\`${name}\``))).toEqual([]);
});
