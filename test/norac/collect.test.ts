import { describe, expect, it } from "vitest";
import { Random } from "../../core/random.ts";
import { encodePacket } from "../../formats/ectn/packets.ts";
import { encodeSample } from "../../formats/ectn/words.ts";
import { bench, counting, NOON, NOON_SECOND, refTekPacket } from "./support.ts";

const port = (name, extra = "") => `
[port.${name}]
digitizer = "reftek"
listen = 0
channels = ["NO.${name}..SHZ"]
${extra}
`;

describe("alignment", () => {
  it("puts 32 digitizers with different delays, rates and drift within a sample of true time", () => {
    const random = new Random(10);
    const seconds = 400;
    const digitizers = counting(0, 32).map((number) => ({
      name: `D${number}`,
      rate: [40, 100, 125, 200][number % 4],
      delay: (5 + random.below(1500)) / 1000,
      drift: (number - 15.5) * 12e-6,
      phase: random.uniform(),
      // Its own clock is days out.
      epoch: NOON + 1e6 * random.below(1e6),
    }));
    const rig = bench(
      digitizers
        .map(({ name, rate, delay }) =>
          port(name, `stamp = "arrival"\nrate = ${rate}\ndelay = "${Math.round(1000 * delay)}ms"`),
        )
        .join(""),
    );
    // Each sample's value is the true time at which it was taken, in tens of microseconds.
    rig.arrive(
      digitizers.flatMap(({ name, rate, delay, drift, phase, epoch }) =>
        counting(0, seconds).map((second) => {
          const times = counting(second * rate, rate).map((tick) => phase + tick / rate / (1 + drift));
          const jitter = second > 0 && random.below(3) === 0 ? 0.3 * random.uniform() : 0;
          const packet = refTekPacket(
            epoch + 1e6 * second,
            times.map((time) => Math.round(1e5 * time)),
          );
          return [times.at(-1) + delay + jitter, `port ${name}`, packet];
        }),
      ),
    );
    rig.controller.finish();

    for (const { name, rate, drift } of digitizers) {
      const [run, ...others] = rig.runs(`NO.${name}..SHZ`);
      const first = ((run.start - NOON) * rate) / 1e6;
      const errors = run.samples.map((value, index) => Math.abs((value / 1e5) * rate - first - index));
      expect(others, name).toEqual([]);
      expect(Number.isInteger(first)).toBe(true);
      expect(
        errors.reduce((a, b) => Math.max(a, b)),
        name,
      ).toBeLessThan(1);
      expect(Math.abs(rig.counts(name).slipped - Math.abs(drift) * rate * seconds), name).toBeLessThan(1.5);
      expect(rig.counts(name)).toMatchObject({ missing: 0, late: 0, repeated: 0 });
    }
    for (const { second, pieces } of rig.blocks.slice(1, seconds - 1)) {
      const shapes = pieces.map(({ start, sampleRate, samples }) => [start, samples.length / sampleRate]);
      expect(shapes).toEqual(new Array(32).fill([1e6 * second, 1]));
    }
  });

  it("tells a slow line from lost samples, when a stream has no times", () => {
    const rig = bench('[port.GAC]\ndigitizer = "ectn"\nlisten = 0\nchannels = "CN.GAC..SHZ"\ndelay = "40ms"');
    const isLost = (tick) => tick === 300 || (tick >= 600 && tick < 690);
    const isHeldUp = (tick) => tick >= 900 && tick < 1200;
    rig.arrive(
      counting(0, 1500)
        .filter((tick) => !isLost(tick))
        .map((tick) => {
          const packet = encodePacket({ auxiliary: false, words: [encodeSample(tick, "mark2")] });
          return [(isHeldUp(tick) ? 1200 : tick) / 60 + 0.04, "port GAC", packet];
        }),
    );
    rig.controller.finish();
    expect(
      rig.runs("CN.GAC..SHZ").map(({ start, samples }) => [Math.round(((start - NOON) * 60) / 1e6), samples]),
    ).toEqual([
      [0, counting(0, 300)],
      [301, counting(301, 299)],
      [690, counting(690, 810)],
    ]);
    expect(rig.counts("GAC")).toMatchObject({ missing: 91, slipped: 0, repeated: 0 });
  });

  it.each([3600, -3600, -7])("finds a digitizer again after its own clock has been set by %i s", (step) => {
    const rig = bench(port("A", 'stamp = "arrival"\nrate = 10'));
    const packet = (second) =>
      refTekPacket(NOON + 1e6 * (second + (second >= 20 ? step : 0)), counting(10 * second, 10));
    rig.arrive(counting(0, 120).map((second) => [second + 0.9, "port A", packet(second)]));
    rig.controller.finish();
    expect(rig.runs("NO.A..SHZ")).toEqual([{ start: NOON, sampleRate: 10, samples: counting(0, 1200) }]);
  });

  it.each([19, 5])("does not take packet %i, sent again just as the next is due, for a clock set back", (again) => {
    const rig = bench(port("A", 'stamp = "arrival"\nrate = 10'));
    const packet = (second) => refTekPacket(NOON + 1e6 * second, counting(10 * second, 10));
    const steady = counting(0, 40).map((second) => [second + 0.9, "port A", packet(second)]);
    rig.arrive([...steady, [20.89, "port A", packet(again)]]);
    rig.controller.finish();
    expect(rig.runs("NO.A..SHZ")).toEqual([{ start: NOON, sampleRate: 10, samples: counting(0, 400) }]);
  });
});

