/** A small local earthquake as a network sees it: P, then S, each later and weaker with distance, and their codas. */
import type { Random } from "../../core/random.ts";
import { type Arrival, noiseLoop, playableFrequency } from "./shaking.ts";

/** In km/s: the granite under Anza. */
const P_SPEED = 6.0;
const S_SPEED = 3.46;
/** In km: where an earthquake of size 1 takes the converter to about half its range. */
const NEAR_DISTANCE = 12;

/** In km east and north of the first earthquake. */
export interface Position {
  readonly east: number;
  readonly north: number;
}

export interface Earthquake extends Position {
  /** In seconds from the feed's start. */
  readonly time: number;
  readonly depth: number;
  /** Up to 1. */
  readonly size: number;
  /** The fault's direction in radians, which decides where the first motion is up and where down. */
  readonly strike: number;
}

/** Scattered waves lose their high frequencies as they age. */
export type CodaLoops = Readonly<Record<"high" | "middle" | "low", Float32Array>>;

export function codaLoops(random: Random, rate: number): CodaLoops {
  return {
    high: noiseLoop(random, rate, 11, 0.7),
    middle: noiseLoop(random, rate, 6, 0.7),
    low: noiseLoop(random, rate, 2.5, 0.7),
  };
}

/** What reaches one component (0 vertical, 1 north, 2 east) of one station. Amplitudes are shares of the range. */
export function arrivalsAt(
  site: Position,
  component: number,
  quake: Earthquake,
  { rate, loops, random }: { rate: number; loops: CodaLoops; random: Random },
): Arrival[] {
  const [east, north] = [site.east - quake.east, site.north - quake.north];
  const distance = Math.hypot(east, north, quake.depth);
  const azimuth = Math.atan2(east, north);
  const strength = 0.9 * quake.size * Math.min(1, (NEAR_DISTANCE / distance) ** 1.2);
  const [p, s] = [P_SPEED, S_SPEED].map((speed) => quake.time + distance / speed);

  // A slipping fault pushes in two quadrants and pulls in two. Scattering fills in the silence between them.
  const lobe = (value: number): number => (value < 0 ? -1 : 1) * (0.5 + 0.5 * Math.abs(value));
  const pushes = lobe(Math.sin(2 * (azimuth - quake.strike)));
  const shears = lobe(Math.cos(2 * (azimuth - quake.strike)));
  // P comes up steeply and moves the ground along its path; S moves it across.
  const alongPath = [1, 0.4 * Math.cos(azimuth), 0.4 * Math.sin(azimuth)][component];
  const acrossPath = [0.2, -Math.sin(azimuth), Math.cos(azimuth)][component];
  const [pShare, sShare] = component === 0 ? [1, 0.55] : [0.5, 1];

  const swing = (frequency: number): number => (2 * Math.PI * playableFrequency(frequency, rate)) / rate;
  const arrival = (time: number, share: number, rise: number, decay: number, carrier: Arrival["carrier"]): Arrival => ({
    onset: time * rate,
    amplitude: share * strength,
    rise: rise * rate,
    decay: decay * rate,
    carrier,
    position: random.below(2 ** 20),
  });
  const spread = 1 + distance / 40;
  return [
    arrival(p, 0.65 * pushes * alongPath, 0.01, 0.09 * spread, swing(12 / Math.sqrt(spread))),
    arrival(p + 0.04, 0.13 * pShare, 0.08, 0.6 * spread, loops.high),
    arrival(p + 0.1, 0.04 * pShare, 0.4, 3 * spread, loops.high),
    arrival(s, 1.4 * shears * acrossPath, 0.03, 0.14 * spread, swing(6.5 / Math.sqrt(spread))),
    arrival(s + 0.05, 0.4 * sShare, 0.1 * spread, 0.9 * spread, loops.middle),
    arrival(s + 0.2, 0.08 * sShare * spread, 0.8, 4, loops.middle),
    arrival(s + 0.5, 0.022 * sShare * spread, 2, 9, loops.low),
  ];
}
