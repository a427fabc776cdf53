import { describe, expect, it } from "vitest";
import { readBytes } from "../../../core/storage.ts";
import { MILLISECOND } from "../../../core/time.ts";
import { runSource } from "../../support/machine.ts";
import { words } from "../../support/probes.ts";
import { bytesAt, MARK, mediumOf, tapeBytes } from "./support.ts";

const BUFFER = 0o10000;
const RECORDS = [[1, 2, 3], [4, 5, 6, 7], MARK, [8, 9], MARK, MARK];
const CUT_SHORT = tapeBytes(RECORDS).subarray(0, 18);

describe("the TS-11", () => {
  const read = (bytes) => [0o0001, BUFFER, 0, bytes];
  const write = (bytes, address = BUFFER) => [0o0005, address, 0, bytes];
  const readBackwards = (bytes) => [0o0401, BUFFER, 0, bytes];
  const backspace = [0o0410, 1, 0, 0];
  const skipMarks = (count) => [0o1010, count, 0, 0];
  const writeMark = [0o0011, 0, 0, 0];
  const [TAPE_MARK, SHORT, LONG, LOCKED, BOT, EOT] = [0o100000, 0o40000, 0o10000, 0o4000, 2, 1];

  /** Sends each packet in turn. Gives the machine, with the termination class and the message of the last. */
  function send(packets, tape = mediumOf(tapeBytes(RECORDS)), options = {}) {
    const lines = packets.map(([header, ...rest]) => `.WORD ${[0o140000 | header, ...rest].join(".,")}.`);
    const machine = runSource(
      `
        MOV     #FIRST,R0
NEXT:   MOV     R0,@#172520
WAIT:   TSTB    @#172522
        BPL     WAIT
        ADD     #10,R0
        CMP     R0,#CHARS
        BLO     NEXT
        HALT
        . = NEXT+74
FIRST:  .WORD   140004,CHARS,0,8.
${lines.join("\n")}
CHARS:  .WORD   REPLY,0,14.,0
REPLY:  .BLKW   7`,
      { media: { tape0: tape }, ...options },
    );
    const [, , residual, xst0, , , xst3] = words(machine, "REPLY", 7);
    return Object.assign(machine, { termination: (machine.bus.ioPage.peek(0o172522) >> 1) & 7, residual, xst0, xst3 });
  }

  it("is not at the load point after a backspace over the first record, but runs into it at the next", () => {
    const once = send([read(3), backspace]);
    expect([once.termination, once.xst0 & BOT, once.xst3 & 1]).toEqual([0, 0, 0]);
    const twice = send([read(3), backspace, backspace]);
    expect([twice.termination, twice.xst0 & BOT, twice.xst3 & 1]).toEqual([2, BOT, 1]);
  });

  it.for([
    ["a record of the right length", [read(3)], [1, 2, 3, 0], 0, 0],
    ["a short record", [read(5)], [1, 2, 3, 0], SHORT, 2],
    ["a long record", [read(2)], [1, 2, 0, 0], LONG, 0],
    ["a tape mark", [[0o0010, 2, 0, 0], read(4)], [0, 0, 0, 0], TAPE_MARK | SHORT, 4],
    ["the second file", [skipMarks(1), read(2)], [8, 9, 0, 0], 0, 0],
    ["backwards", [[0o0010, 2, 0, 0], readBackwards(4)], [4, 5, 6, 7], 0, 0],
  ])("reads %s", ([, packets, bytes, flags, residual]) => {
    const machine = send(packets);
    expect([bytesAt(machine, BUFFER, 4), machine.xst0 & 0o170000, machine.residual]).toEqual([bytes, flags, residual]);
  });

  it("reads a tape whose odd records are not padded", () => {
    const machine = send([read(3), read(4)], mediumOf(tapeBytes(RECORDS, { padded: false })));
    expect([machine.termination, bytesAt(machine, BUFFER, 4)]).toEqual([0, [4, 5, 6, 7]]);
  });

  it("gives an error, and no part of a record, where the file was cut", () => {
    const machine = send([[0o0010, 1, 0, 0], read(4)], mediumOf(CUT_SHORT));
    expect([machine.termination, bytesAt(machine, BUFFER, 4)]).toEqual([6, [0, 0, 0, 0]]);
  });

  it("writes in SIMH's format, and erases what followed", () => {
    const tape = mediumOf(tapeBytes(RECORDS));
    send([read(3), write(3), writeMark], tape);
    expect(readBytes(tape)).toEqual(tapeBytes([[1, 2, 3], [1, 2, 3], MARK]));
  });

  it("moves 45 inches a second", () => {
    const timeFor = (bytes) => send([write(bytes)]).now;
    expect((timeFor(7300) - timeFor(100)) / MILLISECOND).toBeCloseTo(100, 1);
  });

  it("refuses to write on a protected tape", () => {
    const machine = send([write(2)], mediumOf([], { locked: true }));
    expect([machine.termination, machine.xst0 & LOCKED]).toEqual([3, LOCKED]);
  });

  it("warns of the end of the tape", () => {
    const endsAfter = (bytes) => send([write(bytes)], mediumOf([]), { set: { "tape.length": "1ft" } }).xst0 & EOT;
    expect([endsAfter(11 * 1600), endsAfter(12 * 1600)]).toEqual([0, EOT]);
  });
});