describe("data that is out of turn", () => {
  const second = (number, at = number + 1, name = "A") => [
    at,
    `port ${name}`,
    refTekPacket(NOON + 1e6 * number, counting(10 * number, 10)),
  ];
  const flagged = (rig) =>
    rig.blocks.flatMap((block) =>
      block.troubles.map(({ port, kinds }) => `${block.second - NOON_SECOND} ${port} ${kinds}`),
    );
  const steady = counting(0, 12).map((number) => second(number, number + 1, "B"));
  const twoPorts = () => bench(`wait = "3s"${port("A", "rate = 10")}${port("B", "rate = 10")}`);

  it("is waited for, and a second closes as soon as every port has passed it", () => {
    const rig = twoPorts();
    rig.arrive([...steady.slice(0, 3), second(0), second(1, 3.9)]);
    expect(rig.blocks.length).toBe(1);
    rig.runTo(4);
    expect(rig.blocks.map(({ pieces }) => pieces.length)).toEqual([2, 2]);
    expect(flagged(rig)).toEqual([]);
  });

  it("is counted and flagged when it is missing, late, repeated or early", () => {
    const rig = twoPorts();
    const usual = [0, 1, 2, 5, 6, 7, 8, 9, 10, 11].map((number) => second(number));
    rig.arrive([...steady, ...usual, second(3, 8.5), second(9, 10), second(6, 11.5), second(4000, 2.5)]);
    rig.runTo(13);
    expect(rig.counts("A")).toMatchObject({ samples: 100, missing: 20, late: 10, repeated: 20, early: 10 });
    expect(flagged(rig)).toEqual([
      "2 A early",
      "3 A missing",
      "4 A missing",
      "8 A late",
      "9 A repeated",
      "11 A repeated",
    ]);
    expect(rig.runs("NO.A..SHZ").map(({ samples }) => samples)).toEqual([counting(0, 30), counting(50, 70)]);
    expect(rig.warnings.length).toBe(3);
  });

  it("is kept once where packets overlap, in whatever order they come", () => {
    const rig = twoPorts();
    const part = (from, length) => [1, "port A", refTekPacket(NOON + 1e5 * from, counting(from, length))];
    rig.arrive([part(6, 2), part(2, 2), part(0, 15)]);
    rig.runTo(2);
    rig.controller.finish();
    expect(rig.runs("NO.A..SHZ")).toEqual([{ start: NOON, sampleRate: 10, samples: counting(0, 15) }]);
    expect(rig.counts("A").repeated).toBe(4);
  });

  it("goes on being counted as missing while every port is silent", () => {
    const rig = twoPorts();
    rig.arrive([second(0)]);
    rig.runTo(24);
    expect(rig.counts("A").missing).toBe(200);
    expect(rig.blocks.length).toBe(1);
  });
});

describe("the watchdog", () => {
  const array = ["A", "B"]
    .map((name, station) => `[port.${name}]\ndigitizer = "reftek"\nsynthetic = ${station}\nstall = "10s"\n`)
    .join("");

  it("restarts a stalled port, and the others never notice", () => {
    const [troubled, calm] = [bench(array), bench(array)];
    troubled.runTo(5);
    troubled.controller.portNamed("A").command("stop");
    troubled.runTo(15);
    expect(troubled.controller.portNamed("A").state).toBe("stalled");
    for (const rig of [troubled, calm]) rig.runTo(40);

    expect(troubled.counts("A")).toMatchObject({ restarts: 1, missing: 3000 });
    expect(troubled.controller.portNamed("A").state).toBe("running");
    expect(troubled.counts("B")).toEqual(calm.counts("B"));
    expect(troubled.runs("XX.SYN01..EHZ")).toEqual(calm.runs("XX.SYN01..EHZ"));
    expect(troubled.runs("XX.SYN00..EHZ")[1].samples).toEqual(calm.runs("XX.SYN00..EHZ")[0].samples.slice(1500));
    expect(troubled.warnings).toEqual(["port A: no data for 10 s; restarting it"]);
  });

  it("keeps a driver's own fault to its port", () => {
    const broken = { id: "XX.BAD..SHZ", start: NOON, sampleRate: 10, samples: new Int32Array(1000) };
    const rig = bench(`${array}[port.C]\ndigitizer = "replay"\nreplay = "x"\nstall = "5s"`, { traces: [broken] });
    broken.samples.subarray = () => {
      throw new Error("the file has gone");
    };
    rig.runTo(30);
    expect(rig.warnings[0]).toBe("port C: the file has gone");
    expect(rig.counts("C").restarts).toBeGreaterThan(3);
    expect(rig.counts("B")).toMatchObject({ samples: 9000, missing: 0 });
  });
});
