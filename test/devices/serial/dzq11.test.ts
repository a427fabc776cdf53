import { describe, expect, it } from "vitest";
import { toLatin1 } from "../../../core/text.ts";
import { MILLISECOND, SECOND } from "../../../core/time.ts";
import { Dzq11 } from "../../../devices/serial/dzq11.ts";
import { loadSource, runSource } from "../../support/machine.ts";
import { printer, probe, registers, words } from "../../support/probes.ts";

const REGISTERS = `
CSR     = 160100
RBUF    = 160102
LPR     = 160102
TCR     = 160104
MSR     = 160106
TDR     = 160106
FAST    = 17030                 ; Receiver on, 9,600 baud, 8 bits, 1 stop`;

const VALID = 0o100000;
const OVERRUN = 0o040000;
const FRAMING = 0o020000;

/** Listens on lines 1 and 2, and empties the silo into SEEN at each interrupt. It is waiting when it is returned. */
function receiver(csr, options) {
  const machine = loadSource(
    `${REGISTERS}
        MOV     #EMPTY,@#300
        MOV     #340,@#302
        MOV     #SEEN,R1
        MOV     #FAST+1,@#LPR
        MOV     #FAST+2,@#LPR
        MOV     #${csr.toString(8)},@#CSR
        SPL     0
1$:     WAIT
        BR      1$
EMPTY:  MOV     @#RBUF,(R1)+
        BMI     EMPTY
        TST     -(R1)
        RTI
SEEN:`,
    options,
  );
  machine.run(MILLISECOND);
  return machine;
}

function deliver(machine, line, characters, baud = 9600) {
  for (const character of characters) machine.world.wiring.serialLine(`dz.${line}`).deliver(character, baud);
}

function seen(machine, time = 5 * MILLISECOND) {
  machine.run(machine.now + time);
  return words(machine, "SEEN", (machine.cpu.registers[1] - machine.symbol("SEEN")) / 2);
}

const count = (length) => Array.from({ length }, (_, index) => index);

describe("the DZQ11's receivers", () => {
  it("mark each character with its line, and ignore a line that is off", () => {
    const machine = receiver(0o140);
    for (const line of [2, 0, 1]) deliver(machine, line, [0o101]);
    expect(seen(machine)).toEqual([0o101101, 0o100501]);
  });

  it("interrupt once for 16 characters with the silo alarm on", () => {
    const machine = receiver(0o10140);
    for (const character of count(15)) {
      deliver(machine, 1, [character]);
      expect(seen(machine)).toEqual([]);
    }
    deliver(machine, 1, [15]);
    expect(seen(machine)).toHaveLength(16);
    expect(machine.interrupts).toEqual({ 300: 1 });
  });

  it("interrupt again while the silo holds more", () => {
    const machine = loadSource(`${REGISTERS}
        MOV     #ONE,@#300
        MOV     #340,@#302
        MOV     #FAST,@#LPR
        MOV     #140,@#CSR
        SPL     0
1$:     WAIT
        BR      1$
ONE:    TST     @#RBUF
        RTI`);
    machine.run(MILLISECOND);
    deliver(machine, 0, count(5));
    machine.run(2 * MILLISECOND);
    expect(machine.interrupts).toEqual({ 300: 5 });
  });

  it("keep 64 characters and one more in the line, which later ones overrun", () => {
    const machine = receiver(0o140);
    deliver(machine, 1, count(70));
    const kept = count(64).map((character) => VALID | 0o400 | character);
    expect(seen(machine)).toEqual([...kept, VALID | OVERRUN | 0o400 | 69]);
  });

  it("forgive a slightly wrong rate, and flag a framing error at another", () => {
    const machine = receiver(0o140);
    deliver(machine, 1, [1], 9650);
    deliver(machine, 1, [2], 7200);
    expect(seen(machine).map((word) => word & FRAMING)).toEqual([0, FRAMING]);
  });

  it("lose a character to an injected overrun, on its line alone, and flag the next", () => {
    const machine = receiver(0o140);
    machine.boardsOf(Dzq11)[0].injectOverrun(0, 1);
    deliver(machine, 1, [1, 2, 3]);
    deliver(machine, 2, [1]);
    expect(seen(machine)).toEqual([0o140402, 0o100403, 0o101001]);
  });

  it("keep what was typed before the line was turned on", () => {
    const machine = loadSource(`${REGISTERS}
        MOV     #5000.,R0
        SOB     R0,.
        MOV     #20,@#CSR
        MOV     #FAST+3,@#LPR
        MOV     #40,@#CSR
1$:     MOV     @#RBUF,R0
        BPL     1$
        HALT`);
    machine.world.wiring.serialLine("dz.3").type(toLatin1("AB"));
    machine.run(SECOND);
    expect(machine.cpu.registers[0]).toBe(0o101501);
  });
});

