import { describe, expect, it } from "vitest";
import { SECOND } from "../../../core/time.ts";
import { NO_SAMPLE } from "../../../telemetry/feed.ts";
import { syntheticFeed } from "../../../telemetry/replay/synthetic-feed.ts";
import { START } from "../../formats/waveforms/support.ts";

const feedOf = (options) => syntheticFeed({ rate: 250, stations: 16, start: START, ...options });
const peak = (counts) => counts.reduce((most, count) => Math.max(most, Math.abs(count)), 0);

function listen({ rate, channels }, channel, from, seconds) {
  const counts = new Int16Array(seconds * rate);
  channels[channel].read((START / 1e6 + from) * rate, counts);
  return counts;
}

describe("the synthetic earthquake", () => {
  const feed = feedOf();

  it("is different on all 48 channels, and for another seed", () => {
    const heard = feed.channels.map((_, channel) => listen(feed, channel, 0, 1).join());
    expect(new Set([...heard, listen(feedOf({ seed: 2 }), 0, 0, 1).join()]).size).toBe(49);
  });

  it("gives the same counts in any order of reading, from its start on", () => {
    const other = feedOf();
    const backwards = [3, 2, 1, 0].map((part) => listen(other, 4, 100 * part, 100).join());
    expect(backwards.reverse().join()).toBe(listen(feed, 4, 0, 400).join());
    expect(listen(feed, 4, -1, 2).lastIndexOf(NO_SAMPLE)).toBe(249);
  });

  it("reaches each station later than the one before, at the speed of P in granite", () => {
    const onsets = [0, 5, 10, 15].map(
      (station) => listen(feed, 3 * station, 0, 30).findIndex((c) => Math.abs(c) > 200) / 250,
    );
    expect(onsets).toEqual(onsets.toSorted((a, b) => a - b));
    // From 9 km down at 6 km/s, six seconds in: 7 to 9 km away, and 59 to 61.
    expect(onsets[0]).toBeCloseTo(8, 0);
    expect(onsets[3]).toBeCloseTo(16.1, 0);
  });

  it("shakes the ground sideways more with S than with P, and dies away", () => {
    const [p, s, coda, after] = [16, 23, 35, 200].map((second) => peak(listen(feed, 46, second, 4)));
    expect(s).toBeGreaterThan(2 * Math.max(p, coda));
    expect(coda).toBeGreaterThan(2 * after);
  });

  it("waits when asked to, keeps to a narrow range, and comes again", () => {
    const patient = feedOf({ rate: 60, range: 2047, quietFor: 100 * SECOND });
    const [before, during, next] = [
      [0, 100],
      [100, 20],
      [400, 130],
    ].map((span) => peak(listen(patient, 1, ...span)));
    expect(during).toBeGreaterThan(30 * before);
    expect(during).toBeLessThan(2047);
    expect(next).toBeGreaterThan(2 * before);
  });
});
