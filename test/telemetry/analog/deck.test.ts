import { describe, expect, it } from "vitest";
import { SECOND } from "../../../core/time.ts";
import { World } from "../../../core/world.ts";
import { timeWordAt } from "../../../formats/fasdig/time-word.ts";
import { Deck } from "../../../telemetry/analog/deck.ts";
import { encodeFrame } from "../../../telemetry/analog/irig-b.ts";

function deckFrom(start, seconds, speed) {
  const world = new World(0);
  const deck = new Deck(world, { tracks: [], start, end: start + seconds * 1e6 }, speed);
  const shown = [];
  world.wiring
    .wire("reader.time")
    .listen((word) => shown.push({ word, at: world.scheduler.now, place: deck.position }));
  return { deck, shown, wait: (time) => world.scheduler.rest(world.scheduler.now + time) };
}

describe("IRIG-B", () => {
  it("has its digits low bit first, between its markers", () => {
    const cells = encodeFrame({ day: 341, hour: 16, minute: 58, second: 21 }).map(
      (loud) => ({ 2: 0, 5: 1, 8: "P" })[loud],
    );
    expect(cells.join("")).toBe(`P10000010P000101010P011001000P100000010P110000000P${"000000000P".repeat(5)}`);
  });
});

describe("the time-code reader", () => {
  it.each([0.5, 2, 16])("shows each second as it begins, across midnight, at %d times real time", (speed) => {
    const { deck, shown, wait } = deckFrom(Date.UTC(1983, 11, 31, 23, 59, 59) * 1000, 10, speed);
    deck.play();
    wait((3.5 * SECOND) / speed);
    expect(shown.map(({ word, at }) => [word, (at * speed) / SECOND])).toEqual([
      [0b11_1011001_1011001, 1],
      [0, 2],
      [1, 3],
    ]);
  });

  it("shows no time when the tape has run out", () => {
    const { deck, shown, wait } = deckFrom(0, 2, 1);
    deck.play();
    wait(5 * SECOND);
    expect([deck.motion, deck.position, shown.at(-1).word]).toEqual(["stopped", 2e6, 0o177777]);
  });

  it("shows some false times while the tape is winding, and none while it plays", () => {
    const falseTimes = (move) => {
      const { deck, shown, wait } = deckFrom(0, 100, 2);
      move(deck);
      wait(60 * SECOND);
      return shown.slice(0, -1).filter(({ word, place }) => word !== timeWordAt(place)).length;
    };
    expect(falseTimes((deck) => deck.play())).toBe(0);
    expect(falseTimes((deck) => deck.wind(100e6, true))).toBeGreaterThan(10);
  });
});
