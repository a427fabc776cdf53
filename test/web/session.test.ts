import { describe, expect, it } from "vitest";
import { encodeText } from "../../core/text.ts";
import { MICROSECOND, MILLISECOND, SECOND } from "../../core/time.ts";
import { READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { setupFor } from "../../web/session/dropped.ts";
import { Series } from "../../web/session/series.ts";
import { Session } from "../../web/session/session.ts";
import { readySetup } from "../../web/session/setup.ts";
import { REQUESTING, SERVING } from "../../web/session/views.ts";
import { complete } from "../../workbench/debugger/history.ts";

const HANDLER = "drivers/dti/dtswap.mac";

function anzaAt(time, more = {}) {
  const session = new Session({ ...readySetup("anza"), ...more });
  complete(session.goTo(time));
  return session;
}

function barsOf(session, kind, name, from, to) {
  const { lanes } = session.activity.timeline({ from, to }, 1000);
  return lanes.find((lane) => lane.kind === kind && lane.name === name)?.bars ?? [];
}

describe("a series", () => {
  function pulses(...times) {
    const series = new Series();
    for (const time of times) series.pulse(time, 1);
    return series;
  }

  it("merges bars that are closer than a pixel, and cuts them to the window", () => {
    const series = pulses(10, 12, 14, 30);
    expect(series.bars({ from: 0, to: 100 }, 5).map(({ from, to }) => [from, to])).toEqual([
      [10, 15],
      [30, 31],
    ]);
    expect(series.bars({ from: 12.5, to: 14.5 }, 0).map(({ from, to }) => [from, to])).toEqual([
      [12.5, 13],
      [14, 14.5],
    ]);
  });

  it("passes over what a rerun tells again", () => {
    expect(pulses(10, 20, 10, 20).bars({ from: 0, to: 100 }, 0)).toHaveLength(2);
  });

  it("remembers a request that is granted at the instant at which it is made", () => {
    const series = new Series();
    series.set(10, 1);
    series.drop(10);
    expect([series.rise(0, 1), series.rise(11, -1), series.isActive({ from: 11, to: 20 })]).toEqual([10, 10, false]);
  });

  it("forgets its oldest changes rather than grow", () => {
    const series = new Series();
    for (let time = 0; time < 1_000_000; time++) series.set(time, time % 2);
    expect(series.beginning).toBeGreaterThanOrEqual(500_000);
    expect(series.rise(999_990, 1)).toBe(999_991);
  });
});

describe("a session", () => {
  it("has a swap every half second on its timeline, and a word of DMA for each sample", () => {
    const session = anzaAt(2.2 * SECOND);
    const bars = barsOf(session, "interrupt", "dti.swap", 0, 2.2 * SECOND);
    const requests = bars.filter(({ value }) => value === REQUESTING);
    expect(requests.map(({ from }) => from / MILLISECOND)).toEqual([500, 1000, 1500, 2000]);
    expect(bars.filter(({ value }) => value === SERVING)).toHaveLength(4);
    // Ten stations of three components, in one time slot.
    expect(barsOf(session, "dma", "dti", 1200 * MILLISECOND, 1204 * MILLISECOND)).toHaveLength(30);
  });

  it("is the same after looking ahead, telling a story and going back", () => {
    const time = SECOND + 100 * MICROSECOND;
    const session = anzaAt(time);
    const before = structuredClone(session.moment());
    complete(session.lookAhead());
    expect(complete(session.stories.near("dti.swap")).start).toBe(SECOND);
    expect(session.moment()).toEqual(before);
    expect(session.activity.known.to).toBeGreaterThan(time + SECOND);
    expect(before.stack.filter(({ isTrapFrame }) => isTrapFrame).map(({ meaning }) => meaning)).toEqual([
      expect.stringMatching(/^PC before interrupt 170/),
      "PSW before interrupt 170: priority 0",
    ]);
  });

  it("goes from request to request, in both directions", () => {
    const session = anzaAt(0);
    const times = [1, 1, 1, -1, -1, -1].map((direction) => {
      return complete(session.seekRequest("dti.swap", direction)) && Math.round(session.machine.now / MILLISECOND);
    });
    expect(times).toEqual([500, 1000, 1500, 1000, 500, false]);
  });

  it("stops at a breakpoint, even when it plays less than an instruction at a time", () => {
    const session = anzaAt(SECOND);
    const line =
      1 +
      session
        .outline()
        .sources[HANDLER].split("\n")
        .findIndex((text) => text.includes("BIC\t#IRQSTB"));
    session.setBreakpoints([{ file: HANDLER, line }]);
    let reason = "time";
    for (let slices = 0; slices < 1000 && reason === "time"; slices++) {
      ({ reason } = complete(session.proceed(session.machine.now + 200)));
    }
    expect([reason, session.moment().place]).toEqual(["hit", { file: HANDLER, line }]);
  });

  it("redraws the future when a fault is injected, and repeats the fault after going back", () => {
    const session = anzaAt(1.1 * SECOND);
    complete(session.lookAhead());
    session.inject("dropout@1.2s+100ms");
    const during = () => barsOf(session, "dma", "dti", 1201 * MILLISECOND, 1299 * MILLISECOND);
    complete(session.lookAhead());
    expect(during()).toEqual([]);

    for (const seconds of [3, 0.2, 3]) complete(session.goTo(seconds * SECOND));
    const { times, channels } = session.seismograms.view();
    const gap = times.filter((time, point) => time > 0.6 && time < 2 && channels[0].values[point] === null);
    expect(gap.length).toBeGreaterThan(0);
    expect(gap.every((time) => time > 1.19 && time < 1.3)).toBe(true);
    expect(() => session.inject("dropout@1s")).toThrow(/1 s has passed/);
  });

  it("shows a buffer filled as far as the time has gone, and a dead station unheard", () => {
    const session = anzaAt(1200 * MILLISECOND, { faults: ["dead-station@1s,station=3"] });
    const { rows } = session.telemetry[0].buffers().find(({ role }) => role === "filling");
    const filled = rows.map((row) => row.filter((sample) => sample !== -0o100000).length);
    expect(filled).toEqual(Array.from({ length: 30 }, (_, row) => (row >= 9 && row < 12 ? 0 : 50)));
    const { stations, progress } = session.moment().telemetry[0];
    expect([progress, stations.findIndex(({ isHeard }) => !isHeard)]).toEqual([50 / 125, 3]);
  });

  it.each(READY_SYSTEMS.filter((name) => name !== "bare"))("opens %s at the story that explain tells", (name) => {
    const session = new Session(readySetup(name));
    complete(session.lookAhead());
    const line = complete(session.stories.goToOwn());
    const { lines, sources } = session.outline();
    expect(lines.map((each) => each.name)).toContain(line);
    expect(Object.keys(sources)).toContain(session.moment().place.file);
    expect(complete(session.stories.near(line)).steps.length).toBeGreaterThan(5);
  });
});

describe("dropped files", () => {
  const CSV = `time,STA.Z\n${Array.from({ length: 50 }, (_, row) => `${row * 0.004},${row}`).join("\n")}`;

  function drop(texts, present = readySetup("anza"), records = true) {
    const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, encodeText(text)]));
    return setupFor({ files, present, records });
  }

  it("are a program, less the files that it includes", () => {
    const setup = drop({ "main.mac": '\t.INCLUDE "Parts.mac"\n\tHALT\n\t.END', "parts.mac": "\tINC R0" });
    expect(setup).toMatchObject({ path: "bare", programs: ["main.mac"] });
    const session = new Session(setup);
    complete(session.goTo(SECOND));
    expect(session.moment()).toMatchObject({ activity: "halted", place: { file: "main.mac", line: 2 } });
    expect(session.moment().registers[0]).toBe(1);
  });

  it("go to the system that is open, if it is there to host them", () => {
    expect(drop({ "xx.mac": "" }, readySetup("rt11")).path).toBe("rt11");
  });

  it("are a description or a scenario, by what the TOML holds", () => {
    expect(drop({ "mine/a.toml": "memory = '64K'", "mine/a.mac": "" })).toMatchObject({ kind: "system" });
    expect(drop({ "a.toml": "program = 'a.mac'", "a.mac": "" })).toMatchObject({ kind: "scenario", path: "a.toml" });
  });

  it("are a replay, for the open system if that records", () => {
    const files = { "quake.csv": CSV, "README.txt": "Some words." };
    expect(drop(files, readySetup("fasdig")).path).toBe("images/fasdig.toml");
    expect(drop(files, readySetup("rt11"), false).path).toBe("images/anza.toml");
  });

  it("are refused by name if they are of no known kind", () => {
    expect(() => drop({ "notes.txt": "Some words." })).toThrow(/^notes.txt: this is not of a kind that the lab knows/);
  });
});
