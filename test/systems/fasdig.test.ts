import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { HOST_FILES } from "../../cli/host-files.ts";
import { Medium } from "../../core/media.ts";
import { MemoryStore, readBytes } from "../../core/storage.ts";
import { MICROSECOND, MILLISECOND, SECOND } from "../../core/time.ts";
import { Adc } from "../../devices/analog/adc.ts";
import { readTape } from "../../formats/media/tape-image.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import { wordsOf } from "../../formats/words.ts";
import { pdp11 } from "../support/command.ts";
import { SLOW } from "../support/guests.ts";
import { ROOT, scratchFolder, sharedFile } from "../support/places.ts";
import { commandFile, digitize, NOON, tracesOf } from "./fasdig-support.ts";
import { runSystem } from "./rt11-support.ts";

/** One channel at 100 ticks costs the host little. A record is then 1,000 intervals, or 10 s of wall clock. */
const LIGHT = "1,100,2,1";
const ONE_SECOND = ["131,12,0,1,1"];
const layout = (tape) => [...readTape(tape)].map((item) => item.bytes?.length ?? item.kind);
const secondsOf = ({ start }) => Math.round((Date.parse(start) * 1000 - NOON) / 1e6);

describe("the paper's figures", () => {
  it("13 channels at 10 ticks give 143 intervals and 4,026 bytes a record", () => {
    const run = digitize(commandFile("13,10,2,1", ONE_SECOND));
    expect(run.files[0].header.intervals).toBe(143);
    expect(layout(run.tape).slice(1)).toEqual([...Array(7).fill(4026), "mark", "mark"]);
  });

  it.each([
    ["4,10,2,1", 400, "about 4,000 bytes"],
    ["4,2,2,1", 501, "more than 100 ms"],
  ])("%s gives %i intervals, for %s", (rates, intervals) => {
    expect(digitize(commandFile(rates, ONE_SECOND), { limit: 2 * SECOND }).files[0].header.intervals).toBe(intervals);
  });

  it("4,000 bytes take 44.9 ms to write", () => {
    const source = `
START:  MOV     #-4000.,@#172524
        MOVB    #5,@#172522
10$:    TSTB    @#172522
        BPL     10$
        HALT
        .END    START`;
    const options = { programs: ["write.mac"], set: { "tape.controller": "tm11", "cpu.model": "kdf11" } };
    expect((runSystem("bare", { "write.mac": source }, options).machine.now / MILLISECOND).toFixed(1)).toBe("44.9");
  });

  it("16:58:21 reads as 126041, to the reader and to the program", () => {
    const run = digitize(commandFile(LIGHT, ["131,16,58,21,1"]), { set: { "clock.start": "1988-05-10T16:58:20Z" } });
    const [, { bytes }] = readTape(run.tape);
    expect([wordsOf(bytes)[11], ...run.words("PBCD", 2)]).toEqual([0o126041, 0o126041, 0o177777]);
  });

  it("on the 11/23 at 10 ticks, .WRITE is too slow and the controller is not", () => {
    const [request, direct] = ["request", "direct"].map((write) =>
      digitize(commandFile("13,10,2,1", ONE_SECOND), { set: { "fasdig.write": write } }),
    );
    expect(request.printed).toContain("\nCODE IS TOO SLOW\n");
    expect([request.failure, direct.failure]).toEqual([
      expect.stringMatching(/too slow for an interval of 1 ms/),
      undefined,
    ]);
    expect(layout(request.tape).slice(1)).toEqual([4026, "mark", "mark"]);
  });
});

/** Notes the tape time of every conversion, by channel, in microseconds after the reader showed the word. */
function watchConversions(word, places) {
  return ({ machine }) => {
    const [adc] = machine.boardsOf(Adc);
    const { input } = adc;
    let edge = 0;
    machine.world.wiring.wire("reader.time").listen((shown) => {
      if (shown === word) edge = machine.now;
    });
    adc.input = (channel, time) => {
      places[channel] ??= [];
      places[channel].push((2 * (time - edge)) / MICROSECOND);
      return input(channel, time);
    };
  };
}

/** The band-limited curve through a trace's samples, by another window than the deck's. */
function curveOf({ start, sampleRate, samples }) {
  const reach = 24;
  return (origin, elapsed) => {
    const position = ((origin - start + elapsed) * sampleRate) / 1e6;
    let [sum, weights] = [0, 0];
    for (let index = Math.ceil(position - reach); index < position + reach; index++) {
      const angle = Math.PI * (index - position);
      const weight = (Math.sin(angle) / angle || 1) * Math.cos(angle / (2 * reach)) ** 4;
      sum += weight * samples[index];
      weights += weight;
    }
    return sum / weights;
  };
}

