import { describe, expect, it } from "vitest";
import { Random } from "../../core/random.ts";
import { toLatin1 } from "../../core/text.ts";
import { readBcdWords, timeStringReader } from "../../norac/clock/time-codes.ts";
import { Timekeeper } from "../../norac/clock/timekeeper.ts";
import { formatSecond } from "../../norac/pieces.ts";
import { MUTANTS, mutate } from "../support/mutate.ts";
import { bench, counting, NOON, NOON_SECOND, refTekPacket } from "./support.ts";

const micros = (text) => Date.parse(text) * 1000;
const SYNTHETIC = '[port.A]\ndigitizer = "reftek"\nsynthetic = 0\nstamp = "arrival"\n';

describe.each(["ascii", "bcd", "bus"])("the %s clock", (kind) => {
  it.each(["1991", "1992"])("goes over the end of %s without a step", (year) => {
    const rig = bench(`clock = { kind = "${kind}", start = ${year}-12-31T23:59:50Z }\n${SYNTHETIC}`);
    rig.runTo(25);
    expect(formatSecond(rig.blocks[10].second)).toBe(`${Number(year) + 1}-01-01T00:00:00Z`);
    expect(rig.runs("XX.SYN00..EHZ").map(({ start }) => start)).toEqual([micros(`${year}-12-31T23:59:50Z`)]);
    expect(rig.controller.keeper.counts).toMatchObject({ rejected: 0, steps: 0, losses: 0 });
    expect(rig.controller.keeper.counts.readings).toBeGreaterThan(20);
  });

  it("is missed after three seconds, and the blocks are flagged until it is back", () => {
    const rig = bench(`clock.kind = "${kind}"\n${SYNTHETIC}`);
    rig.runTo(10.25);
    rig.controller.clock.command("STOP");
    rig.runTo(19.5);
    rig.controller.clock.command("START");
    rig.runTo(30);
    const flagged = rig.blocks.flatMap(({ clockLost }, index) => (clockLost ? index : []));
    expect(flagged.slice(0, 7)).toEqual(counting(13, 7));
    expect(flagged.length).toBeLessThanOrEqual(8);
    expect(rig.controller.keeper.counts.losses).toBe(1);
    expect(rig.runs("XX.SYN00..EHZ").length).toBe(1);
  });
});

describe("a time string on a cable", () => {
  const string = (second, quality = " ") =>
    toLatin1(`\x01091:${new Date(1000 * second).toISOString().slice(11, 19)}${quality}\r\n`);

  it("sets the time of samples that are stamped on arrival, when the host's clock is wrong", () => {
    const toml =
      'clock = { kind = "ascii", listen = 0 }\n' +
      '[port.A]\ndigitizer = "reftek"\nlisten = 0\nstamp = "arrival"\nrate = 10\nchannels = "NO.A..SHZ"';
    const rig = bench(toml, { present: NOON - 4321e6 });
    rig.arrive(
      counting(0, 10).flatMap((second) => [
        [second + 0.001042, "the clock", string(NOON_SECOND + second)],
        [second + 0.9, "port A", refTekPacket(1e6 * second, counting(10 * second, 10))],
      ]),
    );
    rig.controller.finish();
    expect(rig.runs("NO.A..SHZ")).toEqual([{ start: NOON, sampleRate: 10, samples: counting(0, 100) }]);
  });

  function listen(strings) {
    const keeper = new Timekeeper(NOON, () => {});
    const read = timeStringReader(keeper);
    for (const [second, bytes] of strings.entries()) for (const byte of bytes) read(byte, NOON + 1e6 * second + 1042);
    return { correction: keeper.correction, ...keeper.counts };
  }

  it("is not believed when one reading is wild, or the receiver doubts it", () => {
    const strings = [
      string(NOON_SECOND),
      string(NOON_SECOND + 601),
      string(NOON_SECOND + 2, "?"),
      string(NOON_SECOND + 3, "."),
    ];
    expect(listen(strings)).toMatchObject({ correction: 0, readings: 2, rejected: 2, steps: 0 });
  });

  it("steps the time once three readings agree, as after a leap second", () => {
    const leap = toLatin1("\x01091:12:00:60 \r\n");
    const strings = [string(NOON_SECOND), leap, ...[1, 2, 3].map((second) => string(NOON_SECOND + second))];
    expect(listen(strings.slice(0, 4))).toMatchObject({ correction: 0, steps: 0 });
    expect(listen(strings)).toMatchObject({ correction: -1e6, steps: 1 });
  });

  it("keeps the time through damage", () => {
    const random = new Random(3);
    const strings = counting(0, 4 * MUTANTS).map((second) => string(NOON_SECOND + second));
    const heard = listen(strings.map((bytes, second) => (second % 2 ? mutate(bytes, random) : bytes)));
    expect(heard).toMatchObject({ correction: 0, steps: 0 });
    expect(heard.rejected).toBeGreaterThan(0);
  });
});

describe("a BCD word", () => {
  it.each([
    ["1992-01-01T00:00:01Z", [0x3652, 0x3595, 0x9750, 0], "1991-12-31T23:59:59.750Z"],
    ["1992-12-31T23:59:58Z", [0x0010, 0x0000, 0x1002, 0], "1993-01-01T00:00:01.002Z"],
    ["1993-01-01T00:00:01Z", [0x3662, 0x3595, 0x9000, 0], "1992-12-31T23:59:59Z"],
  ])("near %s takes the nearest year", (near, words, expected) => {
    const keeper = new Timekeeper(micros(near), () => {});
    readBcdWords(keeper, words, micros(near));
    expect(micros(near) + keeper.correction).toBe(micros(expected));
  });

  it.each([[[0x0a10, 0, 0, 0]], [[0x3670, 0, 0, 0]], [[0x0012, 0x4000, 0, 0]], [[0x0010, 0, 0, 0o170000]]])(
    "%j is rejected",
    (words) => {
      const keeper = new Timekeeper(NOON, () => {});
      readBcdWords(keeper, words, NOON);
      expect(keeper.counts).toMatchObject({ readings: 0, rejected: 1 });
    },
  );
});
