import { describe, expect, it } from "vitest";
import { UserError } from "../../core/errors.ts";
import { Random } from "../../core/random.ts";
import { World } from "../../core/world.ts";
import { encodePacket } from "../../formats/ectn/packets.ts";
import { encodeSample } from "../../formats/ectn/words.ts";
import { decodeBlock, encodeBlock } from "../../norac/block.ts";
import { Field } from "../../telemetry/ectn/field.ts";
import { routesTo } from "../../telemetry/ectn/network.ts";
import { MUTANTS, mutate } from "../support/mutate.ts";
import { rampReplay } from "../support/ramps.ts";
import { bench, counting, NOON, NOON_SECOND, refTekPacket } from "./support.ts";

const REPLAY = '[port.A]\ndigitizer = "replay"\nreplay = "x"';
const concat = (parts) => new Uint8Array(Buffer.concat(parts));
const plain = ({ start, sampleRate, samples }) => ({ start, sampleRate, samples: [...samples] });

function played(toml, options) {
  const rig = bench(toml, options);
  rig.runTo(2 * 86_400);
  expect(rig.controller.isDone).toBe(true);
  return rig;
}

describe("a replay", () => {
  const traces = [
    {
      id: "NO.A..SHZ",
      start: NOON + 123_456,
      sampleRate: 40,
      samples: Int32Array.from(counting(-900, 1800), (value) => value * 2e6),
    },
    { id: "NO.A..SHZ", start: NOON + 100_500_001, sampleRate: 40, samples: Int32Array.from(counting(0, 7)) },
    {
      id: "NO.A..SHN",
      start: NOON + 999_999,
      sampleRate: 19.99,
      samples: Float32Array.from(counting(0, 999), Math.sin),
    },
    { id: "NO.A..VHZ", start: NOON + 5e6, sampleRate: 0.1, samples: Float64Array.from(counting(0, 9), Math.sqrt) },
  ];

  it("comes out of the stored blocks exactly, whatever its rates, times and numbers", () => {
    const rig = played(REPLAY, { traces });
    rig.blocks = rig.blocks.map((block) => decodeBlock(encodeBlock(block, true)));
    expect(["SHZ", "SHN", "VHZ"].flatMap((channel) => rig.runs(`NO.A..${channel}`))).toEqual(traces.map(plain));
    expect(rig.warnings).toEqual([]);
  });

  it("goes on from the newest second that is stored", () => {
    const rig = played(REPLAY, { traces: traces.slice(0, 1), stored: NOON_SECOND + 9 });
    expect(rig.runs("NO.A..SHZ")[0].samples).toEqual([...traces[0].samples.slice(396)]);
    expect(rig.counts("A")).toMatchObject({ late: 0, repeated: 0 });
  });

  it("gets ids that are fit for paths and headers, and stay apart", () => {
    const ids = ["../../etc", '<a b="c">.x', ".CALZ..", "NO.LONGNAME1..SHZ", "NO.LONGNAME2..SHZ"];
    const rig = played(REPLAY, { traces: ids.map((id) => ({ ...traces[1], id })) });
    const fitted = ["XX.STA._.__e", "_a.x..XXX", "XX.CALZ..XXZ", "NO.LONGN..SHZ", "NO.LONG2..SHZ"];
    expect(rig.blocks[0].pieces.map(({ id }) => id)).toEqual(fitted);
    expect(rig.notes.length).toBe(5);
  });

  it.each(["reftek", "ectn"])("passes unchanged through an imitation %s digitizer and its line", (digitizer) => {
    const sent = [..."ZNE"].map((name, index) => ({
      id: `NO.A..SH${name}`,
      start: NOON,
      sampleRate: 60,
      samples: Int32Array.from(counting(index - 500, 1000)),
    }));
    const rig = played(`[port.A]\ndigitizer = "${digitizer}"\nreplay = "x"\ndelay = "300ms"`, { traces: sent });
    expect(sent.flatMap(({ id }) => rig.runs(id))).toEqual(sent.map(plain));
  });
});

describe("an emulated system", () => {
  it("gives the samples that its guest recorded", () => {
    const { traces } = rampReplay(2);
    const rig = played('[port.A]\ndigitizer = "system"\nreplay = "x"', { traces });
    expect(traces.flatMap(({ id }) => rig.runs(id))).toEqual(traces.map(plain));
  });

  it("is refused if it records nothing", () => {
    expect(() => bench('[port.A]\ndigitizer = "system"\nboot = "bare"')).toThrow("norac.toml:1: port A: ");
  });
});