describe("a digitized event", () => {
  const sine = (id, hertz, start = NOON) => ({
    id,
    start,
    sampleRate: 200,
    samples: Int32Array.from({ length: 1600 }, (_, n) =>
      Math.round(5e5 + 8000 * Math.sin((2 * Math.PI * hertz * n) / 200)),
    ),
  });

  it("of a real earthquake is within a step of the record, at each channel's place in the scan", SLOW, (test) => {
    const { traces } = readWaveforms(HOST_FILES, [sharedFile(test, "waveforms/quakes/az-2019-07-04")]);
    const pick = Date.UTC(2019, 6, 4, 17, 34, 55) * 1000;
    const places = [];
    const run = digitize(commandFile("9,10,2,1", ["185,17,34,55,10"]), {
      set: { "clock.start": "2019-07-04T17:33:20Z" },
      replay: { traces },
      prepare: watchConversions(0b11_0110100_1010101, places),
    });
    const exported = tracesOf(run);
    expect(exported.map(({ id }) => id).sort()).toEqual(traces.map(({ id }) => id).sort());
    for (const [channel, { id, start, sampleRate, samples }] of exported.entries()) {
      expect([start, sampleRate, samples.length]).toEqual([pick, 500, 10_000]);
      const step = run.files[0].header.sheet.tracks[channel].scale;
      const curve = curveOf(traces.find((trace) => trace.id === id));
      const lags = places[channel].map((place, n) => place - 2000 * n).sort((a, b) => a - b);
      expect([lags[0] > 2 * 25 * channel, lags.at(-1) < 2000]).toEqual([true, true]);
      const errorsAt = (place) => samples.map((sample, n) => Math.abs(sample - curve(pick, place(n))) / step);
      expect(Math.max(...errorsAt((n) => places[channel][n]))).toBeLessThan(0.6);
      // A scan's pace varies by some microseconds, as the tape's DMA takes the bus. One lag must serve nearly always.
      const errors = errorsAt((n) => 2000 * n + lags[lags.length >> 1]);
      expect(errors.filter((error) => error >= 1).length).toBeLessThan(10);
      expect(Math.max(...samples) - Math.min(...samples)).toBeGreaterThan(500 * step);
    }
  });

  it.each(["+-10V", "+-5V", "0-10V", "0-5V"])("comes back in its own units through the %s range", (range) => {
    const places = [];
    const run = digitize(commandFile("2,10,2,1", ["131,12,0,2,1"]), {
      set: { "adc.range": range },
      replay: { traces: [sine("XX.A..HHZ", 3), sine("XX.A..HHN", 7)] },
      prepare: watchConversions(0b10_0000000_0000010, places),
    });
    for (const [channel, { start, samples }] of tracesOf(run).entries()) {
      const truth = (n) => 5e5 + 8000 * Math.sin(2 * Math.PI * [3, 7][channel] * (2 + places[channel][n] / 1e6));
      expect([start, samples.length]).toEqual([NOON + 2e6, 1334]);
      expect(Math.max(...samples.map((sample, n) => Math.abs(sample - truth(n))))).toBeLessThan(4);
    }
    expect(places[0][0]).toBeLessThan(100);
  });

  it("has a gap where nothing was recorded on its track", () => {
    const traces = [sine("XX.A..HHZ", 3), sine("XX.A..HHZ", 3, NOON + 10e6)];
    const run = digitize(commandFile(LIGHT, ["131,12,0,5,10"]), { replay: { traces } });
    expect(tracesOf(run).map(({ start, samples }) => [start - NOON, samples.length])).toEqual([
      [5e6, 150],
      [10e6, 400],
    ]);
  });

  it("can include the time code, as channel 14", () => {
    const run = digitize(commandFile("14,10,1,8", ["131,12,0,1,1"]), {
      set: { "clock.start": "1988-05-10T12:00:01Z" },
    });
    const { samples } = tracesOf(run)[13];
    const loudCycles = (cell) =>
      Array.from({ length: 10 }, (_, cycle) => Math.max(...samples.slice(80 * cell + 8 * cycle).slice(0, 4))).filter(
        (peak) => peak > 600,
      ).length;
    expect([0, 1, 2, 3].map(loudCycles)).toEqual([8, 5, 2, 2]);
  });

  it("takes its channels' names from the description lines", () => {
    const run = digitize(commandFile("3,100,2,1", ONE_SECOND, ["HOT DRY ROCK", "CH1= GEBT (4V)", "CH2=GEBT"]));
    expect(tracesOf(run).map(({ id }) => id)).toEqual([".GEBT..", ".GEBT.02.", ".CH03.."]);
  });
});

