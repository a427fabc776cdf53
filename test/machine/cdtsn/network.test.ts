import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { memoryFiles } from "../../../core/files.ts";
import { planRun } from "../../../machine/applications/cdtsn/plan.ts";
import { cdtsnSettings } from "../../../machine/applications/cdtsn/settings.ts";
import { BUNDLED_FILES } from "../../../machine/bundled.ts";
import { applicationSettings } from "../../../machine/description.ts";
import { describeSystem } from "../../../machine/ready-systems.ts";
import { ROOT } from "../../support/places.ts";
import { finish, loadSystem } from "../../support/systems.ts";
import { ask, floatAt, ground, guestTime, loadCdtsn, verticals } from "./support.ts";

/** Plans a run without assembling anything. `network` is a preset's name, or the text of a file. */
function plan(network, traces, map) {
  const isText = network?.includes("=");
  const description = describeSystem("cdtsn", network ? { "cdtsn.network": isText ? "net.toml" : network } : {});
  const files = isText ? memoryFiles({ "net.toml": network }) : BUNDLED_FILES;
  const request = { description, files, replay: traces && { traces, map } };
  return planRun(request, applicationSettings(description, cdtsnSettings), { lines: 16, helicorders: 12 });
}

const carried = ({ ground: { channels } }) => Object.fromEntries([...channels].map(([name, { id }]) => [name, id]));
const short = (id, options) => ground(id, { seconds: 1, ...options });
const many = (count, keys = "") =>
  `station = [${Array.from({ length: count }, (_, number) => `{ name = "S${number}"${keys} }`).join(", ")}]`;

describe("the presets", () => {
  it.each([
    ["ectn", 20, 25, 60],
    ["wctn", 18, 21, 60],
    ["sltn", 3, 3, 60],
    ["cltn", 6, 18, 80],
    ["pltn", 6, 18, 80],
    ["subnet", 8, 8, 60],
  ])("%s has the report's %i stations", (name, stations, components, rate) => {
    const { network } = plan(name);
    expect(new Set(network.station.map((station) => station.name)).size).toBe(stations);
    expect([network.components.length, network.rate]).toEqual([components, rate]);
  });

  it.each(["ectn", "cltn", "full"])("%s runs with no loss", (name) => {
    const system = loadSystem("cdtsn", { set: { "cdtsn.network": name, "cdtsn.length": "9s" }, engine: "interpreter" });
    const { summary, stop } = finish(system);
    expect([stop, summary.components.filter(({ missed, slipped }) => missed + slipped > 0)]).toEqual(["done", []]);
    expect(system.openMonitor()().next().value.samples.length).toBeGreaterThan(20);
  });
});

