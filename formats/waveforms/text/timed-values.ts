/** Turns values that each have a time into evenly spaced runs, finding the rate and the gaps. */
import { formatInstant } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import { counted } from "../../../core/numbers.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import { MOST_RUNS, piecesOf, simplestRate, tooManyRuns } from "../reader.ts";
import { type PackedTrace, samplesFrom } from "../trace.ts";

/** In sample intervals: how far a time may lie from its place in a run. */
const TIME_TOLERANCE = 0.5;
/** A table whose runs are shorter than this on average has no rate to speak of. */
const SHORTEST_MEAN_RUN = 4;
const CURE = "give the rate with --sample-rate to space them evenly";

export interface TimedValues {
  readonly times: Instant[];
  readonly values: number[];
}

export function runsFromTimes(
  id: string,
  series: TimedValues,
  givenRate: number | undefined,
  note: (text: string) => void,
): PackedTrace[] {
  const sorted = inTimeOrder(series);
  const evenly = (rate: number): PackedTrace[] => piecesOf(id, sorted.times[0], rate, samplesFrom(sorted.values));
  const clash = sorted.times.findIndex(
    (time, i) => time === sorted.times[i - 1] && sorted.values[i] !== sorted.values[i - 1],
  );
  if (clash >= 0) {
    if (givenRate !== undefined) return evenly(givenRate);
    const cause = `several samples share the time ${formatInstant(sorted.times[clash])}`;
    throw new InputError(`${cause}, as when fractions of a second are lost; ${CURE}`);
  }
  const isNew = (_: number, index: number): boolean => sorted.times[index] !== sorted.times[index - 1];
  const [times, values] = [sorted.times.filter(isNew), sorted.values.filter(isNew)];
  const repeats = sorted.times.length - times.length;

  const found = rateOf(times);
  const rate = givenRate ?? found;
  if (rate === undefined) throw new InputError("one sample does not show the rate; give it with --sample-rate");
  const starts = runStarts(times, rate);
  if (starts.length > 2 && starts.length * SHORTEST_MEAN_RUN > times.length) {
    if (givenRate !== undefined) return evenly(givenRate);
    throw new InputError(`the times are unevenly spaced, first at ${formatInstant(times[starts[1]])}; ${CURE}`);
  }
  if (starts.length > MOST_RUNS) throw tooManyRuns();
  if (repeats > 0) note(`left out ${counted(repeats, "repeated row")}`);
  return starts.flatMap((from, index) =>
    piecesOf(id, times[from], rate, samplesFrom(values.slice(from, starts[index + 1]))),
  );
}

function inTimeOrder(series: TimedValues): TimedValues {
  const { times, values } = series;
  if (times.every((time, index) => index === 0 || time >= times[index - 1])) return series;
  const order = times.map((_, index) => index).sort((a, b) => times[a] - times[b]);
  return { times: order.map((index) => times[index]), values: order.map((index) => values[index]) };
}

/** The simplest rate that fits the longest unbroken stretch, allowing for the rounding that its times show. */
function rateOf(times: readonly Instant[]): number | undefined {
  if (times.length < 2) return undefined;
  const steps = new Float64Array(times.length - 1).map((_, index) => times[index + 1] - times[index]);
  const usual = steps.toSorted()[(steps.length - 1) >> 1];
  let longest = { from: 0, to: 0 };
  for (let from = 0, to = 1; to < times.length; to++) {
    if (Math.abs(steps[to - 1] - usual) > TIME_TOLERANCE * usual) from = to;
    if (to - from > longest.to - longest.from) longest = { from, to };
  }
  const count = longest.to - longest.from;
  const mean = (times[longest.to] - times[longest.from]) / count;
  const jitter = steps
    .subarray(longest.from, longest.to)
    .reduce((most, step) => Math.max(most, Math.abs(step - mean)), 0);
  const interval = mean / MICROSECONDS_PER_SECOND;
  return simplestRate(interval, Math.max(1, 2 * jitter) / count / MICROSECONDS_PER_SECOND) ?? 1 / interval;
}

function runStarts(times: readonly Instant[], rate: number): number[] {
  const interval = MICROSECONDS_PER_SECOND / rate;
  const starts = [0];
  for (let index = 1; index < times.length; index++) {
    const from = starts[starts.length - 1];
    if (Math.abs(times[index] - times[from] - (index - from) * interval) > TIME_TOLERANCE * interval)
      starts.push(index);
  }
  return starts;
}
