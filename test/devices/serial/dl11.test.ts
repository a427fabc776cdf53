import { describe, expect, it } from "vitest";
import { fromLatin1, toLatin1 } from "../../../core/text.ts";
import { MILLISECOND, SECOND } from "../../../core/time.ts";
import { loadSource, runSource } from "../../support/machine.ts";
import { printer, registers } from "../../support/probes.ts";

const REGISTERS = `
RCSR    = 177560
RBUF    = 177562
XCSR    = 177564
XBUF    = 177566`;

/** Keeps each character in TEXT, from its interrupt. */
const COLLECTOR = `${REGISTERS}
        MOV     #KEY,@#60
        MOV     #340,@#62
        MOV     #TEXT,R1
        MOV     #100,@#RCSR
        SPL     0
1$:     WAIT
        BR      1$
KEY:    MOVB    @#RBUF,(R1)+
        RTI
TEXT:`;

const collected = (machine) =>
  fromLatin1(machine.bus.memory.bytes.slice(machine.symbol("TEXT"), machine.cpu.registers[1]));

describe("the console", () => {
  it("sends 960 characters a second at 9,600 baud", () => {
    const machine = loadSource(`${REGISTERS}
        MOV     #SEND,@#64
        MOV     #340,@#66
        MOV     #100,@#XCSR
        SPL     0
1$:     WAIT
        BR      1$
SEND:   MOVB    #'*,@#XBUF
        RTI`);
    machine.run(SECOND / 2);
    const before = machine.printed.length;
    machine.run(SECOND / 2 + SECOND);
    expect(machine.printed.length - before).toBe(960);
  });

  it("shows the last character of a program that halts at once", () => {
    expect(runSource("MOVB #'!,@#177566\nHALT").printed).toBe("!");
  });

  it("interrupts once when enabled while ready, and again when enabled afresh", () => {
    const machine = runSource(`${REGISTERS}
        MOV     #READY,@#64
        SPL     0
        MOV     #100,@#XCSR
        MOV     #100,@#XCSR
        MOV     R0,R1
        CLR     @#XCSR
        MOV     #100,@#XCSR
        NOP
        HALT
READY:  INC     R0
        RTI`);
    expect(registers(machine, 2)).toEqual([2, 1]);
  });

  it("delivers all of a 4 KB paste", () => {
    const paste = Array.from({ length: 128 }, (_, line) => `${`LINE ${line} `.padEnd(31, "x")}\r`).join("");
    const machine = loadSource(COLLECTOR);
    machine.console.type(toLatin1(paste));
    machine.run(60 * SECOND);
    expect(collected(machine)).toBe(paste);
  });

  it("keeps typed input for a guest that is slow to start, and that resets the bus", () => {
    const machine = loadSource(`
        MOV     #20000.,R0
        SOB     R0,.
        RESET
        ${COLLECTOR}`);
    machine.console.type(toLatin1("ABC"));
    machine.run(SECOND);
    expect(collected(machine)).toBe("ABC");
  });

  it("holds back the next line from a guest that drops type-ahead while it prints", () => {
    const machine = loadSource(`${REGISTERS}
        MOV     #TEXT,R1
1$:     TSTB    @#RCSR
        BPL     1$
        MOVB    @#RBUF,(R1)
        CMPB    (R1)+,#15
        BNE     1$
        MOV     #150.,R0
2$:     TSTB    @#XCSR
        BPL     2$
        MOVB    #'.,@#XBUF
        TST     @#RBUF
        SOB     R0,2$
        BR      1$
TEXT:`);
    machine.console.type(toLatin1("ONE\rTWO\r"));
    machine.run(500 * MILLISECOND);
    expect(collected(machine)).toBe("ONE\rTWO\r");
  });

  it("gives a key at once to a guest that never stops printing", () => {
    const machine = loadSource(`${REGISTERS}
1$:     TSTB    @#XCSR
        BPL     1$
        MOVB    #'.,@#XBUF
        TSTB    @#RCSR
        BPL     1$
        HALT`);
    machine.run(10 * MILLISECOND);
    machine.console.type([3]);
    expect(machine.run(25 * MILLISECOND)).toBe("halt");
  });

  it("flags an instrument's overrun, and its wrong rate", () => {
    const read = (...deliveries) => {
      const machine = loadSource("MOV @#177562,R0\nMOV @#177560,R1\nHALT");
      for (const [character, baud] of deliveries) machine.console.deliver(character, baud);
      machine.run(SECOND);
      return registers(machine, 2);
    };
    expect(read([0o101, 9600])).toEqual([0o101, 0]);
    expect(read([0o101, 9600], [0o102, 9600])).toEqual([0o140102, 0]);
    expect(read([0o101, 4800])).toEqual([0o120101, 0]);
  });

  it("goes on with a paste from a snapshot", () => {
    const machine = loadSource(COLLECTOR);
    machine.console.type(toLatin1("FIRST\rSECOND\r"));
    machine.run(50 * MILLISECOND);
    const other = loadSource(COLLECTOR);
    other.restore(machine.snapshot(true));
    other.run(SECOND);
    expect(collected(other)).toBe("FIRST\rSECOND\r");
  });
});

describe("the DLVJ1", () => {
  const set = { "dl.board": "dlvj1", "dl.vector": 0o400 };

  it("has its channels' registers and vectors 10 apart", () => {
    const machine = loadSource(
      `
        MOV     #ECHO,@#420
        MOV     #100,@#176520
        SPL     0
        WAIT
ECHO:   MOVB    @#176522,@#176516
        HALT`,
      { set },
    );
    const printed = printer(machine, "dl.1");
    machine.world.wiring.serialLine("dl.2").type(toLatin1("Q"));
    expect(machine.run(SECOND)).toBe("halt");
    expect(printed()).toBe("Q");
  });

  it("serves a later channel's receiver before the first one's transmitter", () => {
    const machine = runSource(
      `
        MOV     #FIRST,@#404
        MOV     #FIRST,@#420
        MOV     #340,@#422
        MOV     #100,@#176504
        MOV     #100,@#176520
        MOVB    #'A,@#176526
1$:     TSTB    @#176520
        BPL     1$
        SPL     0
        NOP
FIRST:  HALT`,
      { set: { ...set, "dl.loopback": true } },
    );
    expect(machine.interrupts).toEqual({ 420: 1 });
  });

  it("can be the console", () => {
    const options = { set: { ...set, console: false, "dl.console": true } };
    expect(runSource("MOVB #'!,@#177566\nHALT", options).printed).toBe("!");
  });

  it("gives each channel its own rate", () => {
    const machine = loadSource("MOV @#176502,R0\nMOV @#176512,R1\nHALT", {
      set: { ...set, "dl.baud": [300, 1200, 9600, 9600] },
    });
    for (const line of ["dl.0", "dl.1"]) machine.world.wiring.serialLine(line).deliver(0o101, 1200);
    machine.run(SECOND);
    expect(registers(machine, 2)).toEqual([0o120101, 0o101]);
  });
});
