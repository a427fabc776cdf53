/** An endless, seeded feed: ground noise on a network of three-component stations, and an earthquake now and then. */
import { Random, scramble } from "../../core/random.ts";
import { formatDuration, type Instant, type Nanoseconds, SECOND } from "../../core/time.ts";
import { type Counts, DEFAULT_RANGE, type Feed, type FeedChannel, instantOfSample, sampleAtOrAfter } from "../feed.ts";
import { BLOCK, readerOfBlocks, storeCounts } from "./block-cache.ts";
import { arrivalsAt, type CodaLoops, codaLoops, type Earthquake, type Position } from "./earthquake.ts";
import { type Arrival, addArrival, isFelt, noiseLoop, playFrom } from "./shaking.ts";
import { COMPONENT_NAMES } from "./station-map.ts";

export interface SyntheticOptions {
  /** Samples a second. */
  readonly rate: number;
  readonly stations: number;
  readonly start: Instant;
  readonly seed?: number;
  /** The converter's largest count, of either sign. */
  readonly range?: number;
  /** How long after `start` the first earthquake happens. */
  readonly quietFor?: Nanoseconds;
}

const USUAL_QUIET = 6 * SECOND;
/** In seconds. One earthquake falls in the first third of each period, and has died away by its end. */
const PERIOD = 300;
/** In km from the first earthquake. Stations are numbered outwards, so a record section shows the moveout. */
const NEAREST_STATION = 7;
const FARTHEST_STATION = 62;
/** Stations that step round by this angle spread evenly, however many there are. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** The ocean's microseism, then wind and traffic. Frequencies are in hertz; each RMS is a share of the range. */
const NOISE = [
  { frequency: 0.25, sharpness: 1, rms: 4e-4 },
  { frequency: 4, sharpness: 0.4, rms: 3e-4 },
  { frequency: 18, sharpness: 0.4, rms: 3e-4 },
];

export function syntheticFeed(options: SyntheticOptions): Feed {
  const { rate, stations, start, quietFor = USUAL_QUIET } = options;
  const ground = new Ground(options);
  const channels = Array.from({ length: stations }, (_, station) =>
    [...COMPONENT_NAMES].map((_name, component) => ground.channel(station, component)),
  );
  return {
    rate,
    channels: channels.flat(),
    start: instantOfSample(sampleAtOrAfter(start, rate), rate),
    end: Infinity,
    notes: [
      `The stations will feel a synthetic earthquake after ${formatDuration(quietFor)}, and another about every 5 min.`,
    ],
  };
}

/** SEED's letter for a short-period seismometer at this rate. */
function bandCode(rate: number): string {
  if (rate >= 1000) return "G";
  if (rate >= 250) return "D";
  if (rate >= 80) return "E";
  return rate >= 10 ? "S" : "L";
}

function addUp(a: Int32Array, b: Int32Array, c: Int32Array, into: Counts): void {
  for (let i = 0; i < into.length; i++) into[i] = a[i] + b[i] + c[i];
}

interface Textures {
  /** Already in counts, since most of a run is nothing else. */
  readonly noise: readonly Int32Array[];
  readonly loops: CodaLoops;
}

/** A run of scenarios would make the same ones for each. They are only ever read. */
let latestTextures: (Textures & { readonly recipe: string }) | undefined;

class Ground {
  private readonly options: Required<SyntheticOptions>;
  private readonly firstSample: number;
  private madeTextures: Textures | undefined;
  private readonly motion = new Float64Array(BLOCK);

  constructor({ seed = 1, range = DEFAULT_RANGE, quietFor = USUAL_QUIET, ...rest }: SyntheticOptions) {
    this.options = { seed, range, quietFor, ...rest };
    this.firstSample = sampleAtOrAfter(rest.start, rest.rate);
  }

  channel(station: number, component: number): FeedChannel {
    const { rate, range } = this.options;
    let fillWithNoise: ReturnType<Ground["noiseAt"]> | undefined;
    const arrivalsAround = this.earthquakesAt(station, component);
    const read = readerOfBlocks((first, block) => {
      const skipped = Math.max(0, this.firstSample - first);
      if (skipped >= BLOCK) return;
      const elapsed = first + skipped - this.firstSample;
      const counts = block.subarray(skipped);
      fillWithNoise ??= this.noiseAt(station, component);
      fillWithNoise(counts, elapsed);
      const felt = arrivalsAround(elapsed).filter((arrival) => isFelt(arrival, elapsed));
      if (felt.length > 0) this.shake(counts, elapsed, felt);
    }, range);
    const id = `XX.SYN${String(station).padStart(2, "0")}..${bandCode(rate)}H${COMPONENT_NAMES[component]}`;
    return { id, station, component, offset: 0, scale: 1, shift: 0, read };
  }