describe("the DZQ11's transmitters", () => {
  it.each([
    ["9,600 baud, 8 bits, 1 stop", 0o7030, 960],
    ["110 baud, 8 bits, 2 stops", 0o1070, 10],
    ["1,200 baud, 7 bits, parity, 1 stop", 0o3520, 120],
    ["75 baud, 5 bits, 1.5 stops", 0o0440, 10],
  ])("keep to %s", (_, parameters, perSecond) => {
    const machine = loadSource(`${REGISTERS}
        MOV     #SEND,@#304
        MOV     #340,@#306
        MOV     #${parameters.toString(8)}+2,@#LPR
        MOV     #4,@#TCR
        MOV     #40040,@#CSR
        SPL     0
1$:     WAIT
        BR      1$
SEND:   MOVB    #25,@#TDR
        RTI`);
    const printed = printer(machine, "dz.2");
    machine.run(SECOND / 4);
    const before = printed().length;
    machine.run(SECOND / 4 + SECOND);
    expect(printed().length - before).toBe(perSecond);
  });

  it("drop ready while a character is sent, and move on to another line", () => {
    const machine = runSource(`${REGISTERS}
        MOV     #12,@#TCR
        MOV     #40,@#CSR
        MOV     @#CSR,R0
        MOVB    #'A,@#TDR
        MOV     @#CSR,R1
        MOVB    #'B,@#TDR
        MOV     @#CSR,R2
        HALT`);
    expect(registers(machine, 3)).toEqual([0o101440, 0o100440, 0o000040]);
  });

  const looped = (parameters, send) =>
    runSource(`${REGISTERS}
        MOV     #${parameters},@#LPR
        MOV     #1,@#TCR
        MOV     #50,@#CSR
        ${send}
1$:     MOV     @#RBUF,R0
        BPL     1$
        HALT`);

  it("loop back a character's data bits, a character's time later", () => {
    const machine = looped("FAST-20", "MOVB #377,@#TDR");
    expect(machine.cpu.registers[0]).toBe(VALID | 0o77);
    expect(machine.now / SECOND).toBeCloseTo(8 / 9600, 3.5);
  });

  it("loop back a break as a null with no stop bit, and wrong if parity is odd", () => {
    expect(looped("FAST+100", "MOVB #1,@#TDR+1").cpu.registers[0]).toBe(0o120000);
    expect(looped("FAST+300", "MOVB #1,@#TDR+1").cpu.registers[0]).toBe(0o130000);
  });
});

describe("the DZQ11's modem signals", () => {
  it("keep DTR through a clear, and drop it at INIT", () => {
    const machine = loadSource(`${REGISTERS}
        MOV     #417,@#TCR
        MOV     #20,@#CSR
        MOV     @#TCR,R0
        RESET
        MOV     @#TCR,R1
        HALT`);
    const [first, second] = [probe(machine, "dz.dtr0"), probe(machine, "dz.dtr1")];
    machine.run(SECOND);
    expect(registers(machine, 2)).toEqual([0o400, 0]);
    expect(first.map(({ value }) => value)).toEqual([1, 0]);
    expect(second).toEqual([]);
  });

  it("show carrier and ring", () => {
    const machine = loadSource("MOV @#160106,R0\nHALT");
    machine.world.wiring.wire("dz.carrier1").send(0);
    machine.world.wiring.wire("dz.ring2").send(1);
    machine.run(SECOND);
    expect(machine.cpu.registers[0]).toBe(0o6404);
  });
});
