import { describe, expect, it } from "vitest";
import { World } from "../../core/world.ts";
import { Bus } from "../../qbus/bus.ts";
import { NO_REPLY } from "../../qbus/io-page.ts";
import { register, Word } from "../../qbus/registers.ts";
import { runSource } from "../support/machine.ts";

const newBus = (memory = 0o200000) => new Bus(new World(0), memory);

describe("the I/O page", () => {
  const layout = register("R", 0, "A register", {
    LOW: [0o000377, "read-write", ""],
    FLAG: [0o000400, "clear-only", ""],
    HIGH: [0o007000, "read-write", ""],
    LOOSE: [0o170000, "floating", ""],
  });

  function withRegister() {
    const { ioPage } = newBus();
    const word = new Word();
    ioPage.map("board", 0o160000, [
      { layout, peek: () => word.value, write: (value, lanes) => word.accept(layout, value, lanes) },
    ]);
    return { ioPage, word };
  }

  it("writes one byte and leaves the other, flags and all", () => {
    const { ioPage, word } = withRegister();
    word.value = 0o1400;
    ioPage.writeByte(0o160000, 0o123);
    expect(ioPage.read(0o160000)).toBe(0o171523);
    ioPage.writeByte(0o160001, 0o4);
    expect(ioPage.read(0o160000)).toBe(0o172123);
  });

  it("does not answer where there is no board", () => {
    const { ioPage } = withRegister();
    expect([ioPage.read(0o160002), ioPage.writeWord(0o160002, 0)]).toEqual([NO_REPLY, false]);
  });

  it("refuses two boards at one address", () => {
    const { ioPage } = withRegister();
    expect(() => ioPage.map("other", 0o760000, [{ layout, peek: () => 0 }])).toThrow(
      "board and other both answer at 160000",
    );
  });

  it("makes the processor trap to 4 when nothing answers", () => {
    const machine = runSource(`
        MOV     #GONE,@#4
        TST     @#164000
        HALT
GONE:   MOV     #1,R0
        HALT`);
    expect(machine.cpu.registers[0]).toBe(1);
  });
});

describe("interrupts", () => {
  it("are granted by level, and then by slot", () => {
    const { interrupts } = newBus();
    const lines = [4, 5, 5, 6].map((level, slot) =>
      interrupts.line(`slot${slot}`, { level, vector: 0o300 + 4 * slot }),
    );
    for (const line of lines.toReversed()) line.request();
    expect(lines.map(() => interrupts.grant())).toEqual([0o314, 0o304, 0o310, 0o300]);
    expect(interrupts.highestLevel).toBe(0);
  });

  it("come once for each rise of done-and-enabled, and go if it falls first", () => {
    const { interrupts } = newBus();
    const line = interrupts.line("line", { level: 4, vector: 0o60 });
    const levels = [true, "grant", true, false, true, false].map((step) => {
      if (step === "grant") interrupts.grant();
      else line.follow(step);
      return interrupts.highestLevel;
    });
    expect(levels).toEqual([4, 0, 0, 0, 4, 0]);
  });
});

describe("DMA", () => {
  it("stops where memory ends", () => {
    const { dma, memory } = newBus();
    expect(dma.write("board", 0o177774, Uint8Array.of(1, 2, 3, 4, 5, 6))).toBe(4);
    expect([memory.readWord(0o177776), dma.readWord("board", 0o200000)]).toEqual([0x0403, NO_REPLY]);
  });

  it("ends at the I/O page in a machine of 4 MB", () => {
    expect(newBus(0o20000000).memory.size).toBe(0o17760000);
  });

  it("takes time from the processor: 7,500 words a second at 0.8 microseconds each", () => {
    const busy = (go) => `
        MOVB    #1,@#172412
        MOV     #${go},@#172414
        MOV     #20.,R1
1$:     SOB     R0,1$
        SOB     R1,1$
        HALT`;
    const [alone, shared] = [0, 1].map((go) => runSource(busy(go)).now);
    const lost = (shared - alone) / (shared - 0.5e9);
    // Part of each transfer overlaps the end of an instruction.
    expect(lost).toBeGreaterThan(0.001);
    expect(lost).toBeLessThanOrEqual(0.006);
  });
});
