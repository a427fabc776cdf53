import { describe, expect, it } from "vitest";
import { MILLISECOND } from "../../core/time.ts";
import { driverOf, LESSONS, scenarioOf } from "../../web/course/lessons.ts";
import { TOUR, TOUR_SWAP, TOUR_SYSTEM } from "../../web/course/tour.ts";
import { checkLesson } from "../../web/session/check.ts";
import { Session } from "../../web/session/session.ts";
import { readySetup } from "../../web/session/setup.ts";
import { filesOf, sourceText } from "../../web/session/start.ts";
import { complete } from "../../workbench/debugger/history.ts";

function setupOf(lesson, [flaw, cure] = ["", ""]) {
  const original = sourceText(filesOf({ files: {} }), driverOf(lesson));
  expect(original).toContain(flaw);
  return {
    kind: "scenario",
    path: scenarioOf(lesson),
    files: { [driverOf(lesson)]: original.replace(flaw, () => cure) },
  };
}

function complaintsOf(number, edit) {
  const { passed, problems } = checkLesson(setupOf(LESSONS[number - 1], edit));
  expect(passed).toBe(problems.length === 0);
  return problems.map(({ message }) => message).join("\n");
}

function sessionAt(number, time) {
  const session = new Session(setupOf(LESSONS[number - 1]));
  complete(session.goTo(time ?? LESSONS[number - 1].evidence.time));
  return session;
}

describe("a lesson's check", () => {
  it.each([
    [1, /request still standing/],
    [2, /SPOILT/],
    [3, /latency through vector 170/],
    [4, /latency through vector 440/],
    [5, /FILLED: 000001/],
    [6, /TOTAL gives 000003/],
  ])("of lesson %i fails the driver as it is given, and passes the answer", (number, complaint) => {
    expect(complaintsOf(number)).toMatch(complaint);
    expect(complaintsOf(number, LESSONS[number - 1].answer)).toBe("");
  });

  it.each([
    [2, "the buffer that is being filled", ["filling now\n", "\n\tMOV\tFILLIN,@#BAR\n"], /SPOILT/],
    [3, "a priority that is still too high", ["JOB:\tMTPS\t#PR7", "JOB:\tMTPS\t#PR5"], /latency/],
    [3, "one that lets the timer in", ["JOB:\tMTPS\t#PR7", "JOB:\tMTPS\t#PR3"], /TORN/],
    [4, "a fork after the work", ["\tINC\tSWAPS", "\tCALL\t$FORK2\n\tINC\tSWAPS"], /latency/],
    [5, "GO before the error is cleared", ["ERROR:\t", "ERROR:\tBIS\t#GO,@#CSR\n\t"], /FILLED/],
    [6, "a narrower window", ["R0,TOTAL\n\tCLR\tREADY", "#0,R0\n\tCLR\tREADY\n\tADD\tR0,TOTAL"], /TOTAL gives/],
  ])("of lesson %i refuses %s", (number, _, edit, complaint) => {
    expect(complaintsOf(number, edit)).toMatch(complaint);
  });

  it("of the race also passes the other cure that the hint suggests", () => {
    const body = "MOV\tREADY,R0\n\tADD\tR0,TOTAL\n\tCLR\tREADY";
    expect(complaintsOf(6, [body, `MTPS\t#PR5\n\t${body}\n\tMTPS\t#PR0`])).toBe("");
  });
});

describe("the prediction that a lesson calls right", () => {
  it("1: the handler runs over and over", () => {
    expect(sessionAt(1, 201 * MILLISECOND).machine.interrupts["170"]).toBeGreaterThan(50);
  });

  it("2: the board fills BUFA again", () => {
    const session = sessionAt(2);
    expect(session.machine.interrupts["170"]).toBe(2);
    expect(session.moment().telemetry[0].filling).toBe(session.debugger.inspector.symbol("BUFA"));
  });

  it("3: the request waits, and is granted later", () => {
    const session = sessionAt(3);
    expect(session.moment().requesting).toContain("dti.swap");
    expect(session.machine.interrupts["170"]).toBeUndefined();
    complete(session.goTo(240 * MILLISECOND));
    expect(session.machine.interrupts["170"]).toBe(1);
  });

  it("4: three ticks make one late interrupt", () => {
    const session = sessionAt(4, 200 * MILLISECOND);
    const { machine, activity } = session;
    const before = machine.interrupts["440"];
    complete(session.goTo(240 * MILLISECOND));
    const [handler] = activity.service.get("dti.swap").bars({ from: 0, to: machine.now }, 0);
    const firstTick = activity.requests.get("kwv.overflow").rise(handler.from, 1);
    expect(1 + Math.floor((handler.to - firstTick) / (10 * MILLISECOND))).toBe(3);
    complete(session.goTo(handler.to + MILLISECOND / 10));
    expect(machine.interrupts["440"] - before).toBe(1);
  });

  it("5: nothing happens after the error", () => {
    expect(sessionAt(5, 2000 * MILLISECOND).machine.interrupts).toEqual({ 170: 2, 174: 1 });
  });

  it("6: the driver gives the right answer when it is simply run", () => {
    const { machine, debugger: debug } = sessionAt(6, 1500 * MILLISECOND);
    expect(machine.cpu.halted).toBe(true);
    expect(debug.inspector.wordAt(debug.inspector.symbol("TOTAL"))).toBe(4);
  });
});

describe("the tour", () => {
  it("finds in the run all that its words speak of, in their order", () => {
    const session = new Session(readySetup(TOUR_SYSTEM));
    complete(session.goTo(TOUR_SWAP));
    complete(session.lookAhead());
    const { steps, start, end } = complete(session.stories.near("dti.swap"));
    const quoting = TOUR.filter(({ quotes }) => quotes);
    expect(quoting.filter(({ quotes }) => !steps.some(quotes)).map(({ title }) => title)).toEqual([]);
    const times = quoting.map(({ quotes }) => steps.find(quotes).time);
    expect(times).toEqual(times.toSorted((one, other) => one - other));

    const told = steps.map(({ text }) => text).join("\n");
    expect(start).toBe(TOUR_SWAP);
    expect((end - start) / MILLISECOND).toBeCloseTo(0.5, 0.7);
    expect(told).toMatch(/line-clock.*BR6.*served first/);
    expect(told).toMatch(/RTI pops.*somewhere else/);
  });
});
