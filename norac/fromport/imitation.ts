/** A digitizer in the field: it samples ground motion by its own crystal, and its bytes take time to arrive. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { type Feed, instantOfSample, NO_WIDE_SAMPLE, sampleAtOrAfter } from "../../telemetry/feed.ts";
import { replayFeed } from "../../telemetry/replay/replay-feed.ts";
import { syntheticFeed } from "../../telemetry/replay/synthetic-feed.ts";
import { isStartCommand } from "../commands.ts";
import { type Bench, type Connection, type Decoder, type Intake, tracesFor } from "./driver.ts";

export const SYNTHETIC_STATIONS = 32;
const SYNTHETIC_RATE = 100;

/** Makes the bytes for a row of counts from each channel, taken from `time` on. NO_WIDE_SAMPLE marks a gap. */
export type Encoder = (rows: readonly Int32Array[], time: Instant) => Uint8Array[];

interface Line {
  /** In microseconds, from a packet's last sample to its arrival. */
  readonly delay: number;
  /** How fast the digitizer's crystal runs, in parts per million. */
  readonly drift: number;
  readonly packetSeconds: number;
}

interface MotionSettings {
  readonly replay?: string[];
  readonly select?: string[];
  readonly synthetic?: number;
  readonly rate?: number;
}

/** By rate. Each starts in 1970, and is played as if that were when the controller started. */
const syntheticArrays = new Map<number, Feed>();

export function motionFor(settings: MotionSettings, range: number, bench: Bench): Feed {
  if (settings.replay) {
    const traces = tracesFor(settings, bench);
    const stations = new Set(traces.map(({ id }) => id)).size;
    const feed = replayFeed(traces, { rate: settings.rate ?? traces[0].sampleRate, stations, range });
    for (const note of feed.notes) bench.say(note);
    return feed;
  }
  const { rate = SYNTHETIC_RATE } = settings;
  const array = syntheticArrays.get(rate) ?? syntheticFeed({ rate, stations: SYNTHETIC_STATIONS, start: 0 });
  syntheticArrays.set(rate, array);
  return { ...array, channels: array.channels.filter(({ station }) => station === settings.synthetic) };
}

export function imitate(
  motion: Feed,
  { delay, drift, packetSeconds }: Line,
  encode: Encoder,
  decode: Decoder,
  intake: Intake,
  from: Instant,
): Connection {
  const { rate } = motion;
  const isReplay = Number.isFinite(motion.end);
  const length = Math.max(1, Math.round(rate * packetSeconds));
  /** True sample intervals to each of its own. */
  const pace = 1 / (1 + drift / 1e6);
  const first = sampleAtOrAfter(isReplay ? Math.max(from, motion.start) : from, rate);
  const firstInFeed = isReplay ? first : first - sampleAtOrAfter(intake.powerOn, rate);
  const origin = instantOfSample(first, rate);
  const trueTimeOf = (tick: number): Instant => origin + Math.round((tick * pace * MICROSECONDS_PER_SECOND) / rate);
  const rows = motion.channels.map(() => new Int32Array(length));
  const ground = new Int32Array(Math.ceil(length * pace) + 2);
  let tick = 0;
  let isSending = true;

  function send(at: Instant): void {
    const whole = Math.floor(tick * pace);
    for (const [index, channel] of motion.channels.entries()) {
      channel.read(firstInFeed + whole, ground);
      interpolate(ground, tick * pace - whole, pace, rows[index]);
    }
    for (const bytes of encode(rows, instantOfSample(first + tick, rate))) decode(bytes, at);
  }

  return {
    advance(timer) {
      // A replay may have gaps.
      if (isSending && isReplay) intake.alive();
      for (; trueTimeOf(tick) < motion.end; tick += length) {
        const arrival = trueTimeOf(tick + length - 1) + delay;
        if (arrival > timer) return;
        if (isSending) send(arrival);
      }
      intake.end();
    },
    command(text) {
      isSending = isStartCommand(text);
    },
  };
}

/** A drifting digitizer's ticks fall between the samples of the ground motion. */
function interpolate(ground: Int32Array, phase: number, pace: number, into: Int32Array): void {
  for (let i = 0; i < into.length; i++) {
    const position = phase + i * pace;
    const whole = Math.floor(position);
    const before = ground[whole];
    const after = ground[whole + 1];
    const isAtGap = before === NO_WIDE_SAMPLE || after === NO_WIDE_SAMPLE;
    into[i] = isAtGap ? before : Math.floor(before + (position - whole) * (after - before) + 0.5);
  }
}

/** The start and end of each unbroken run in a row of counts. */
export function runsIn(row: Int32Array): [from: number, to: number][] {
  const runs: [number, number][] = [];
  for (let from = 0; from < row.length; ) {
    const gap = row.indexOf(NO_WIDE_SAMPLE, from);
    const to = gap < 0 ? row.length : gap;
    if (to > from) runs.push([from, to]);
    from = to + 1;
  }
  return runs;
}
