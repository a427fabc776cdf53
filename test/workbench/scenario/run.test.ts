import { describe, expect, it } from "vitest";
import { parseInstant } from "../../../core/calendar.ts";
import { memoryFiles } from "../../../core/files.ts";
import { encodeSnapshot } from "../../../machine/snapshot-file.ts";
import { formatLcov } from "../../../workbench/coverage/lcov.ts";
import { formatJunit } from "../../../workbench/scenario/junit.ts";
import { readScenario } from "../../../workbench/scenario/read.ts";
import { formatResult } from "../../../workbench/scenario/report.ts";
import { Stage } from "../../../workbench/scenario/stage.ts";
import { encoded } from "../../formats/waveforms/support.ts";
import { EXAMPLE, expectPass, runFile, runText } from "./support.ts";

const QUICK = 'program = ["driver.mac"]\nset = { "dti.slots" = 50, "dti.stations" = 1 }\n';
const source = (text) => `source = '''\n${text}\n'''\n`;
const without = (pattern) => ({ "driver.mac": EXAMPLE.replace(pattern, "") });

it("the first scenario that users were shown runs as it was printed", () => {
  const printed = `name = "ten swaps, then a graceful halt"
system = "bare"
program = ["driver.mac"]        # paths are relative to this file
replay = ["quake.mseed"]
for = "10s"

[set]
"dti.stations" = 3

[[fault]]
at = "1.2s"
kind = "dropout"                # also bus-hog, bit-errors, clock-loss, tape-error, power-fail, ...
for = "100ms"

[expect]
stop = "halt"
console = "DONE"                # contains
registers = { R0 = 0o17 }
memory = { SWAPS = 10, "STAMP+2" = 0o20064 }   # words, by symbol or octal address
interrupts = { "170" = 10 }
checks = "clean"                # or a list of the findings expected, such as ["clobbered-register"]
`;
  // In BCD, 0o20064 is 2:03:4x. Power comes on two seconds before the replay, and the tenth swap five after that.
  const trace = {
    id: "XX.A..HHZ",
    start: parseInstant("1988-05-10T02:03:40Z"),
    sampleRate: 250,
    samples: new Int32Array(999),
  };
  const files = {
    "driver.mac": EXAMPLE.replace("MOV\tTAKEN,R0", "MOV\t#17,R0"),
    "quake.mseed": encoded("quake.mseed", trace),
  };
  expectPass(runText(printed, { files }));
});

describe("each expectation can fail", () => {
  const program = source(
    "\tMOV #5,R0\n\tMOV R0,X\n\tMOVB #'A,@#177566\n1$:\tTSTB @#177564\n\tBPL 1$\n\tHALT\nX:\t.WORD 0,6",
  );
  it.each([
    ['stop = "time"', "time", "halt"],
    ['console = "B"', 'to contain "B"', '"A"'],
    ['console = ["A", "A"]', 'to contain "A", after "A"', '"A"'],
    ['console-lacks = "A"', 'no "A"', '"A"'],
    ['output = { "dz.0" = "A" }', 'to contain "A"', "nothing was printed"],
    ["registers = { R0 = 8 }", "000010 (8.)", "000005"],
    ["registers = { N = false }", "0", "1"],
    ["memory = { X = [5, 7] }", "000005 000007", "000005 000006"],
    ["memory = { X = { value = 0, mask = 1 } }", "000000 under the mask 000001", "000005"],
    ["memory = { X = { bytes = [5, 1] } }", "005 001", "005 000"],
    ['memory = { "dti.BSR" = { max = 100 } }', "at most 000144 (100.)", "000372 (250.)"],
    ['writes = { "console.XBUF" = "AB" }', '"AB"', '"A"'],
    ['interrupts = { "170" = 1 }', "1", "0"],
    ['latency = { "170" = "1ms" }', "at most 1 ms", "no such interrupt was taken"],
    ["summary = { instructions = { max = 2 } }", "at most 2", expect.stringMatching(/^\d+$/)],
    ['failure = "crash"', 'a failure with "crash"', "no failure"],
    ['time = { min = "1s" }', "at least 1 s", expect.stringMatching(/[µm]s$/)],
    ['checks = ["hang"]', "hang", "clean"],
  ])("%s", (line, expected, actual) => {
    const { passed, mismatches } = runText(`${program}[expect]\n${line}`);
    expect(passed).toBe(false);
    expect(mismatches).toMatchObject([{ expected, actual, place: { file: "s.toml", line: 11 } }]);
  });

  it("and so does a fault that never happens, a dialogue that is cut short, or a fragment that never returns", () => {
    const whatFails = (keys) =>
      runText(`${program}${keys}\n[expect]\nchecks = "clean"`).mismatches.map(({ what }) => what);
    expect(whatFails('fault = { kind = "dropout", at = "1s" }')).toEqual(["the dropout fault"]);
    expect(whatFails('dialogue = { expect = "Z" }')).toEqual(["dialogue"]);
    expect(whatFails("start = { call = 0o1000 }")).toEqual(["stop"]);
  });
});

