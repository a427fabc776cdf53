import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { UserError } from "../../core/errors.ts";
import { Random } from "../../core/random.ts";
import { encodeText, fromLatin1 } from "../../core/text.ts";
import { MINUTE, SECOND } from "../../core/time.ts";
import { encodeSnapshot } from "../../machine/snapshot-file.ts";
import { complete } from "../../workbench/debugger/history.ts";
import { Shell } from "../../workbench/debugger/shell.ts";
import { mutate } from "../support/mutate.ts";
import { debugging, TICKING } from "./support.ts";

function shellFor(source, options) {
  const context = debugging(source, options);
  const shell = new Shell(context);
  const run = (...lines) => lines.map((line) => complete(shell.execute(line)).join("\n")).at(-1);
  return { ...context.debug, debug: context.debug, shell, run };
}

const stateOf = (machine) => createHash("sha256").update(encodeSnapshot(machine)).digest("hex");

describe("going forwards", () => {
  it("stops at a label, a line, a vector and a condition", () => {
    const { run } = shellFor(TICKING);
    expect(run("break spin", "continue")).toContain("test.mac:10");
    expect(run("delete", "break test.mac:15", "continue")).toContain("BUMP:");
    expect(run("delete", "break vector 100", "continue", "print @COUNT")).toBe("000001  1.");
    expect(run("where")).toContain("test.mac:13");
    expect(run("delete", "break if @COUNT == 3", "continue")).toContain("test.mac:16");
    expect(run("continue")).toContain("The processor has halted");
  });

  it("tests a breakpoint's condition", () => {
    const { run } = shellFor(TICKING);
    expect(run("break SPIN if R1 == 10.", "c", "p R1")).toBe("000012  10.");
  });

  it("ends in the same state, at the same tick, with a breakpoint as without", () => {
    const [plain, stopping] = [shellFor(TICKING), shellFor(TICKING)];
    expect(plain.run("continue")).toContain("The processor has halted");
    expect(stopping.run("break BUMP", "c", "c", "c")).toContain("BUMP:");
    expect(stopping.run("continue")).toContain("The processor has halted");
    expect(stateOf(stopping.machine)).toBe(stateOf(plain.machine));
  });

  it("steps into a call, over it, and out of it", () => {
    const { run } = shellFor(TICKING);
    expect(run("step 6")).toContain("test.mac:10");
    expect(run("finish")).toContain("test.mac:7");
    expect(run("next 2")).toContain("test.mac:6");
    expect(run("next")).toContain("test.mac:7");
    expect(run("p R2")).toBe("000002  2.");
  });

  it("traces back through a call, an interrupt and the call that it broke into", () => {
    const { run } = shellFor(TICKING.replace("INC\tR2", "WAIT"));
    const lines = run("break BUMP", "continue", "backtrace").split("\n");
    expect(lines.map((line) => /test\.mac:\d+|through \d+/.exec(line)[0])).toEqual([
      "test.mac:15",
      "test.mac:13",
      "through 100",
      "test.mac:12",
      "test.mac:6",
    ]);
  });

  it("catches DMA with a watchpoint, and shows a board by field", () => {
    const { run, machine } = shellFor();
    run("break vector 170", "continue", "delete");
    expect(run("registers dti")).toMatch(/CSR .* IRQSTB .*RUNNING/);
    const buffer = machine.boards.find(({ name }) => name === "dti").bufferInUse;
    expect(run(`watch ${(buffer + 6).toString(8)}`, "continue")).toMatch(/DMA by dti wrote \d+ over 100000 at 0\.51/);
  });
});

