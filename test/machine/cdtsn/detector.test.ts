import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseInstant } from "../../../core/calendar.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import { pdp11 } from "../../support/command.ts";
import { scratchFolder, sharedFile } from "../../support/places.ts";
import { detect } from "./appendix-b.ts";
import {
  ask,
  eventNames,
  floatAt,
  gainRanged,
  ground,
  guestTime,
  loadCdtsn,
  runCdtsn,
  START,
  verticals,
} from "./support.ts";

const secondsOf = (time) => (parseInstant(time) - START) / 1e6;

describe("TRIGGR", () => {
  it.each([
    [60, "translator", 150, 1],
    [80, "interpreter", 50, 2],
  ])("agrees with appendix B, second by second, at %i samples a second on the %s", (rate, engine, seconds, lag) => {
    // A sample takes `lag` slots to come down its line, so the first one opens the buffer of 12:00:01.
    const start = START + Math.round(1e6 * (1 - lag / rate));
    const trace = ground("XX.OTT..SHZ", { start, seconds, rate, quakes: [20, 100], size: 90_000 });
    trace.samples[40 * rate] = 5000;
    const system = loadCdtsn({ traces: [trace], set: { "cdtsn.rate": rate }, engine });
    const counts = Array.from(trace.samples, (count) => gainRanged(count));
    const expected = [...detect(counts, rate)];
    const isOn = symbolValue(system.program, "TRGTBL") + symbolValue(system.program, "TT.ON");

    expect(expected.filter(({ on }) => on).length).toBeGreaterThan(3);
    for (const [second, { sta, lta, on }] of expected.entries()) {
      system.machine.run(guestTime(second + 2.9));
      expect(floatAt(system, "TRGTBL", "TT.STA") / sta, `STA at ${second} s`).toBeCloseTo(1, 4);
      expect(floatAt(system, "TRGTBL", "TT.LTA") / lta, `LTA at ${second} s`).toBeCloseTo(1, 4);
      expect(system.machine.bus.memory.readWord(isOn) > 0).toBe(on);
    }
  });

  it("looks only at verticals, and saves the whole network from the leader to the trailer", () => {
    const traces = [
      ground("XX.OTT..SHZ", { quakes: [15] }),
      ground("XX.OTT..SHN", { quakes: [3] }),
      ground("XX.MNT..SHZ"),
    ];
    const { summary, stop } = runCdtsn({ traces });
    const [{ id, on, off }, ...others] = summary.triggers;
    expect([stop, id, secondsOf(on), others]).toEqual(["done", "XX.OTT..SHZ", 15, []]);
    expect(summary.events).toEqual([
      { file: "E00001.TSF", kind: "signal", trigger: on, seconds: 5 + secondsOf(off) - 15 + 3 },
    ]);
  });

  it("makes an event only when enough components are triggered at once", () => {
    const traces = [
      ground("XX.A..SHZ", { seconds: 50, quakes: [8, 35] }),
      ground("XX.B..SHZ", { seconds: 50, quakes: [36] }),
    ];
    const { summary } = runCdtsn({ traces, set: { "cdtsn.coincidence": 2 } });
    expect(summary.triggers.map(({ on }) => secondsOf(on))).toEqual([8, 35, 36]);
    expect(summary.events.map(({ trigger }) => secondsOf(trigger))).toEqual([35]);
  });

  it("disables a component that has used its ration, until RESET", () => {
    const system = loadCdtsn({
      traces: verticals(["A"], { seconds: 80, quakes: [5, 30, 60] }),
      set: { "cdtsn.ration": 1 },
    });
    expect(ask(system, "STATUS", 45)).toMatch(/A\.SZ .* 1 +0 {2}disabled/);
    ask(system, "RESET");
    const { summary } = system.results(system.machine.run());
    expect(summary.triggers.map(({ on }) => secondsOf(on))).toEqual([5, 60]);
  });

  it("goes on in another file when an event outgrows one", () => {
    const network = { station: [{ name: "A" }], longest: "10s" };
    const run = runCdtsn({ network, traces: verticals(["A"], { quakes: [10] }) });
    expect(eventNames(run)).toEqual(["E00001.TSF", "E00002.TSF"]);
    expect(run.summary.events[0].seconds).toBe(10);
  });
});

describe("real records", () => {
  async function triggersIn(test, name) {
    const json = join(scratchFolder(), "summary.json");
    await pdp11(["boot", "cdtsn", "--replay", sharedFile(test, `waveforms/${name}`), "--json", json]);
    return JSON.parse(readFileSync(json, "utf8"));
  }

  it("the two Swiss earthquakes trigger, and nothing else does", async (test) => {
    const { triggers, events } = await triggersIn(test, "quakes/ch-2012-04-03");
    expect(triggers.map(({ id, on }) => `${id} ${on.slice(11, 19)}`)).toEqual([
      "CH.LKBD..EHZ 02:45:07",
      "CH.LKBD..EHZ 02:47:37",
    ]);
    expect(events.map(({ kind }) => kind)).toEqual(["signal", "signal"]);
  });

  it("the same station's noise never triggers", async (test) => {
    expect((await triggersIn(test, "noise/CH.LKBD.noise.mseed")).triggers).toEqual([]);
  });
});
