import { describe, expect, it } from "vitest";
import { parseInstant } from "../../core/calendar.ts";
import { MILLISECOND, SECOND } from "../../core/time.ts";
import { World } from "../../core/world.ts";
import { receiverSettings, TimeCodeReceiver } from "../../telemetry/time-code-receiver.ts";

function listen(start, settings = {}) {
  const world = new World(parseInstant(start));
  const receiver = new TimeCodeReceiver(world, receiverSettings.parse({ line: "line", ...settings }));
  const heard = { text: "", returnsEnd: [], minutes: [] };
  world.wiring.serialLine("line").receiver = {
    receive(character) {
      heard.text += String.fromCharCode(character);
      if (character === 0o15) heard.returnsEnd.push(world.scheduler.now);
    },
  };
  world.wiring.wire("clock.minute").listen(() => heard.minutes.push(world.scheduler.now));
  receiver.start();
  return { receiver, heard, until: (time) => world.scheduler.rest(time) };
}

describe("the time-code receiver", () => {
  it("sends each second's string ahead of it, across the year's end", () => {
    const { heard, until } = listen("1988-12-31T23:59:58.5Z");
    until(2 * SECOND);
    expect(heard.text).toBe("\x01366:23:59:59 \r\n\x01001:00:00:00 \r\n");
    // The return's start bit is on the second, and its ten bits take 1/960 s.
    expect(heard.returnsEnd).toEqual([501_041_667, 1_501_041_667]);
    expect(heard.minutes).toEqual([1.5 * SECOND]);
  });

  it.each([
    ["1ms", "."],
    ["5ms", "*"],
    ["50ms", "#"],
    ["500ms", "?"],
  ])("marks a possible error of %s with %s", (error, mark) => {
    const { heard, until } = listen("1988-01-01T00:00:00Z", { error });
    until(1.5 * SECOND);
    expect(heard.text).toBe(`\x01001:00:00:01${mark}\r\n`);
  });

  it("gains 10 ms in 10 s at 1,000 parts in a million, admits it, and steps back", () => {
    const { receiver, until } = listen("1988-01-01T00:00:00Z");
    receiver.setDrift(1000);
    until(10 * SECOND);
    expect([receiver.timeOfYear.microsecond, receiver.inaccuracy]).toEqual([10_000, 2]);
    expect(receiver.guestTimeOf(10 * SECOND + 10 * MILLISECOND)).toBe(10 * SECOND);
    receiver.setDrift(0);
    expect([receiver.timeOfYear.microsecond, receiver.inaccuracy]).toEqual([0, 0]);
  });
});
