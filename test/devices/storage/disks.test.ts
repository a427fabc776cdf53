import { describe, expect, it } from "vitest";
import { readBytes } from "../../../core/storage.ts";
import { MILLISECOND } from "../../../core/time.ts";
import { runSource } from "../../support/machine.ts";
import { words } from "../../support/probes.ts";
import { countingDisk, mediumOf } from "./support.ts";

describe("the RK05", () => {
  const [WRITE, READ] = [3, 5];

  /** Does one function. Gives the machine, with the controller's registers as they end. */
  function transfer(command, { address = 0o4000, count = 3, at = 0, disk = countingDisk(), set = {} } = {}) {
    const machine = runSource(
      `
        MOV     #${at}.,@#177412
        MOV     #${address}.,@#177410
        MOV     #-${count}.,@#177406
        MOV     #${command}.,@#177404
WAIT:   TSTB    @#177404
        BPL     WAIT
        HALT`,
      { set: { "rk.address": 0o177400, ...set }, media: { rk0: disk } },
    );
    const [errors, , wordCount, busAddress] = [2, 4, 6, 8].map((offset) => machine.bus.ioPage.peek(0o177400 + offset));
    return Object.assign(machine, { errors, wordCount, busAddress });
  }

  it("stops where memory ends, with its count and address just there", () => {
    const machine = transfer(READ, { address: 0o77770, count: 0o20, set: { memory: "32K" } });
    expect(words(machine, 0o77770, 4)).toEqual([1, 2, 3, 4]);
    expect(machine).toMatchObject({ errors: 0o2000, wordCount: 0o177764, busAddress: 0o100000 });
  });

  it.for([
    ["rk11", 0o204000],
    ["rkv11", 0o4000],
  ])("takes an 18-bit address on the %s to mean %i", ([controller, address]) => {
    expect(transfer(READ | 0o20, { set: { "rk.controller": controller } }).word(address)).toBe(1);
  });

  it("fills the rest of a sector with zeros, and leaves the next alone", () => {
    const disk = countingDisk();
    transfer(WRITE, { address: 0o1000, count: 1, disk });
    expect([...new Uint16Array(readBytes(disk, 0, 514).buffer)]).toEqual([0o12737, ...Array(255).fill(0), 257]);
  });

  it("reads zeros past the end of a short image, after a seek right across", () => {
    const machine = transfer(READ, { at: 202 << 5, address: 0o1000, count: 1 });
    expect([machine.errors, machine.word(0o1000)]).toEqual([0, 0]);
    expect(machine.now).toBeGreaterThan(85 * MILLISECOND);
    expect(machine.now).toBeLessThan(130 * MILLISECOND);
  });

  it.for([
    ["a protected drive", WRITE, { disk: countingDisk({ locked: true }) }, 0o20000],
    ["an empty drive", READ, { at: 1 << 13 }, 0o200],
    ["cylinder 203", READ, { at: 203 << 5 }, 0o100],
    ["sector 12", READ, { at: 12 }, 0o40],
    ["the end of the disk", READ, { at: (202 << 5) | 0o33, count: 257 }, 0o40000],
  ])("reports %s", ([, command, options, errors]) => {
    expect(transfer(command, options).errors).toBe(errors);
  });
});