  /** Made when the first sample is wanted, since many programs never start the telemetry. */
  private get textures(): Textures {
    this.madeTextures ??= this.sharedTextures();
    return this.madeTextures;
  }

  private sharedTextures(): Textures {
    const { seed, rate, range } = this.options;
    const recipe = `${seed} ${rate} ${range}`;
    if (latestTextures?.recipe === recipe) return latestTextures;
    const random = this.randomFor();
    const noise = NOISE.map(({ frequency, sharpness, rms }) => {
      // Even a coarse converter shows a count or so of noise.
      const gain = Math.max(1, rms * range);
      return new Int32Array(noiseLoop(random, rate, frequency, sharpness).map((value) => Math.round(gain * value)));
    });
    latestTextures = { recipe, noise, loops: codaLoops(random, rate) };
    return latestTextures;
  }

  /** Numbers that depend on the seed and these keys alone, so that the order of reading changes nothing. */
  private randomFor(...keys: readonly number[]): Random {
    return new Random(keys.reduce((mixed, key) => scramble(mixed) + key + 1, this.options.seed));
  }

  private noiseAt(station: number, component: number): (counts: Counts, elapsed: number) => void {
    const random = this.randomFor(station, component);
    const { noise } = this.textures;
    const starts = noise.map((loop) => random.below(loop.length));
    return (counts, elapsed) => {
      const [a, b, c] = noise.map((loop, index) => playFrom(loop, starts[index] + elapsed));
      addUp(a, b, c, counts);
    };
  }

  private shake(counts: Counts, elapsed: number, arrivals: readonly Arrival[]): void {
    const { range } = this.options;
    const motion = this.motion.subarray(0, counts.length);
    const share = 1 / range;
    for (let i = 0; i < motion.length; i++) motion[i] = counts[i] * share;
    for (const arrival of arrivals) addArrival(motion, elapsed, arrival);
    storeCounts(motion, range, range, counts);
  }

  /** The arrivals of every earthquake whose period meets the block that starts `elapsed` samples in. */
  private earthquakesAt(station: number, component: number): (elapsed: number) => readonly Arrival[] {
    const { rate, quietFor } = this.options;
    const site = this.siteOf(station);
    const periodAt = (elapsed: number): number => Math.floor((elapsed / rate - quietFor / SECOND) / PERIOD);
    let known = { from: 0, to: -1, arrivals: [] as Arrival[] };
    return (elapsed) => {
      const [from, to] = [Math.max(0, periodAt(elapsed)), periodAt(elapsed + BLOCK)];
      if (from === known.from && to === known.to) return known.arrivals;
      known = { from, to, arrivals: [] };
      for (let number = from; number <= to; number++) {
        const random = this.randomFor(station, component, number);
        known.arrivals.push(
          ...arrivalsAt(site, component, this.earthquake(number), { rate, loops: this.textures.loops, random }),
        );
      }
      return known.arrivals;
    };
  }

  private siteOf(station: number): Position {
    const spacing = (FARTHEST_STATION - NEAREST_STATION) / Math.max(10, this.options.stations);
    const distance = NEAREST_STATION + spacing * (station + 0.6 * this.randomFor(-1, station).uniform());
    const azimuth = 0.6 + GOLDEN_ANGLE * station;
    return { east: distance * Math.sin(azimuth), north: distance * Math.cos(azimuth) };
  }

  private earthquake(number: number): Earthquake {
    const random = this.randomFor(-2, number);
    const time = this.options.quietFor / SECOND + PERIOD * number;
    const strike = Math.PI * random.uniform();
    if (number === 0) return { time, east: 0, north: 0, depth: 9, size: 1, strike };
    return {
      time: time + (PERIOD / 3) * random.uniform(),
      east: 60 * (random.uniform() - 0.5),
      north: 60 * (random.uniform() - 0.5),
      depth: 5 + 12 * random.uniform(),
      size: 10 ** -random.uniform(),
      strike,
    };
  }
}
