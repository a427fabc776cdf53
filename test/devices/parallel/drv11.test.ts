import { describe, expect, it } from "vitest";
import { MILLISECOND, SECOND } from "../../../core/time.ts";
import { loadSource, runSource } from "../../support/machine.ts";
import { probe, registers, sendAt } from "../../support/probes.ts";

const REGISTERS = `
CSR     = 167770
OUTBUF  = 167772
INBUF   = 167774`;

const DRV11 = { "drv.board": "drv11", "drv.vector": 0o400 };

describe("the DRV11", () => {
  it("reads back its own outputs through DEC's maintenance cable", () => {
    const cable = { "drv.input": "drv.output", "drv.request-a": "drv.csr0", "drv.request-b": "drv.csr1" };
    const machine = runSource(
      `${REGISTERS}
        MOV     #125252,@#OUTBUF
        MOVB    #1,@#OUTBUF+1
        MOV     @#INBUF,R0
        MOV     #2,@#CSR
        MOV     @#CSR,R1
        RESET
        MOV     @#INBUF,R2
        MOV     @#CSR,R3
        HALT`,
      { set: { ...DRV11, ...cable } },
    );
    expect(registers(machine, 4)).toEqual([0o652, 0o100002, 0, 0]);
  });

  it("strobes every word, even one that is the same as the last", () => {
    const machine = loadSource(`${REGISTERS}\nMOV #7,@#OUTBUF\nMOV #7,@#OUTBUF\nHALT`, { set: DRV11 });
    const output = probe(machine, "drv.output");
    machine.run(SECOND);
    expect(output.map(({ value }) => value)).toEqual([7, 7]);
  });

  it("interrupts once as each request rises", () => {
    const machine = loadSource(
      `${REGISTERS}
        MOV     #SERVE,@#400
        MOV     #SERVE,@#404
        MOV     #140,@#CSR
        SPL     0
1$:     WAIT
        BR      1$
SERVE:  RTI`,
      { set: DRV11 },
    );
    for (const [step, level] of [1, 1, 0, 1].entries())
      sendAt(machine, (step + 1) * MILLISECOND, "drv.request-a", level);
    sendAt(machine, 5 * MILLISECOND, "drv.request-b");
    machine.run(SECOND);
    expect(machine.interrupts).toEqual({ 400: 2, 404: 1 });
  });

  it("stands in for the DTI-11B's external board", () => {
    const cable = { "drv.output": ["dti.channel", "dti.data"], "drv.csr0": "dti.1khz", "drv.csr1": "dti.1hz" };
    const machine = runSource(
      `${REGISTERS}
        MOV     #20000,@#172410
        MOV     #1,@#172414             ; GO
        MOV     #2,@#CSR                ; The second: the buffer starts
        MOV     #52500,@#OUTBUF         ; Station 0, component 0
        MOV     #3*4,R0
        CALL    PULSES
        MOV     #12311,@#OUTBUF         ; Station 2, component 1, in slot 3
        MOV     #122.*4,R0
        CALL    PULSES
        MOV     @#172414,R0
        HALT
PULSES: MOV     #1,@#CSR
        CLR     @#CSR
        SOB     R0,PULSES
        RETURN`,
      { set: { ...DRV11, ...cable, "dti.external": "drv11" } },
    );
    const [row, bufferFull] = [256, 0o4];
    expect(machine.word(0o20000)).toBe(0o52500);
    expect(machine.word(0o20000, (2 * 3 + 1) * row + 2 * 3)).toBe(0o12311);
    expect(machine.cpu.registers[0] & bufferFull).toBe(bufferFull);
  });
});