describe("the RL02", () => {
  function read({ count = 3, at = 0, extension = 0, disk = countingDisk(), first = "" } = {}) {
    return runSource(
      `${first}
        MOV     #4000,@#174402
        MOV     #${at}.,@#174404
        MOV     #-${count}.,@#174406
        MOV     #${extension}.,@#174410
        MOVB    #14!<${extension & 3}*20>,@#174400
WAIT:   TSTB    @#174400
        BPL     WAIT
        MOV     @#174400,R0
        MOV     @#174402,R1
        HALT`,
      { set: { "rl.drive": "rl02" }, media: { rl0: disk } },
    );
  }

  it("reads three words, and no fourth", () => {
    const machine = read();
    expect(words(machine, 0o4000, 4)).toEqual([1, 2, 3, 0]);
    expect(machine.cpu.registers[1]).toBe(0o4006);
  });

  it("has 22-bit addresses", () => {
    expect(read({ extension: 0o25 }).word(0o25 * 0x10000 + 0o4000)).toBe(1);
  });

  it.for([
    ["another cylinder", { at: 1 << 7 }],
    ["the next track", { at: 39, count: 129 }],
  ])("finds no header on %s", ([, options]) => {
    expect(read(options).cpu.registers[0] & 0o176000).toBe(0o112000);
  });

  it("has the factory's table of bad sectors when it is blank", () => {
    const toLastTrack = "MOV #177600!25,@#174404\nMOV #6,@#174400\n1$: TSTB @#174400\nBPL 1$";
    const machine = read({ first: toLastTrack, at: 0o177700, count: 6, disk: mediumOf([]) });
    expect(words(machine, 0o4000, 6).slice(2)).toEqual([0, 0, 0o177777, 0o177777]);
  });
});

describe("the MSCP controller", () => {
  const [ONLINE, READ, WRITE] = [9, 33, 34];

  /** Sends each command in turn. R3 counts the turns of the wait for the last, and R5 those for step 1. */
  function send(commands, disk = countingDisk()) {
    const lines = commands.map(
      ({ opcode, unit = 0, bytes = 0, block = 0 }) => `
        MOV     #${unit}.,CMD+4
        MOV     #${opcode}.,CMD+10
        MOV     #${bytes}.,CMD+14
        MOV     #${block}.,CMD+34
        CALL    SEND`,
    );
    const machine = runSource(
      `
        CLR     @#172150
        MOV     #4000,R0
        MOV     #STEPS,R1
STEP:   INC     R5
        BIT     R0,@#172152
        BEQ     STEP
        MOV     (R1)+,@#172152
        ASL     R0
        BPL     STEP
        MOV     #4000,CMD+20${lines.join("")}
        HALT
SEND:   MOV     #RSP,RINGS
        MOV     #100000,RINGS+2
        MOV     #CMD,RINGS+4
        MOV     #100000,RINGS+6
        TST     @#172150
        CLR     R3
1$:     INC     R3
        TST     RINGS+2
        BMI     1$
        RETURN
STEPS:  .WORD   100000,RINGS,0,1
        .BLKW   2
RINGS:  .BLKW   4
        .WORD   60,0
RSP:    .BLKB   60
        .WORD   60,0
CMD:    .BLKB   60`,
      { set: { "du.drive": "rx50" }, media: { du0: disk } },
    );
    return Object.assign(machine, { status: machine.word("RSP", 0o12) });
  }

  it("never answers at once, even when no disk has to move", () => {
    const { cpu, status } = send([{ opcode: ONLINE }]);
    expect(status).toBe(0);
    expect(Math.min(cpu.registers[3], cpu.registers[5])).toBeGreaterThan(100);
  });

  it("gives its drive's size, and reads a block", () => {
    expect(send([{ opcode: ONLINE }]).word("RSP", 0o44)).toBe(800);
    const machine = send([{ opcode: ONLINE }, { opcode: READ, block: 2, bytes: 4 }]);
    expect(words(machine, 0o4000, 3)).toEqual([513, 514, 0]);
  });

  it.for([
    ["an unknown opcode as invalid", [{ opcode: 63 }], 1],
    ["a block past the end as invalid", [{ opcode: ONLINE }, { opcode: READ, block: 800, bytes: 2 }], 1],
    ["an empty drive as off line", [{ opcode: ONLINE, unit: 1 }], 3],
    ["a drive that is not on line as available", [{ opcode: READ, bytes: 2 }], 4],
    ["a protected drive", [{ opcode: ONLINE }, { opcode: WRITE, bytes: 2 }], 6],
  ])("reports %s", ([, commands, code]) => {
    expect(send(commands, countingDisk({ locked: true })).status & 0o37).toBe(code);
  });
});