describe("picks", () => {
  it("each start on their second, with the tape wound either way in a pause", () => {
    const run = digitize(commandFile(LIGHT, ["131,12,0,0,1,P", "131,12,3,0,1", "131,12,3,25,1,P", "131,12,1,0,1"]));
    expect(run.summary.events.map(secondsOf)).toEqual([0, 180, 205, 60]);
    for (const { pick, start } of run.summary.events) expect(start.slice(0, 23)).toBe(pick.slice(0, 23));
    expect([run.printed.match(/AM IN PAUSE/g).length, run.failure]).toEqual([2, undefined]);
    expect(run.files[0].events.map(({ straysAt }) => straysAt)).toEqual(Array(4).fill(undefined));
  });

  it("that never come up are reported, and the later ones are still digitized", () => {
    const run = digitize(commandFile(LIGHT, ["131,11,0,0,1", "131,12,0,2,1", "131,12,0,22,1", "131,12,0,30,1"]));
    expect([run.stop, ...run.outcomes]).toEqual(["done", "never came", "digitized", "never came", "digitized"]);
    expect(run.report.join("\n")).toMatch(/Pick 1.*tape runs from 131:12:00:00[\s\S]*Pick 3.*already at 131:12:00:22/);
    expect(run.failure).toBe("picks 1 and 3 were not found on the analog tape");
  });

  it("can match in the wrong hour, which is reported with both times", () => {
    const run = digitize(commandFile(LIGHT, ["131,16,0,2,1"]));
    expect([run.outcomes, run.failure]).toEqual([["wrong hour"], undefined]);
    expect(run.report.at(-1)).toMatch(/131:16:00:02: .* matched at 131:12:00:02/);
    expect(tracesOf(run)[0].start).toBe(NOON + (4 * 3600 + 2) * 1e6);
  });

  it("can match falsely while the tape is winding, unless the program has paused", () => {
    const picks = (flag) => commandFile(LIGHT, [`131,12,0,1,1,${flag}`, "131,12,1,28,1"]);
    const [careless, careful] = ["", "P"].map((flag) => digitize(picks(flag), { set: { "fasdig.wind": "always" } }));
    expect([careless.outcomes[1], careful.outcomes[1]]).toEqual(["false match", "digitized"]);
  });

  it("wait for a person who is slow to answer", () => {
    const prepare = ({ machine }) => {
      for (const answer of ["N\r", "N\r", "G\r", "G\r"]) {
        machine.run(machine.now + 20 * SECOND);
        machine.console.type(Buffer.from(answer));
      }
    };
    const run = digitize(commandFile(LIGHT, ["131,12,0,1,1,P", "131,12,1,28,1"]), { interactive: true, prepare });
    expect(run.outcomes).toEqual(["digitized", "digitized"]);
  });

  it("may be a hundred, after seventeen description lines and no blank one", () => {
    const lines = ["RUN FASDIG", LIGHT, ...Array(17).fill("X".repeat(60)), ...Array(100).fill("1,2,3,4,5")];
    const [{ header }] = digitize(lines.join("\n"), { limit: 5 * SECOND }).files;
    expect([header.descriptions, header.picks]).toEqual([Array(17).fill("X".repeat(60)), 100]);
  });
});

