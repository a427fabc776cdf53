import { describe, expect, it } from "vitest";
import { encodePacket } from "../../../formats/ectn/packets.ts";
import { encodeSample } from "../../../formats/ectn/words.ts";
import { finish } from "../../support/systems.ts";
import { ask, at, eventNames, guestTime, loadCdtsn, verticals } from "./support.ts";

const traces = verticals(["OTT", "MNT"], { seconds: 125, quakes: [20] });
const load = (options) => loadCdtsn({ traces, ...options });

describe("the operator's console", () => {
  it("SHOWs missed samples until CLERSM, and LINSTS keeps them", () => {
    const system = load({ faults: [`line-cut@${at(5.001)}+40s,station=MNT`], engine: "translator" });
    const lights = [];
    system.machine.world.wiring.serialLine("tt.1").onOutput((letter) => lights.push(String.fromCharCode(letter)));
    expect(ask(system, "SHOW", 50)).toMatch(/OTT\.SZ +0 +60 +0 .*\nMNT\.SZ +1 +60 +2401 /);
    ask(system, "CLERSM");
    expect(ask(system, "SHOW")).toMatch(/MNT\.SZ +1 +60 +0 /);
    const [, seconds, percent] = /MNT\.SZ +(\d+) +2401 +(\S+)/.exec(ask(system, "LINSTS", 120));
    expect(Number(percent)).toBeCloseTo((100 * 2401) / (60 * seconds), 1);
    expect(system.printed).toMatch(/MNT\.SZ is down.*MNT\.SZ is back/s);
    expect(lights).toEqual(["Y", "G"]);
  });

  it("changes the detector with CHGPAR, and lists and deletes events", () => {
    const system = load();
    expect(ask(system, "chg trigger off mnt", 1)).toBe("Components changed: 1");
    expect(ask(system, "CHGPAR LEADER 9")).toContain("LEADER 9");
    expect(ask(system, "CHGPAR FACTOR 2.75 OTT")).toBe("Components changed: 1");
    expect(ask(system, "STATUS")).toMatch(/OTT\.SZ.* 2\.75 .*\nMNT\.SZ.* 3\.50 .*disabled/);
    const [, seconds] = /^E00001\.TSF {2}19880620\.120020 +(\d+) s {2}Triggers: 1\n +OTT +SZ 12:00:20$/.exec(
      ask(system, "TRGLST", 40),
    );
    const [, off] = /12:00:(\d\d) TRIGGR: OTT\.SZ off/.exec(system.printed);
    expect(Number(seconds)).toBe(9 + (off - 20) + 3);
    expect(ask(system, "DIR")).toContain("E00001.TSF");
    expect(ask(system, "DELETE 1")).toBe("E00001.TSF has been deleted");
    expect(eventNames(system)).toEqual([]);
  });

  it("dumps the last second, as counts and as the bytes that came", () => {
    const system = load();
    const counts = ask(system, "DMPSEC MNT", 10.5).split("\n");
    expect(counts.slice(0, 2)).toEqual(["SECBUF 11, 1988-06-20 12:00:09", "MNT.SZ, time correction -17 ms"]);
    expect(counts.slice(2).join(" ").trim().split(/ +/).map(Number)).toEqual([...traces[1].samples.subarray(539, 599)]);

    const sent = [...traces[1].samples.subarray(660, 720)].flatMap((count) => [
      ...encodePacket({ auxiliary: false, words: [encodeSample(count, "mark2")] }),
    ]);
    const bytes = [...ask(system, "DMPINP 1", 12.9).matchAll(/1:(\d{3})/g)].map(([, digits]) =>
      Number.parseInt(digits, 8),
    );
    expect(bytes).toHaveLength(120);
    expect(bytes.join()).toContain(sent.slice(0, -2).join());
  });

  it("moves a component to another helicorder with DAC", () => {
    const system = load();
    const levels = new Set();
    system.machine.world.wiring.wire("da0.3").listen((volts) => levels.add(volts));
    system.machine.run(guestTime(5));
    expect([...levels]).toEqual([0]);
    expect(ask(system, "DAC 4 OTT.SZ 6")).toContain("Helicorder  4  OTT.SZ    gain 6");
    system.machine.run(guestTime(10));
    expect(Math.max(...levels)).toBeGreaterThan(9);
  });

  it("says what is wrong with a command, and takes corrections", () => {
    const system = load();
    expect(ask(system, "FROB", 1)).toBe("FROB is not a command; type HELP");
    expect(ask(system, "CHGPAR LEADER 999")).toBe("Give a whole number from 0 to 150");
    expect(ask(system, "CHGPAR FACTOR 3.x")).toBe("Give a number from 1 to 99, such as 3.5");
    expect(ask(system, "DMPSEC ABC")).toBe("There is no station or component ABC; SHOW lists them");
    expect(ask(system, "SAVE 4")).toContain("There is no event 4");
    expect(ask(system, "junk\x15CLEX\x7fRSM")).toBe("The counts have been cleared");
    expect(ask(system, "HELP").split("\n")).toHaveLength(17);
  });

  it("at STOP, files the event in hand before it halts", () => {
    const system = load();
    system.machine.run(guestTime(22.5));
    system.machine.console.type(Buffer.from("STOP\r"));
    const { stop, summary, report } = finish(system);
    expect([stop, summary.events.map(({ seconds }) => seconds)]).toEqual(["done", [5 + 2]]);
    expect(report).toContain("of the replay was not sent");
  });

  it("sets the time from the GOES clock, and reports when that is silent", () => {
    const wrong = load({ faults: [`wrong-time-string@${at(10)},seconds=120`], engine: "translator" });
    wrong.machine.run(guestTime(62));
    expect(wrong.printed).toContain("12:03:00 CLOCK: the time was wrong, and has been set");
    const silent = load({ faults: [`clock-loss@${at(10)}+10min`], engine: "translator", duration: guestTime(200) });
    silent.machine.run(guestTime(128));
    expect(ask(silent, "STATUS")).toContain("Panel light: R");
  });
});
