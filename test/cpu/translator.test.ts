/** What random programs seldom do. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { SECOND } from "../../core/time.ts";
import { SLOTS } from "../../cpu/translator/code-cache.ts";
import { mediumOf } from "../devices/storage/support.ts";
import { pdp11 } from "../support/command.ts";
import { loadSource } from "../support/machine.ts";
import { scratchFolder } from "../support/places.ts";
import { Twins } from "./support/twins.ts";

/** Runs both engines to the halt, and gives the translator's machine. */
function runBoth(source, options) {
  const twins = new Twins(source, options);
  twins.runAndCompare(60 * SECOND);
  expect(twins.translated.cpu.halted).toBe(true);
  expect(twins.translated.cpu.translatedInstructions).toBeGreaterThan(0);
  return twins.translated;
}

/** Calls 20000 a hundred times. */
const CALLS = `
CALLS:  MOV     #100.,R1
1$:     CALL    @#20000
        SOB     R1,1$
        RETURN`;

describe("translated code", () => {
  it("gives way to an overlay that comes by DMA", () => {
    const [DEC_R0, RETURN] = [0o5300, 0o207];
    const overlay = new Uint8Array(Uint16Array.of(DEC_R0, DEC_R0, RETURN).buffer);
    const source = `
        MOV     #5200,@#20000   ; INC R0
        MOV     #207,@#20002
        CALL    CALLS
        MOV     #20000,@#177410
        MOV     #-3,@#177406
        MOV     #5,@#177404
WAIT:   TSTB    @#177404
        BPL     WAIT
        CALL    CALLS
        HALT${CALLS}`;
    const { cpu } = runBoth(source, { set: { "rk.controller": "rk11" }, media: { rk0: mediumOf(overlay) } });
    expect(cpu.registers[0]).toBe(-100 & 0o177777);
  });

  it("follows a page that is mapped elsewhere and back", () => {
    const { cpu } = runBoth(`
        MOV     #5200,@#20000   ; INC R0
        MOV     #207,@#20002
        MOV     #5202,@#40000   ; INC R2
        MOV     #207,@#40002
        .IRP    PDR,<172300,172302,172316>
        MOV     #77406,@#PDR
        .ENDR
        MOV     #7600,@#172356
        INC     @#177572
        .IRP    BLOCK,<200,400,200>
        MOV     #BLOCK,@#172342
        CALL    CALLS
        .ENDR
        HALT${CALLS}`);
    expect([cpu.registers[0], cpu.registers[2]]).toEqual([200, 100]);
  });

  it("stays right when there is more of it than the cache holds", () => {
    const routines = SLOTS + 100;
    // Each turn writes ADD #n,R0 and RETURN to a new address, and calls that three times.
    const { cpu } = runBoth(`
        MOV     #${routines}.,R1
        MOV     #4000,R2
TURN:   MOV     R2,R3
        MOV     #62700,(R2)+
        MOV     R1,(R2)+
        MOV     #207,(R2)+
        .REPT   3
        CALL    (R3)
        .ENDR
        SOB     R1,TURN
        HALT`);
    expect(cpu.registers[0]).toBe(((3 * routines * (routines + 1)) / 2) % 0o200000);
  });
});

describe("a polling loop", () => {
  const waitsForTheClock = (work) => `
        MOV     #-500.,@#170422
        MOV     #41,@#170420    ; Once, at 1 kHz
POLL:   ${work}
        TSTB    @#170420
        BPL     POLL
        HALT`;

  it.for(["NOP", "INC R0", "COM @#4000"])("with %s in it ends at the same instruction on both engines", (work) => {
    const twins = new Twins(waitsForTheClock(work));
    twins.runAndCompare(SECOND);
    expect(twins.translated.cpu.halted).toBe(true);
  });

  it("is counted and not run, if it changes nothing", () => {
    const machine = loadSource(waitsForTheClock("NOP"));
    const reads = vi.spyOn(machine.bus.ioPage, "read");
    expect(machine.run(SECOND)).toBe("halt");
    expect(reads.mock.calls.length).toBeLessThan(machine.cpu.instructions / 100);
  });
});

it("falls back to the interpreter where there is no WebAssembly, and says so", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "sum.mac"), "START: MOV #1000.,R1\n1$: ADD R1,R0\nSOB R1,1$\nHALT\n.END START\n");
  const { code, stderr } = await pdp11(["run", "sum.mac"], { cwd, env: { NODE_OPTIONS: "--jitless" } });
  expect(code).toBe(0);
  expect(stderr).toContain("so the interpreter ran instead of the translator");
  expect(stderr).toContain(`R0 ${(500_500 % 0o200000).toString(8)}`);
});
