import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UserError } from "../../core/errors.ts";
import { MILLISECOND, SECOND } from "../../core/time.ts";
import { Dialogue, unescapeText } from "../../machine/dialogue.ts";
import { encodeSnapshot, resumeSnapshot } from "../../machine/snapshot-file.ts";
import { loadSource } from "../support/machine.ts";
import { ROOT } from "../support/places.ts";
import { rampReplay, START } from "../support/ramps.ts";

/** Takes swaps and clock ticks, and keeps a sum of one word of the buffer as it fills. */
const BUSY = `
        MOV     #SWAP,@#170
        MOV     #340,@#172
        MOV     #TICK,@#100
        MOV     #340,@#102
        MOV     #40000,@#172410
        MOV     #101,@#172414
        MOV     #100,@#177546
        MTPS    #0
IDLE:   WAIT
        BR      IDLE
SWAP:   BIC     #200,@#172414
        INC     R1
        CMP     R1,#4
        BLO     TICK
        HALT
TICK:   MOV     #50.,R2
1$:     ADD     @#40100,R0
        SOB     R2,1$
        RTI`;

const busy = (options = {}) =>
  loadSource(BUSY, { replay: rampReplay(2), ...options, set: { "clock.start": START, memory: "64K", ...options.set } });

function stateOf(machine) {
  const { memory, ...rest } = machine.snapshot(true);
  return { ...rest, memory: Buffer.from(memory.bytes).toString("base64") };
}

function finished(machine) {
  expect(machine.run(3 * SECOND)).toBe("halt");
  return stateOf(machine);
}

describe("a run", () => {
  const faults = ["dropout@0.7s+50ms", "bit-errors@1.2s+20ms,rate=0.0001", "dead-station@TICK+10ms,pass=70"];

  it("is the same in slices of any length, step by step, and watched", () => {
    const expected = finished(busy({ faults }));
    const sliced = busy({ faults });
    while (sliced.run(sliced.now + 777_777) === "time");
    const stepped = busy({ faults });
    while (!stepped.step());
    const watched = busy({ faults });
    watched.events.on(Object.keys(watched.events.wants), () => {});
    expect([stateOf(sliced), stateOf(stepped), finished(watched)]).toEqual([expected, expected, expected]);
  });

  it("ends the same from a snapshot in mid-buffer, on this machine or through a file on another", () => {
    const machine = busy({ faults });
    machine.run(720 * MILLISECOND);
    const [snapshot, file] = [machine.snapshot(), encodeSnapshot(machine)];
    const expected = finished(machine);
    machine.restore(snapshot);
    const other = busy({ faults });
    resumeSnapshot(other, "saved", file);
    expect([finished(machine), finished(other)]).toEqual([expected, expected]);
  });

  it("counts a held-off interrupt once, when it is let through", () => {
    const machine = busy({ faults: ["held-interrupt@0.9s+300ms"] });
    const waits = [];
    machine.events.on(
      "grant",
      ({ vector, time, requestedAt }) => vector === 0o170 && waits.push(Math.round((time - requestedAt) / MILLISECOND)),
    );
    machine.run(3 * SECOND);
    expect(waits).toEqual([0, 200, 0, 0]);
  });
});

describe("a snapshot file", () => {
  const stored = Buffer.from(readFileSync(join(ROOT, "test/fixtures/snapshot-1.base64"), "ascii"), "base64");

  it("of version 1 opens, and runs on to the fourth swap", () => {
    const machine = busy();
    resumeSnapshot(machine, "saved", stored);
    expect([machine.now, machine.cpu.registers[1]]).toEqual([720 * MILLISECOND, 1]);
    expect([machine.run(3 * SECOND), machine.cpu.registers[1], Math.round(machine.now / MILLISECOND)]).toEqual([
      "halt",
      4,
      2000,
    ]);
  });

  it("names what differs in the machine", () => {
    expect(() => resumeSnapshot(busy({ set: { "dti.slots": 50 } }), "saved", stored)).toThrow(
      "saved: the snapshot has dti.slots = 125, and this machine has 50",
    );
  });

  it("gives a machine or a clear error, whatever the damage", () => {
    const machine = busy();
    fc.assert(
      fc.property(fc.nat(stored.length - 1), fc.nat(255), fc.boolean(), (offset, byte, cut) => {
        const damaged = cut ? stored.subarray(0, offset) : Uint8Array.from(stored).fill(byte, offset, offset + 1);
        try {
          resumeSnapshot(machine, "saved", damaged);
        } catch (error) {
          expect(error).toBeInstanceOf(UserError);
        }
      }),
      { seed: 4, numRuns: 60 },
    );
  });
});

describe("a dialogue", () => {
  const ECHO = `
NEXT:   MOV     #'>,R0
PUT:    MOVB    R0,@#177566
1$:     TSTB    @#177564
        BPL     1$
2$:     TSTB    @#177560
        BPL     2$
        MOVB    @#177562,R0
        CMPB    R0,#15
        BEQ     NEXT
        BISB    #200,R0
        BR      PUT`;

  it("answers each prompt, ignores parity, and ends at the last expectation", () => {
    const machine = loadSource(ECHO);
    new Dialogue(machine, [
      { expect: ">" },
      { send: unescapeText("AB\\r") },
      { expect: "AB>" },
      { send: "CD" },
      { expect: "C" },
    ]);
    expect([machine.run(SECOND), machine.printed.length]).toEqual(["dialogue", 5]);
  });

  it("knows what it still waits for", () => {
    const machine = loadSource(ECHO);
    const dialogue = new Dialogue(machine, [{ expect: ">" }, { expect: ">" }]);
    expect([machine.run(100 * MILLISECOND), dialogue.awaited]).toEqual(["time", ">"]);
  });
});