describe("the magnetic tape", () => {
  it.each(["direct", "request"])("keeps its earlier events whole when more are added, by %s", (write) => {
    const set = { "fasdig.write": write };
    const first = digitize(commandFile(LIGHT, ["131,12,0,1,1", "131,12,0,30,1"]), { set });
    const before = readBytes(first.tape);
    digitize(commandFile(LIGHT, ["131,12,0,2,1"]), { set, tape: first.tape });
    const third = digitize(commandFile("2,100,2,1", ["131,12,0,3,1"]), { set, tape: first.tape });
    expect(readBytes(third.tape, 0, before.length - 4)).toEqual(before.subarray(0, -4));
    expect(third.files.map(({ events }) => events.map(({ start }) => (start - NOON) / 1e6))).toEqual([
      [1, 30],
      [2],
      [3],
    ]);
    expect([third.reader.isClosed, tracesOf(third).map(({ start }) => start)]).toEqual([
      true,
      [NOON + 3e6, NOON + 3e6],
    ]);
  });

  it("is left alone if it is old and has no double end-of-file", () => {
    const cut = readBytes(digitize(commandFile(LIGHT, ONE_SECOND)).tape).slice(0, -4);
    const run = digitize(commandFile(LIGHT, ONE_SECOND), { tape: new Medium(new MemoryStore(cut.slice())) });
    expect([run.failure, readBytes(run.tape)]).toEqual([expect.stringContaining("no double end-of-file"), cut]);
  });

  it.each([
    ["tape-error@1.8s", "direct", /could not be written/],
    ["tape-error@1.8s", "request", /could not be written/],
    ["end-of-tape@1.8s", "direct", /could not be written/],
    ["end-of-tape@1.8s", "request", /could not be written/],
    ["bus-hog@1.8s+20ms", "direct", /too slow/],
  ])("is closed after %s, by %s", (fault, write, failure) => {
    const run = digitize(commandFile("13,20,2,1", ["131,12,0,0,3"]), {
      faults: [fault],
      set: { "fasdig.write": write },
    });
    expect([run.failure, run.reader.isClosed]).toEqual([expect.stringMatching(failure), true]);
    expect(run.files[0].events[0].records).toBeLessThan(11);
  });

  it.each([
    ["in an event", "131,12,0,0,60", 1],
    ["in a search", "131,12,0,9,60", 0],
  ])("is closed by Ctrl-C %s", (_, pick, events) => {
    const prepare = (system) => {
      system.machine.run(3 * SECOND);
      system.windDown();
    };
    const run = digitize(commandFile(LIGHT, [pick]), { prepare });
    expect([run.stop, run.reader.isClosed, run.files[0].events.length]).toEqual(["done", true, events]);
    expect(run.machine.now).toBeLessThan(13 * SECOND);
  });
});

describe("the program by itself", () => {
  const source = Object.fromEntries(
    ["fasdig", "setup", "picks", "tape", "talk"].map((name) => [
      `${name}.mac`,
      readFileSync(`${ROOT}/drivers/fasdig/${name}.mac`),
    ]),
  );
  const runBare = (input, typed = "N\r") =>
    runSystem("rt11", source, {
      programs: ["fasdig.mac"],
      set: {
        "rt11.input": input,
        "rt11.handlers": ["../drivers/rt11/handlers/mt.mac"],
        "tape.controller": "tm11",
        adc: {},
      },
      typed,
    });

  it.each([
    [2, ["17,10,2,1"]],
    [2, ["4,10,2,1.5"]],
    [2, ["4,99999,2,1"]],
    [3, [LIGHT, "X".repeat(61)]],
    [4, [LIGHT, "", ""]],
    [4, [LIGHT, "", "131,24,0,0,1"]],
    [5, [LIGHT, "", "131, 1, 2, 3, 4, p", "131,1,2,3,4,Q"]],
    [104, [LIGHT, "", ...Array(101).fill("1,2,3,4,5")]],
  ])("refuses line %i of a bad command file, before it touches the tape", (line, input) => {
    const run = runBare(input);
    expect(run.printed).toContain(`COMMAND FILE IS BAD AT LINE ${line}\n`);
    expect([run.failure, run.machine.interrupts["224"]]).toEqual(["the program ended with an error", undefined]);
  });

  it("shows an example if asked, and asks again after an answer that is neither Y nor N", () => {
    const { printed } = runBare([], "what\ry\rn\r");
    expect([printed.match(/WANT EXAMPLE/g).length, printed.includes("  RUN FASDIG\n")]).toEqual([2, true]);
  });
});

describe("the commands", () => {
  it("digitize the synthetic earthquake with nobody at the console, and export it", async () => {
    const folder = scratchFolder();
    const boot = await pdp11(["boot", "fasdig", "--set", "fasdig.channels=2", "--tape", "a.tap"], { cwd: folder });
    expect([boot.code, boot.stderr]).toEqual([
      0,
      expect.stringContaining("Pick 1, 131:12:00:03: 30.7 s in 23 records"),
    ]);
    const { stderr } = await pdp11(["tape", "export", "a.tap", "-o", "a.csv"], { cwd: folder });
    expect(stderr).toContain("30,682 samples of 2 channels");
  });

  it("tell of the interval in which the deadline is missed", async () => {
    const { stdout } = await pdp11(["explain", "deadline"]);
    expect(stdout).toMatch(/LOOP1[\s\S]*\.WRITE[\s\S]*A trap, EMT[\s\S]*BLE SLOW[\s\S]*CODE IS TOO SLOW/);
  });

  it("tell of a sampling interval, whose scan takes at least its thirteen conversions", async () => {
    const { stdout } = await pdp11(["explain", "fasdig"]);
    expect(stdout).toMatch(/^One sampling interval[\s\S]*MOVB #MTWRIT/);
    expect(Number(/(\d+) µs to scan/.exec(stdout)[1])).toBeGreaterThan(13 * 25);
  });
});
