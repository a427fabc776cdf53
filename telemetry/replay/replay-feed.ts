/** Real seismograms as a feed. Samples are conditioned a block at a time, as they are read. */
import { formatInstant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { DAY, elapsedBetween } from "../../core/time.ts";
import { firstIndexWhere } from "../../formats/waveforms/search.ts";
import { byChannel, endOf, type PackedTrace, packed, type Trace } from "../../formats/waveforms/trace.ts";
import { DEFAULT_RANGE, type Feed, type FeedChannel, instantOfSample } from "../feed.ts";
import { BLOCK, readerOfBlocks, storeCounts } from "./block-cache.ts";
import { fitToConverter } from "./conditioning.ts";
import { type ChannelPlan, describeReplay } from "./replay-notes.ts";
import { channelTimer, type Run, readRun } from "./runs.ts";
import { placeChannels } from "./station-map.ts";

export { undoConditioning } from "./conditioning.ts";

/** The machine runs through every second of a replay, data or no data. */
const LONGEST_SILENCE = DAY;
/** Guest time ends at 100 days. */
const LONGEST_REPLAY = 90 * DAY;

export interface ReplayOptions {
  /** The converter's samples a second. */
  readonly rate: number;
  /** The most that there can be. */
  readonly stations: number;
  /** The converter's largest count, of either sign. */
  readonly range?: number;
  /** In counts. A mean further from zero than this is taken out, even if the channel fits with it. */
  readonly largestMean?: number;
  /** Each is ID=STATION.COMPONENT. */
  readonly map?: readonly string[];
}

export function replayFeed(traces: readonly Trace[], options: ReplayOptions): Feed {
  const { rate, stations, range = DEFAULT_RANGE, map = [] } = options;
  const sources = traces.map(packed).filter((trace) => trace.length > 0);
  if (sources.length === 0) throw new InputError("there are no samples to replay");
  checkSpan(sources);

  const tracesOf = byChannel(sources);
  const timeChannel = channelTimer(rate);
  const plans = placeChannels([...tracesOf.keys()], stations, map).map((placement): ChannelPlan => {
    const timing = timeChannel(tracesOf.get(placement.id) ?? []);
    return { ...placement, ...timing, ...fitToConverter(timing.runs, range, options.largestMean) };
  });
  return {
    rate,
    channels: plans.map((plan) => feedChannel(plan, range)),
    start: instantOfSample(Math.min(...plans.map(({ runs }) => runs[0].first)), rate),
    end: instantOfSample(Math.max(...plans.map(({ runs }) => runs[runs.length - 1].end)), rate),
    notes: describeReplay(plans, rate),
  };
}

/** Refuses traces that lie too far apart to be played through. */
export function checkSpan(traces: readonly PackedTrace[]): void {
  const cure = "choose a part with --select, --from or --to";
  const [first, ...rest] = traces.toSorted((a, b) => a.start - b.start);
  let latest = first;
  for (const trace of rest) {
    if (elapsedBetween(endOf(latest), trace.start) > LONGEST_SILENCE) {
      const ends = `${latest.id} ends at ${formatInstant(endOf(latest))}`;
      const starts = `${trace.id} starts at ${formatInstant(trace.start)}`;
      throw new InputError(`${ends} and ${starts}, but a replay may be silent for a day at most; ${cure}`);
    }
    if (endOf(trace) > endOf(latest)) latest = trace;
  }
  if (elapsedBetween(first.start, endOf(latest)) > LONGEST_REPLAY) {
    throw new InputError(`${latest.id} takes the replay past its limit of 90 days; ${cure}`);
  }
}

function feedChannel({ id, station, component, runs, offset, scale, shift }: ChannelPlan, range: number): FeedChannel {
  const workspace = new Float64Array(BLOCK);
  const read = readerOfBlocks((first, block) => {
    for (let index = firstRunPast(runs, first); index < runs.length && runs[index].first < first + BLOCK; index++) {
      const from = Math.max(first, runs[index].first);
      const values = workspace.subarray(0, Math.min(first + BLOCK, runs[index].end) - from);
      readRun(runs[index], from, values);
      for (let i = 0; i < values.length; i++) values[i] -= offset;
      storeCounts(values, 1 / scale, range, block.subarray(from - first));
    }
  }, range);
  return { id, station, component, offset, scale, shift, read };
}

/** The index of the first run that ends after `sample`. */
function firstRunPast(runs: readonly Run[], sample: number): number {
  return firstIndexWhere(runs.length, (index) => runs[index].end > sample);
}
