import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { shareOf } from "../../cli/test/find.ts";
import { pdp11 } from "../support/command.ts";
import { ROOT, scratchFolder } from "../support/places.ts";

const halting = (expectation) => `source = "MOV #5,@#172410\\nHALT"\n[expect]\n${expectation}\n`;

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

it("runs a folder on several threads, reports in order, and writes what CI needs", async () => {
  const cwd = folderWith({
    "a.toml": halting('trace = "golden/a.trace"'),
    "deep/b.toml": halting('stop = "time"'),
    "deep/c.toml": halting('stpo = "halt"'),
    "pyproject.toml": "[tool.ruff]\nfix = true\n",
    "node_modules/d.toml": halting('stop = "time"'),
  });
  cpSync(join(ROOT, "drivers", "example"), join(cwd, "example"), { recursive: true });
  const reports = ["--junit", "out/junit.xml", "--coverage", "out/lcov.info", "--json", "out/all.json"];
  const { code, stdout, stderr } = await pdp11(["test", "--update", "-j", "2", ...reports], { cwd });
  const read = (name) => readFileSync(join(cwd, name), "utf8");

  expect(code).toBe(2);
  expect(stderr).toBe('error: deep/c.toml:3: unknown key "expect.stpo"; did you mean "stop"?\n');
  expect(stdout).toContain("6 scenarios: 1 failed, 1 could not be read, 4 passed");
  expect(JSON.parse(read("out/all.json")).scenarios.map(({ file, passed }) => [file, passed])).toEqual([
    ["a.toml", true],
    ["deep/b.toml", false],
    ["deep/c.toml", false],
    ["example/race.toml", true],
    ["example/shape.toml", true],
    ["example/swaps.toml", true],
  ]);
  expect(read("golden/a.trace")).toBe("# pdp11 trace 1\nwrite dti.BAR 000005\n");
  expect(read("out/junit.xml")).toContain('<testsuites name="pdp11" tests="6" failures="1" errors="1"');
  expect(read("out/lcov.info").match(/^SF:.*/gm)).toEqual(["SF:example/driver.mac"]);
});

it("finding no scenario is an error", async () => {
  const { code, stderr } = await pdp11(["test"], { cwd: folderWith({ "notes.txt": "" }) });
  expect([code, stderr]).toEqual([2, expect.stringContaining("there is no scenario here")]);
});

it("the shards of a suite hold each scenario once", () => {
  const files = [..."abcdefg"];
  expect(["1/3", "2/3", "3/3"].map((shard) => shareOf(files, shard).join(""))).toEqual(["adg", "be", "cf"]);
  for (const shard of ["0/3", "4/3", "2", "1/0"]) expect(() => shareOf(files, shard)).toThrow("write it like 2/4");
});

it("the debugger opens a scenario's machine at its fragment", async () => {
  const commands = ["--batch", "--eval", "continue", "--eval", "print R0"];
  const { stdout } = await pdp11(["debug", "drivers/example/shape.toml", ...commands]);
  expect(stdout).toContain("250.");
});

it("docs/regression.md goes from an old source file to a passing CI job", async () => {
  const page = readFileSync(join(ROOT, "docs", "regression.md"), "utf8");
  const cwd = scratchFolder();
  let printed = "";
  const run = async (line) => {
    const [command, comment = ""] = line.split("#");
    const { code, stdout, stderr } = await pdp11(command.trim().split(/\s+/).slice(1), { cwd });
    expect(code, stdout + stderr).toBe(Number(/exits with (\d)/.exec(comment)?.[1] ?? 0));
    printed = stdout;
  };

  for (const [, name, language, text] of page.matchAll(/(?:`([^`\n]+)`:\n\n)?```(\w+)\n(.*?)```/gs)) {
    const path = name && join(cwd, name);
    if (language === "sh") await run(text);
    else if (language === "yaml") await run(/pdp11 test .*/.exec(text)[0]);
    else if (language === "text") for (const piece of text.split(/\.\.\.\n|\n/)) expect(printed).toContain(piece);
    else if (language !== "diff") writeFileSync(path, text);
    for (const [, from, to] of language === "diff" ? text.matchAll(/^-(.*)\n\+(.*)/gm) : []) {
      writeFileSync(
        path,
        readFileSync(path, "utf8").replace(from, () => to),
      );
    }
  }
  expect(readFileSync(join(cwd, "reports", "junit.xml"), "utf8")).toContain('tests="1" failures="0" errors="0"');
  expect(existsSync(join(cwd, "reports", "lcov.info"))).toBe(true);
});