describe("a failure's report", () => {
  it("says who last wrote the word, and shows the last steps with their lines and effects", () => {
    const program = source("\tMOV\t#100.,R1\nLOOP:\tINC\tX\n\tSOB\tR1,LOOP\n\tHALT\nX:\t.WORD\t0");
    const report = formatResult(runText(`${program}[expect]\nmemory = { X = 144 }`));
    expect(report).toMatch(/s\.toml:9: X\n +expected {2}000220 \(144\.\)\n +actual {4}000144 \(100\.\)/);
    expect(report).toContain("TOML reads 144 as decimal; if you meant octal, write 0o144.");
    expect(report).toMatch(/It was last written at 0\.000\d+ s, over 000143, by s\.toml:3 \(LOOP: INC X\)/);
    expect(report).toMatch(/s\.toml:3 {2}LOOP: +INC X +X=000144\n.* s\.toml:4 +SOB R1,LOOP +R1=000000\n/);
    expect(report).toContain("those 2 lines ran 100 times in a row");
  });

  it("tells a derailment in full, and its consequences in a line each", () => {
    const result = runText(`${QUICK}[expect]\nconsole = "DONE"`, { files: without(/(?<=20\$:)\tMOV\t\(SP\)\+,R0/) });
    const report = formatResult(result);
    expect(report).toMatch(/driver\.mac:\d+: warning: unbalanced-stack at 0\.2000\d\d s/);
    expect(report).toMatch(/> 0\.2000\d\d s {2}driver\.mac:\d+ +SWAP: +MOV R0,-\(SP\) +pushes 000062/);
    expect(report).toMatch(/After that:\n +s\.toml:4: console: expected to contain "DONE"/);
  });

  it("shows the driver's way to a status that is wrong", () => {
    const { mismatches } = runFile("dti/odd-address.toml", {
      edits: { "test/scenarios/dti/odd-address.toml": ["IE.BYT", "success"] },
    });
    expect(mismatches[0].steps.map(({ code }) => code?.trim())).toContain("BIT #1,I.PRM+2(R1)");
  });

  it("is the assembler's, with the scenario's own line numbers, if the source is wrong", () => {
    const result = runText(`name = "x"\n${source("\tNOP\n\tMOV #18,R0")}[expect]\nstop = "halt"`);
    expect(result).toMatchObject({ passed: false, error: expect.stringContaining('s.toml:4:7: "18" is not an octal') });
  });

  it("keeps text as text, on a terminal and in XML", () => {
    const name = 'name = "<b>&\\"\\u001b[2J\\uffff"\n';
    const result = runText(`${name}${source("\tHALT ; \t]]> <i>")}[expect]\nconsole = "</failure>\\u0007"`);
    expect(formatResult(result)).not.toMatch(/[^\n\P{Cc}]/u);
    const xml = formatJunit([{ ...result, seconds: 1 }]);
    expect(xml).toContain('name="&lt;b&gt;&amp;&quot;\\x1b[2J\ufffd"');
    const tags = [
      "?xml",
      "testsuites",
      "testsuite",
      "testcase",
      "failure",
      "/failure",
      "/testcase",
      "/testsuite",
      "/testsuites",
    ];
    expect([...xml.matchAll(/<([^\s>]+)/g)].map(([, tag]) => tag)).toEqual(tags);
  });
});

describe("a finding", () => {
  const files = without(/\tMOV\tR0,-\(SP\)|\tMOV\t\(SP\)\+,R0/g);
  const run = (more) => runText(`${QUICK}for = "300ms"\n[expect]\nstop = "time"\n${more}`, { files });

  it('is a warning unless "checks" is given, and is always printed with its name', () => {
    expect(formatResult(expectPass(run("")))).toContain("warning: clobbered-register");
    expect(run('checks = "clean"')).toMatchObject({ passed: false, findings: [{ verdict: "unexpected" }] });
    expect(formatResult(expectPass(run('checks = ["clobbered-register"]')))).toContain("expected: clobbered-register");
    expect(expectPass(run('checks = "off"')).findings).toEqual([]);
  });

  it("is waived only for its check, from its label to the next", () => {
    const waiving = (check, at) => run(`checks = "clean"\n[[waive]]\ncheck = "${check}"\nat = "${at}"`).passed;
    expect([
      waiving("clobbered-register", "SWAP"),
      waiving("clobbered-register", "DRAIN"),
      waiving("hang", "SWAP"),
    ]).toEqual([true, false, false]);
    expect(run('[[waive]]\ncheck = "hang"\nat = "SWAP"').warnings).toEqual([
      "s.toml:6: there is no hang at SWAP to waive; take the waiver out",
    ]);
  });

  it("of a hang is not made of a program that is idle, or merely not done", () => {
    expectPass(runText(`${source("\tMTPS #0\n1$:\tWAIT\n\tBR 1$")}[expect]\nchecks = "clean"`));
    expect(runText(`${QUICK}for = "1s"\n[expect]\nstop = "halt"`).findings).toEqual([]);
  });
});