describe("going backwards", () => {
  it("undoes a step, a call and a routine", () => {
    const { run } = shellFor(TICKING);
    run("step 9");
    expect(run("reverse-next")).toContain("test.mac:6");
    expect(run("p R1")).toBe("000000  0.");
    expect(run("step 3", "reverse-step")).toContain("test.mac:11");
    expect(run("reverse-finish")).toContain("test.mac:6");
    expect(run("rs 100")).toContain("the beginning of the run");
  });

  it("finds the last breakpoint, and who last wrote a word", () => {
    const { run } = shellFor(TICKING);
    expect(run("who COUNT")).toContain("Nothing has written it");
    // The third tick of a 60 Hz clock.
    expect(run("continue", "who COUNT")).toMatch(/^test\.mac:15 \(INC COUNT\) wrote 000003 over 000002 at 0\.0500/);
    expect(run("break TICK", "rc", "rc", "p @COUNT")).toBe("000001  1.");
  });

  it("gives the same state after a thousand steps back across an interrupt and DMA, and forward again", () => {
    const { debug, machine } = shellFor();
    complete(debug.proceed(SECOND));
    complete(debug.forward("step", 700));
    const before = { state: stateOf(machine), instructions: machine.cpu.instructions };
    complete(debug.backward("step", 1000));
    expect(machine.cpu.instructions).toBe(before.instructions - 1000);

    const crossed = new Set();
    machine.events.on(["grant", "dma"], (event) => crossed.add(event.line ?? event.board));
    complete(debug.forward("step", 1000));
    expect([...crossed]).toEqual(expect.arrayContaining(["dti.swap", "dti"]));
    expect({ state: stateOf(machine), instructions: machine.cpu.instructions }).toEqual(before);
  });

  it("keeps few checkpoints, and reruns little for a step, however long the run", () => {
    const { debug, machine } = shellFor(TICKING.replace("INC\tR2", "WAIT").replace("BLT", "BR"));
    complete(debug.proceed(10 * MINUTE));
    let rerun = 0;
    machine.events.on("grant", () => rerun++);
    complete(debug.backward("step"));
    expect(debug.history.checkpointCount).toBeLessThanOrEqual(32);
    expect(rerun).toBeLessThan(5 * 60);
  });

  it("makes a change again when the run passes that way", () => {
    const { run } = shellFor(TICKING);
    run("step 5", "set R3 = 17", "set COUNT = 2", "continue", "goto 0");
    expect(run("p R3")).toBe("000000  0.");
    expect(run("continue")).toMatch(/halted\.\n\[0\.0166/);
    expect(run("p R3")).toBe("000017  15.");
  });
});

it("never changes the run by watching it", () => {
  const plain = shellFor().machine;
  plain.run(2 * SECOND);
  const { run, machine } = shellFor();
  run("break vector 170", "watch dti.CSR", "c", "c", "c", "r dti", "x dti.BAR 4", "bt", "rs 20", "who dti.BAR", "rc");
  run("delete", "goto 2s");
  expect(stateOf(machine)).toBe(stateOf(plain));
});

describe("the shell", () => {
  it("completes commands, symbols and fields, and repeats a move", () => {
    const { shell, run } = shellFor(TICKING);
    expect(shell.completions("reverse-c")[0]).toEqual(["reverse-continue"]);
    expect(shell.completions("break BU")[0]).toEqual(["BUMP"]);
    expect(shell.completions("p dti.CSR.IRQ")[0]).toEqual(["dti.CSR.IRQSTA", "dti.CSR.IRQSTB"]);
    expect(run("step", "")).toContain("test.mac:3");
  });

  it.each([
    ["brake SPIN", 'did you mean "break"'],
    ["break SPINN", "did you mean SPIN"],
    ["print 18", 'write "18." for decimal'],
    ["p dti.CSR.BUFUL", "dti.CSR.BUFFUL"],
    ["break tset.mac:3", 'did you mean "test.mac"'],
    ["watch 160000", "nothing answers"],
    ["step none", "not a count"],
  ])("explains what is wrong with %s", (line, message) => {
    expect(() => shellFor(TICKING).run(line)).toThrow(message);
  });

  it("answers any damaged line with a result or a clear error", () => {
    const { run } = shellFor(TICKING);
    const random = new Random(1);
    const lines = [
      "print (@COUNT+2)*R1 == -5.",
      "x SP+2, 9",
      "break test.mac:7 if dti.CSR.GO",
      "set COUNT = 5",
      "l 1000",
    ];
    const crashes = [];
    for (let round = 0; round < 500; round++) {
      const line = fromLatin1(mutate(encodeText(lines[round % lines.length]), random));
      try {
        run(line);
      } catch (error) {
        if (!(error instanceof UserError)) crashes.push(`${line}: ${error}`);
      }
    }
    expect(crashes).toEqual([]);
  });
});