describe("a network file", () => {
  it("of format 1 gives the guest every one of its settings", () => {
    const texts = { "net.toml": readFileSync(`${ROOT}/test/fixtures/network-1.toml`, "utf8") };
    const system = loadSystem("cdtsn", { set: { "cdtsn.network": "net.toml" }, texts });
    expect(ask(system, "CHGPAR", 1)).toBe("COINCIDENCE 2  LEADER 12  TRAILER 7  TAPE ON");
    expect(ask(system, "STATUS")).toMatch(
      /Ring of 120 s.*OTT\.SZ.* 4\.50 +0 +9\nMNT\.SZ.* 3\.25 +0 +9 {2}disabled\nGAC\.SZ/s,
    );
    expect(ask(system, "DAC")).toMatch(/^Helicorder {2}1 {2}GAC\.LZ +gain 3\nHelicorder {2}2 {2}OFF/);
    const [k1, k2, k5, k6] = ["TT.K1", "TT.K2", "TT.K5", "TT.K6"].map((name) => floatAt(system, "TRGTBL", name));
    // The poles of 1 - k1 k2 / z + k2 / z^2, at 30 samples a second.
    expect(Math.sqrt(k2)).toBeCloseTo(0.8, 6);
    expect((30 * Math.acos((k1 * Math.sqrt(k2)) / 2)) / (2 * Math.PI)).toBeCloseTo(2, 4);
    expect([15 * k5, 30 * k6].map((value) => value.toFixed(5))).toEqual(["1.00000", "1.00000"]);
    system.machine.run(guestTime(125));
    expect(system.printed.match(/Daily report of TEST/g)).toHaveLength(1);
  });

  const one = '[[station]]\nname = "A"\n';
  it.each([
    [many(33), "needs 33 channels at 60 samples a second, and the limit is 32"],
    [many(17), "needs 17 serial lines, and the limit is 16"],
    [
      `rate = 80\n${many(9, ', components = "ZNE"')}`,
      "needs 2,160 samples in a one-second buffer, and the limit is 2,037",
    ],
    [
      `${many(5)}\n[[concentrator]]\nname = "N"\ninputs = ["S0", "S1", "S2", "S3", "S4"]`,
      "net.toml:4: N would carry 5 components, and a packet holds 4",
    ],
    [`${one}components = "ZNE"\nbaud = 2400`, "net.toml:4: A sends 3,600 bit/s, over its line's 2,400"],
    [one + '[[helicorder]]\ncomponent = "A.SZ"\n'.repeat(13), "needs 13 helicorders, and the limit is 12"],
    [`${one}[[helicorder]]\ncomponent = "A.Z"`, 'net.toml:4: there is no component A.Z; did you mean "A.SZ"?'],
    [one + one, "net.toml:4: the name A is used twice"],
    [`${one}[[concentrator]]\nname = "N"\ninputs = ["A", "N"]`, "N would feed itself"],
    [`${one}[[concentrator]]\nname = "N"\ninputs = ["AA"]`, 'no station or concentrator AA; did you mean "A"?'],
    [`${one}kind = "long-period"`, "has no short-period station"],
    [`rate = 80\n${one}kind = "borehole"`, "net.toml:1: the borehole's 30 samples a second need a rate of 60"],
    [`coincidence = 2\n${one}`, "net.toml:1: a coincidence of 2 can never be met"],
    [`leader = "200s"\n${one}`, "a ring of 300 s allows a leader of 150 s"],
    [`${one}calibraton = "07:00"`, 'net.toml:3: unknown key "station.calibraton"; did you mean "calibration"?'],
    [`${one}calibration = "7am"`, '"7am" is not a time of day'],
    [`format = 2\n${one}`, "from a later release"],
    ["ectm", '"ectm" is neither a .toml file nor a preset network; did you mean "ectn"?'],
  ])("is refused with the place and the figure (%#)", (text, message) => {
    expect(() => plan(text)).toThrow(message);
  });

  it("is refused if its ring does not fit in memory", () => {
    expect(() => loadSystem("cdtsn", { set: { "cdtsn.network": "full", memory: "1M" } })).toThrow(
      "a ring of 300 s needs 1476K of memory in all, and there is 1024K",
    );
  });
});

describe("a replay", () => {
  it("makes a station of each seismometer, with a name of its own", () => {
    const ids = ["A.OTTAWA..HHZ", "A.OTTAWA..HH1", "A.OTTAWA..HNZ", ".CALZ..", "A.X..BDF"];
    expect(carried(plan(undefined, [...ids.map((id) => short(id)), short("A.OTTAWA..LHZ", { rate: 1 })]))).toEqual({
      "OTTAW.SZ": ids[0],
      "OTTAW.SN": ids[1],
      "OTTA2.SZ": ids[2],
      "CAL.SZ": ids[3],
      "X.SZ": ids[4],
      "OTTAW.LZ": "A.OTTAWA..LHZ",
    });
  });

  it("of nothing but slow channels is sent by outstations", () => {
    expect(carried(plan(undefined, [ground("XX.A..LHZ", { rate: 1 })]))).toEqual({ "A.SZ": "XX.A..LHZ" });
  });

  it("is given concentrators when the lines would be too few, and refused past the limits", () => {
    const names = (count) => Array.from({ length: count }, (_, number) => `S${number}`);
    const { lines, components } = plan(undefined, verticals(names(32), { seconds: 1 })).network;
    expect([lines.length <= 16, components.length]).toEqual([true, 32]);
    expect(() => plan(undefined, verticals(names(33), { seconds: 1 }))).toThrow(
      "limit is 32; choose fewer channels with --select",
    );
  });

  it("goes into a network as --map asks, then by name, then in order", () => {
    const traces = ["XX.P..SHZ", "XX.SU1..SHZ", "XX.Q..SHE"].map((id) => short(id));
    expect(carried(plan("sltn", traces, ["Q=SU2.Z"]))).toEqual({
      "SU1.SZ": "XX.SU1..SHZ",
      "SU2.SZ": "XX.Q..SHE",
      "SU3.SZ": "XX.P..SHZ",
    });
    expect(() => plan("sltn", traces)).toThrow("the SLTN has no component for XX.Q..SHE; choose fewer");
    expect(() => plan("sltn", traces, ["Q=SU9.Z"])).toThrow("--map: there is no station SU9");
  });

  it("is told when it has nothing that can trigger", () => {
    const system = loadCdtsn({ traces: [short("XX.A..SHE")] });
    expect(system.notes.at(-1)).toContain("only vertical components can trigger");
    expect(finish(system).stop).toBe("done");
  });
});
