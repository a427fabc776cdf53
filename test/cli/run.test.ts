import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pdp11 } from "../support/command.ts";
import { scratchFolder } from "../support/places.ts";
import { TICKING } from "../workbench/support.ts";

function project(files = {}) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries({ "test.mac": TICKING, ...files })) writeFileSync(join(cwd, name), text);
  return {
    run: (line, options) => pdp11(Array.isArray(line) ? line : line.split(" "), { cwd, ...options }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    has: (name) => existsSync(join(cwd, name)),
  };
}

describe("pdp11 run", () => {
  it("writes the summary and both kinds of trace", async () => {
    const { run, read } = project();
    const { code } = await run(
      "run test.mac --json s.json --trace t.jsonl --trace t.json --trace-from 30ms --trace-to 34ms",
    );
    expect(code).toBe(0);
    expect(JSON.parse(read("s.json"))).toMatchObject({ stop: "halt", interrupts: { 100: 3 } });

    const events = read("t.jsonl").trim().split("\n").map(JSON.parse);
    const grant = events.findIndex(({ kind }) => kind === "grant");
    expect(events[grant]).toMatchObject({ line: "line-clock.tick", level: 6, vector: 0o100, requestedAt: 33_333_333 });
    expect(events.slice(grant).find(({ kind }) => kind === "instruction")).toMatchObject({
      line: 13,
      text: "CALL BUMP",
    });
    expect(events.filter(({ time }) => time < 30e6 || time > 34e6)).toEqual([]);

    const handlers = JSON.parse(read("t.json")).traceEvents.filter(({ name }) => name === "line-clock.tick (100)");
    const [trap, ending] = events.filter(({ kind }) => kind === "trap" || kind === "return");
    expect(handlers).toMatchObject([{ ph: "X", ts: trap.time / 1000, dur: (ending.time - trap.time) / 1000 }]);
  });

  it("resumes from a snapshot", async () => {
    const { run, read } = project();
    await run("run test.mac --for 20ms --snapshot half.snap");
    await Promise.all([run("run test.mac --resume half.snap --json a.json"), run("run test.mac --json b.json")]);
    expect({ ...JSON.parse(read("a.json")), hostSeconds: 0 }).toEqual({
      ...JSON.parse(read("b.json")),
      hostSeconds: 0,
    });
  });

  it("fails when the console never says what was expected", async () => {
    expect(await project().run("run test.mac --expect DONE")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('"DONE"'),
    });
  });

  it.each([
    ["run nothing.mac", "nothing.mac: "],
    ["boot anzza", 'did you mean "anza"'],
    ["boot test.mac", 'use "pdp11 run"'],
    ["boot --for 5", "--for: "],
    ["boot --set dti.slot=50", "slots"],
    ["run test.mac --json test.mac", "this is also an input"],
    ["run test.mac --trace t.txt", ".jsonl"],
    ["run test.mac --trace t.jsonl --trace-events grnat", '"grant"'],
  ])("refuses %s in one line, and writes nothing", async (line, message) => {
    const { run, read, has } = project();
    const { code, stderr } = await run(line);
    expect({ code, stderr: stderr.trim().split("\n") }).toEqual({
      code: 2,
      stderr: [expect.stringContaining(message)],
    });
    expect([read("test.mac"), has("t.jsonl")]).toEqual([TICKING, false]);
  });
});

describe("pdp11 debug", () => {
  it("runs a script however it was saved, then piped commands, and keeps the machine as it was left", async () => {
    const { run, read } = project({ script: Buffer.from("\ufeff# Twice\r\nbreak TICK\r\nc\r\nc\r\n", "utf16le") });
    const { code, stdout } = await run("debug test.mac -x script --json s.json", { input: "rc\np @COUNT\n" });
    expect({ code, last: stdout.trim().split("\n").at(-1) }).toEqual({ code: 0, last: "000000  0." });
    expect(JSON.parse(read("s.json")).interrupts).toEqual({ 100: 1 });
  });

  it("names the line of a script's mistake", async () => {
    const { code, stderr } = await project({ script: "step\nbreak NOWHERE\n" }).run("debug test.mac -x script --batch");
    expect({ code, stderr }).toEqual({
      code: 2,
      stderr: expect.stringContaining("script:2: there is no symbol NOWHER"),
    });
  });
});

it("pdp11 explain tells its story, and then finishes the run for its outputs", async () => {
  const { run, read } = project();
  const { code, stdout } = await run("explain last test.mac --json s.json");
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining("COUNT goes from 2 to 3") });
  expect(JSON.parse(read("s.json"))).toMatchObject({ stop: "halt", interrupts: { 100: 3 } });
});