describe("a sweep", () => {
  const scenario = (keys) => `${QUICK}[sweep]\nvector = 0o170\npasses = 1\n${keys}\n[expect]\nmemory = { TAKEN = 9 }`;

  it("fails at the one boundary between reading a count and clearing it", () => {
    const result = runText(scenario('routine = "DRAIN"'), { files: without(/(?<=DRAIN:)\tMTPS\t#PR5/) });
    expect(result).toMatchObject({ passed: false, sweeps: [{ boundaries: 5, tried: 5, differing: 1 }] });
    expect(result.findings).toMatchObject([{ check: "race", source: { text: "\tCLR\tFULL" } }]);
  });

  it("measures the wait that a raised priority causes, and the margin to the next swap", () => {
    const longer = {
      "driver.mac": EXAMPLE.replace("\tCLR\tFULL\n", "\tCLR\tFULL\n\tMOV\t#1000.,R2\n1$:\tSOB\tR2,1$\n"),
    };
    const time = (files) =>
      runText(`${QUICK}start = { call = "DRAIN" }\n[expect]\nstop = "return"`, { files }).run.time;
    const [sweep] = expectPass(runText(scenario('routine = "DRAIN"'), { files: longer })).sweeps;
    expect(sweep.worstLatency).toBeGreaterThan(time(longer) - time({}));
    expect(sweep.worstLatency).toBeLessThan(time(longer));
    expect(sweep.deadline).toBe(200e6);
    expect(sweep.margin).toBe(200e6 - sweep.worstResponse);
  });

  it("fails if it misses its deadline, or has nothing to try", () => {
    const actualOf = (keys) => runText(scenario(keys)).mismatches.map(({ actual }) => actual);
    expect(actualOf('routine = "DRAIN"\ndeadline = "10us"')).toEqual([expect.stringMatching(/^one took \d\d/)]);
    expect(actualOf('routine = "SHAPE"')).toEqual(["at no boundary did the board have a request to make"]);
    expect(actualOf('routine = "BUF1"')).toEqual(["the run never reached it"]);
  });
});

it("coverage counts lines, and both ways of each branch", () => {
  const loop = "\tMOV\t#3,R0\n1$:\tDEC\tR0\n\tBNE\t1$\n\tBEQ\t2$\n\tBMI\t1$\n2$:\tHALT\n\t.WORD\t7\n\t.END\n";
  const { coverage } = runText('program = "a.mac"\n[expect]\nstop = "halt"', {
    files: { "a.mac": loop },
    coverage: true,
  });
  expect(formatLcov(coverage).split("\n")).toEqual([
    ...["TN:", "SF:a.mac"],
    ...[
      "BRDA:3,0,0,2",
      "BRDA:3,0,1,1",
      "BRDA:4,0,0,1",
      "BRDA:4,0,1,0",
      "BRDA:5,0,0,-",
      "BRDA:5,0,1,-",
      "BRF:6",
      "BRH:3",
    ],
    ...["DA:1,1", "DA:2,3", "DA:3,3", "DA:4,1", "DA:5,0", "DA:6,1", "LF:6", "LH:5"],
    ...["end_of_record", ""],
  ]);
});

it("a golden trace is made by an update, and then names the first difference and its line", () => {
  const scenario = (value) =>
    `${source(`\tMOV #2,@#172410\n\tMOVB #${value},@#172412\n\tHALT`)}[expect]\ntrace = "a.trace"`;
  expect(runText(scenario(1)).mismatches[0].notes).toEqual(["Run with --update to write it."]);
  const { trace } = expectPass(runText(scenario(1), { update: true }));
  expect(trace).toEqual({
    path: "a.trace",
    text: "# pdp11 trace 1\nwrite dti.BAR 000002\nwrite dti.BHR low byte 001\n",
  });

  const files = { "a.trace": trace.text.replaceAll("\n", "\r\n") };
  expect(expectPass(runText(scenario(1), { files, update: true })).trace).toBeUndefined();
  const [mismatch] = runText(scenario(3), { files }).mismatches;
  expect(mismatch).toMatchObject({ place: { file: "a.trace", line: 3 }, actual: "write dti.BHR low byte 003" });
  expect(mismatch.notes[0]).toContain("by s.toml:3");
});

it("a scenario can start from a snapshot, and its time counts from there", () => {
  const files = memoryFiles({ "s.toml": `${QUICK}[expect]\nstop = "time"`, "driver.mac": EXAMPLE });
  const stage = new Stage(readScenario("s.toml", files), { files });
  stage.run(1.1e9);
  const scenario = `${QUICK}resume = "s.snap"\nfor = "400ms"\n[expect]\nmemory = { SWAPS = 7 }\nchecks = "clean"`;
  expectPass(runText(scenario, { files: { "s.snap": encodeSnapshot(stage.machine) } }));
});

it("a routine can be called once the program has set things up", () => {
  const keys = '[start]\nafter = "IDLE"\ncall = "DRAIN"\nmemory = { FULL = 4 }\n';
  expectPass(runText(`${QUICK}${keys}[expect]\nmemory = { TAKEN = 4, SAMPLS = 50 }`));
});
