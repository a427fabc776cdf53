/** Where a time axis gets its ticks, and what they say. */
import { formatInstant } from "../../../core/calendar.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";

const MOST_TICKS = 12;
const DAY = 86_400;
/** In seconds. Past the last, steps are whole days. */
const STEPS = [
  ...[0.001, 0.01, 0.1, 1].flatMap((unit) => [unit, 2 * unit, 5 * unit]),
  ...[10, 15, 30, 60, 120, 300, 600, 900, 1800],
  ...[1, 2, 3, 6, 12].map((hours) => 3600 * hours),
];

export interface Tick {
  readonly time: Instant;
  readonly label: string;
}

export function ticksBetween(start: Instant, end: Instant): Tick[] {
  const shortest = (end - start) / MICROSECONDS_PER_SECOND / MOST_TICKS;
  const seconds = STEPS.find((step) => step >= shortest) ?? DAY * Math.ceil(shortest / DAY);
  const step = Math.round(seconds * MICROSECONDS_PER_SECOND);
  const ticks: Tick[] = [];
  for (let time = step * Math.ceil(start / step); time <= end; time += step) {
    ticks.push({ time, label: labelFor(time, seconds) });
  }
  return ticks;
}

function labelFor(time: Instant, step: number): string {
  const [date, clock] = formatInstant(time).split("T");
  if (step >= 3600 && clock.startsWith("00:00")) return date;
  if (step >= 60) return clock.slice(0, "hh:mm".length);
  return clock.slice(0, step >= 1 ? "hh:mm:ss".length : "hh:mm:ss.".length - Math.floor(Math.log10(step)));
}
