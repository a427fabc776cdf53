/** The ground motion under each component: a replay's, or the synthetic earthquakes'. */
import { type Instant, type Nanoseconds, SECOND } from "../../../core/time.ts";
import { LARGEST_COUNT } from "../../../formats/ectn/words.ts";
import { statisticsOf } from "../../../formats/waveforms/statistics.ts";
import { packed, type Trace } from "../../../formats/waveforms/trace.ts";
import { DEFAULT_RANGE, type Feed, type FeedChannel } from "../../../telemetry/feed.ts";
import { checkSpan, replayFeed } from "../../../telemetry/replay/replay-feed.ts";
import { COMPONENT_NAMES } from "../../../telemetry/replay/station-map.ts";
import { syntheticFeed } from "../../../telemetry/replay/synthetic-feed.ts";
import type { StationEntry } from "./network/file.ts";
import { type Component, type Network, nodeName } from "./network/layout.ts";
import type { Site } from "./network/sites.ts";

/** Long enough for the LTA to have come down from where it starts. */
const QUIET: Nanoseconds = 75 * SECOND;
/** A larger mean would keep the converter off its highest gain, so it is taken out. */
const LARGEST_MEAN = 1024;

export interface Ground {
  /** By the component's name. One that is not here sends no samples. */
  readonly channels: ReadonlyMap<string, FeedChannel>;
  readonly start: Instant;
  readonly end: Instant;
  readonly notes: readonly string[];
}

/** What a component is called in exports, unless a replay gives it a name. */
export function usualId({ station, orientation, outstation: { rate } }: Component): string {
  return `XX.${station.name}..${rate === 1 ? "L" : rate < 80 ? "S" : "E"}H${orientation}`;
}

export function syntheticGround(network: Network, start: Instant): Ground {
  const feeds = new Map<number, Feed>();
  const names = [...new Set(network.station.map(({ name }) => name))];
  const channels = network.components.map((component): [string, FeedChannel] => {
    const { rate } = component.outstation;
    const feed = feeds.get(rate) ?? syntheticFeed({ rate, stations: names.length, start, quietFor: QUIET });
    feeds.set(rate, feed);
    const row = COMPONENT_NAMES.length * names.indexOf(component.station.name);
    return [
      component.name,
      { ...feed.channels[row + COMPONENT_NAMES.indexOf(component.orientation)], id: usualId(component) },
    ];
  });
  return { channels: new Map(channels), start, end: Infinity, notes: [...feeds.values()][0].notes };
}

export function replayedGround(
  network: Network,
  sites: ReadonlyMap<StationEntry, Site>,
  traces: readonly Trace[],
): Ground {
  const channels = new Map<string, FeedChannel>();
  const notes: string[] = [];
  const feeds = [...sites].map(([station, site]) => {
    const components = network.components.filter((component) => component.station === station);
    const feed = feedOf(site, components[0], traces);
    for (const { name, orientation } of components) {
      const channel = feed.channels.find(({ component }) => COMPONENT_NAMES[component] === orientation);
      if (channel) channels.set(name, channel);
    }
    const told = feed.notes.map((note) => note.replace(/^station 0: |: every channel$/, ""));
    notes.push(`${nodeName(station)}: ${told.join("; ")}`);
    return feed;
  });
  checkSpan(traces.map(packed).filter(({ length }) => length > 0));
  const start = Math.min(...feeds.map((feed) => feed.start));
  return { channels, start, end: Math.max(...feeds.map((feed) => feed.end)), notes };
}

/** Counts get the whole range of the gain ranging. Fractions fill whatever they are given, so they get the detector's. */
function feedOf({ ids }: Site, { outstation: { rate, model } }: Component, traces: readonly Trace[]): Feed {
  const own = traces.filter(({ id }) => [...ids.values()].includes(id));
  const range = statisticsOf(own.map(packed)).allWhole ? LARGEST_COUNT[model] : DEFAULT_RANGE;
  const map = [...ids].map(([orientation, id]) => `${id}=0.${orientation}`);
  return replayFeed(own, { rate, stations: 1, range, map, largestMean: LARGEST_MEAN });
}