describe("the TM11", () => {
  const [READ, WRITE, WRITE_MARK, SPACE, BACKSPACE, REWIND] = [3, 5, 7, 0o11, 0o13, 0o17];

  /** Does each [function, count] in turn. Gives the machine, with the errors and the count of the last. */
  function perform(functions, tape = mediumOf(tapeBytes(RECORDS))) {
    const lines = functions.map(([code, count = 0]) => `MOV #-${count}.,@#172524\nMOV #${code}.,R0\nCALL DO`);
    const machine = runSource(
      `${lines.join("\n")}
        HALT
DO:     MOV     #${BUFFER}.,@#172526
        MOV     R0,@#172522
1$:     BIT     #1,@#172520
        BEQ     1$
        RETURN`,
      { set: { "tape.controller": "tm11" }, media: { tape0: tape } },
    );
    return Object.assign(machine, { errors: machine.bus.ioPage.peek(0o172520) & 0o177600 });
  }

  it.for([
    ["a record", [[READ, 4]], [1, 2, 3, 0], 0],
    ["a long record", [[READ, 2]], [1, 2, 0, 0], 0o1000],
    [
      "a tape mark",
      [
        [SPACE, 2],
        [READ, 4],
      ],
      [0, 0, 0, 0],
      0o40000,
    ],
    [
      "on from the mark at which spacing stopped",
      [
        [SPACE, 9],
        [READ, 4],
      ],
      [8, 9, 0, 0],
      0,
    ],
    [
      "again after a backspace",
      [
        [SPACE, 2],
        [BACKSPACE, 1],
        [READ, 4],
      ],
      [4, 5, 6, 7],
      0,
    ],
    ["again after a rewind", [[SPACE, 2], [REWIND], [READ, 4]], [1, 2, 3, 0], 0],
  ])("reads %s", ([, functions, bytes, errors]) => {
    const machine = perform(functions);
    expect([bytesAt(machine, BUFFER, 4), machine.errors]).toEqual([bytes, errors]);
  });

  it("gives an error, and no part of a record, where the file was cut", () => {
    const machine = perform(
      [
        [SPACE, 1],
        [READ, 4],
      ],
      mediumOf(CUT_SHORT),
    );
    expect([bytesAt(machine, BUFFER, 4), machine.errors]).toEqual([[0, 0, 0, 0], 0o400]);
  });

  it("writes in SIMH's format", () => {
    const tape = mediumOf(tapeBytes(RECORDS));
    perform([[READ, 3], [WRITE, 3], [WRITE_MARK]], tape);
    expect(readBytes(tape)).toEqual(tapeBytes([[1, 2, 3], [1, 2, 3], MARK]));
  });
});
