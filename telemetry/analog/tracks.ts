/** Seismograms as the tracks of an analog tape: smooth curves, with a level at every moment. */
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { listed } from "../../formats/waveforms/ids.ts";
import { byChannel, endOf, packed, type Trace } from "../../formats/waveforms/trace.ts";
import { type Conditioning, type FeedChannel, NO_WIDE_SAMPLE } from "../feed.ts";
import { BLOCK } from "../replay/block-cache.ts";
import { fitToConverter } from "../replay/conditioning.ts";
import { channelTimer, type Run, readRun } from "../replay/runs.ts";
import { placeChannels } from "../replay/station-map.ts";
import { syntheticFeed } from "../replay/synthetic-feed.ts";

export const DATA_TRACKS = 13;
/** Levels are in steps of a 12-bit converter, and stay within this many of the middle. */
export const FULL_SCALE = 2047;
/** A track with no FM carrier on it drives its playback amplifier to the limit, one step past any signal. */
export const BLANK = -FULL_SCALE - 1;

/** A curve is held as this many points a second, which gives the tape a bandwidth of 1.8 kHz. */
const POINTS_PER_SECOND = 4000;
const SYNTHETIC = { rate: 500, partsOfStep: 16 };
/** Enough stations of three components to give every track a place. */
const STATIONS = Math.ceil(DATA_TRACKS / 3);

export interface Track extends Omit<Conditioning, "shift"> {
  readonly id: string;
  /** The highest rate at which its source was sampled. */
  readonly sourceRate: number;
  /** The level this many microseconds, which need not be whole, after `origin`. */
  levelAt(origin: Instant, elapsed: number): number;
}

export interface Recording {
  readonly tracks: readonly Track[];
  readonly start: Instant;
  readonly end: Instant;
}

/** Fills in levels from point number `first` on. The array comes filled with NaN, for blank tape. */
type ReadPoints = (first: number, into: Float64Array) => void;

export function recordTraces(traces: readonly Trace[], map: readonly string[] = []): Recording {
  const sources = traces.map(packed).filter((trace) => trace.length > 0);
  const tracesOf = byChannel(sources);
  const ids = [...tracesOf.keys()];
  if (ids.length === 0) throw new InputError("there are no samples to replay");
  if (ids.length > DATA_TRACKS) {
    const room = `the tape's ${DATA_TRACKS} tracks cannot carry ${counted(ids.length, "channel")}`;
    throw new InputError(`${room}: no room for ${listed(ids.slice(DATA_TRACKS), 30)}; choose fewer with --select`);
  }

  const timeChannel = channelTimer(POINTS_PER_SECOND);
  const tracks = placeChannels(ids, STATIONS, map).map(({ id }): Track => {
    const parts = tracesOf.get(id) ?? [];
    const { runs, shift } = timeChannel(parts);
    const conditioning = fitToConverter(runs, FULL_SCALE);
    const curve = curveThrough(pointsOfRuns(runs, conditioning), POINTS_PER_SECOND);
    const sourceRate = parts.reduce((highest, { sampleRate }) => Math.max(highest, sampleRate), 0);
    return { id, ...conditioning, sourceRate, levelAt: (origin, elapsed) => curve(origin, elapsed + shift) };
  });
  return {
    tracks,
    start: sources.reduce((earliest, { start }) => Math.min(earliest, start), Infinity),
    end: sources.reduce((latest, trace) => Math.max(latest, endOf(trace)), -Infinity),
  };
}

/** The synthetic earthquake, whose ground is already moving at `start`. */
export function recordSynthetic(start: Instant, end: Instant): Recording {
  const { rate, partsOfStep } = SYNTHETIC;
  const { channels } = syntheticFeed({ rate, stations: STATIONS, start, range: FULL_SCALE * partsOfStep });
  const tracks = channels.slice(0, DATA_TRACKS).map(
    (channel): Track => ({
      id: channel.id,
      offset: 0,
      scale: 1,
      sourceRate: rate,
      levelAt: curveThrough(pointsOfFeed(channel, partsOfStep), rate),
    }),
  );
  return { tracks, start, end };
}

function pointsOfRuns(runs: readonly Run[], { offset, scale }: Omit<Conditioning, "shift">): ReadPoints {
  return (first, into) => {
    for (const run of runs.filter((run) => run.end > first && run.first < first + into.length)) {
      const from = Math.max(first, run.first);
      const points = into.subarray(from - first, Math.min(into.length, run.end - first));
      readRun(run, from, points);
      for (let i = 0; i < points.length; i++) points[i] = (points[i] - offset) / scale;
    }
  };
}

function pointsOfFeed(channel: FeedChannel, partsOfStep: number): ReadPoints {
  return (first, into) => {
    const counts = new Int32Array(into.length);
    channel.read(first, counts);
    for (let i = 0; i < into.length; i++) if (counts[i] !== NO_WIDE_SAMPLE) into[i] = counts[i] / partsOfStep;
  };
}

/** A cubic through the four nearest points. It keeps the block of points that it last used. */
function curveThrough(read: ReadPoints, rate: number): Track["levelAt"] {
  const spacing = MICROSECONDS_PER_SECOND / rate;
  const points = new Float64Array(BLOCK);
  let first = Number.NaN;
  return (origin, elapsed) => {
    const position = ((origin % spacing) + elapsed) / spacing;
    const point = Math.trunc(origin / spacing) + Math.floor(position);
    if (!(point > first && point + 2 < first + BLOCK)) {
      first = point - 1;
      read(first, points.fill(Number.NaN));
    }
    const at = point - first;
    const level = cubic(points[at - 1], points[at], points[at + 1], points[at + 2], position - Math.floor(position));
    if (!Number.isNaN(level)) return Math.max(-FULL_SCALE, Math.min(FULL_SCALE, level));
    return Number.isNaN(points[at]) ? BLANK : points[at];
  };
}

/** Lagrange's form, at `x` of the way from `b` to `c`. */
function cubic(a: number, b: number, c: number, d: number, x: number): number {
  const outer = (x * (x - 1) * (d * (x + 1) - a * (x - 2))) / 6;
  const inner = ((x + 1) * (x - 2) * (b * (x - 1) - c * x)) / 2;
  return outer + inner;
}