describe("a REF TEK file", () => {
  const FILE = '[port.A]\ndigitizer = "reftek"\nfile = "a.rt"\nrate = 30';
  /** At 30 samples a second, a packet's time is rounded. */
  const packet = (first, length, channel = 0) =>
    refTekPacket(NOON + (first * 1e6) / 30, counting(first, length), channel);
  const packets = counting(0, 9).map((number) => packet(100 * number, 100));

  it("is put in order, though a slow channel's packet comes long after its time", () => {
    const rig = played(FILE, { files: { "a.rt": concat([...packets, packet(0, 900, 1)]) } });
    for (const id of ["XX.7A01.01.C01", "XX.7A01.01.C02"]) {
      expect(rig.runs(id)).toEqual([{ start: NOON, sampleRate: 30, samples: counting(0, 900) }]);
    }
  });

  it("loses only the packets that are damaged or cut off", () => {
    const bytes = concat([Buffer.from("junk"), ...packets.with(3, packets[3].with(90, 0x55))]).slice(0, -10);
    const rig = played(FILE, { files: { "a.rt": bytes } });
    expect(rig.runs("XX.7A01.01.C01").map(({ samples }) => samples)).toEqual([counting(0, 300), counting(400, 400)]);
    expect(rig.counts("A")).toMatchObject({ missing: 100, damaged: 4 + 1024 + 1014 });
  });

  it("is not thrown off by a packet that is dated years away", () => {
    const strays = [refTekPacket(NOON - 1e14, [1]), refTekPacket(NOON + 1e14, [2])];
    const rig = played(FILE, { files: { "a.rt": concat([...strays, ...packets]) } });
    expect(rig.runs("XX.7A01.01.C01")[0].samples).toEqual(counting(0, 900));
    expect(rig.warnings).toEqual([expect.stringContaining("set clock.start to play it from there")]);
  });

  it("is refused with the cure if nothing gives its rate", () => {
    expect(() => bench(FILE.replace("rate = 30", ""), { files: { "a.rt": packets[0] } })).toThrow(
      "set the port's rate",
    );
  });
});

describe("an ECTN stream", () => {
  const stream = concat(
    counting(0, 600).map((tick) =>
      encodePacket({ auxiliary: false, words: [tick, -tick - 1].map((count) => encodeSample(count, "mark2")) }),
    ),
  );
  const FILE =
    'clock.start = 1992-03-31T12:00:00Z\n[port.A]\ndigitizer = "ectn"\nfile = "a"\nchannels = ["CN.A..SHZ", "CN.B..SHZ"]';

  it("in a file starts with the clock, and keeps its times past a lost byte", () => {
    const rig = played(FILE, { files: { a: concat([stream.slice(0, 1022), stream.slice(1023)]) } });
    expect(rig.runs("CN.A..SHZ")).toEqual([
      { start: NOON, sampleRate: 60, samples: counting(0, 255) },
      { start: NOON + Math.round(256e6 / 60), sampleRate: 60, samples: counting(256, 344) },
    ]);
    expect(rig.counts("A")).toMatchObject({ damaged: 3, missing: 2 });
  });

  it("from a concentrator is timed by the line's delay and the chronometry", () => {
    const sender = { rate: 60, baud: 1200, latency: 20e6, noise: 0 };
    const station = (name, drift) => ({
      ...sender,
      kind: "outstation",
      name,
      drift,
      model: "mark2",
      components: [name],
      id: 1,
      supply: 12,
    });
    const node = {
      ...sender,
      kind: "concentrator",
      name: "C",
      baud: 4800,
      drift: 90,
      inputs: [station("A", -150), station("B", 40)],
    };
    // The ground's motion is the time, in tenths of a sample, and starts again every three seconds.
    const sawtooth = {
      read: (first, into) => into.set(counting(first, into.length).map((sample) => 10 * (sample % 180))),
    };
    const world = new World(NOON);
    const field = new Field(
      world,
      new Map([
        ["A", sawtooth],
        ["B", sawtooth],
      ]),
    );
    const line = world.wiring.serialLine("line");
    const delay = Math.round(routesTo(node)[0].fixedDelay);
    const rig = bench(
      `[port.A]\ndigitizer = "ectn"\nlisten = 0\nchannels = ["CN.A..SHZ", "CN.B..SHZ"]\nauxiliary = "extra"\ndelay = "${delay}ns"`,
    );
    line.receiver = { receive: (byte) => rig.arrive([[world.scheduler.now / 1e9, "port A", Uint8Array.of(byte)]]) };
    field.connect(node, line);
    for (const part of field.parts) part.start();
    world.scheduler.rest(90e9);

    const pieces = rig.blocks.slice(3).flatMap((block) => block.pieces);
    const errors = pieces.flatMap(({ start, samples }) =>
      [...samples].flatMap((value, index) => {
        const slot = (Math.round(((start - NOON) * 60) / 1e6) + index) % 180;
        return slot > 2 && slot < 177 ? Math.abs(value / 10 - slot) : [];
      }),
    );
    expect(errors.length).toBeGreaterThan(9500);
    expect(Math.max(...errors)).toBeLessThan(1);
  });

  it.each([
    ["ECTN", stream.slice(0, 400), FILE],
    [
      "REF TEK",
      concat(counting(0, 3).map((second) => refTekPacket(NOON + 1e6 * second, counting(0, 30)))),
      '[port.A]\ndigitizer = "reftek"\nfile = "a"\nrate = 30',
    ],
  ])("or any damaged %s file gives sound blocks or a clear error", (_, bytes, toml) => {
    const random = new Random(bytes.length);
    let blocks = 0;
    for (let mutant = 0; mutant < MUTANTS; mutant++) {
      try {
        const rig = bench(toml, { files: { a: mutate(bytes, random) } });
        rig.runTo(30);
        expect(rig.warnings.filter((text) => !/made no sense|came twice|over a day later/.test(text))).toEqual([]);
        blocks += rig.blocks.map((block) => decodeBlock(encodeBlock(block, true))).length;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
    expect(blocks).toBeGreaterThan(MUTANTS);
  });
});
