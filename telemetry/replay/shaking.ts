/** Band-limited noise, made once and played from many starting points: the stuff of ground noise and codas. */
import type { Random } from "../../core/random.ts";
import { BLOCK } from "./block-cache.ts";

const LOOP_SECONDS = 70;
const LOOP_SAMPLES = { least: 4096, most: 2 ** 19 };
/** No band is centred above this share of the sampling rate. */
const HIGHEST_SHARE = 0.2;

export function playableFrequency(frequency: number, rate: number): number {
  return Math.min(frequency, HIGHEST_SHARE * rate);
}

/** A seamless loop of noise about `frequency`, with an RMS of one. Each loop has a length of its own. */
export function noiseLoop(random: Random, rate: number, frequency: number, sharpness: number): Float32Array {
  const shortest = Math.max(LOOP_SAMPLES.least, Math.min(LOOP_SAMPLES.most, LOOP_SECONDS * rate));
  const white = new Float32Array(Math.floor(shortest * (1 + random.uniform() / 4)));
  for (let i = 0; i < white.length; i++) white[i] = random.uniform() - 0.5;
  const angle = (2 * Math.PI * playableFrequency(frequency, rate)) / rate;
  const loop = bandPass(bandPass(white, angle, sharpness), angle, sharpness);
  let power = 0;
  for (let i = 0; i < loop.length; i++) power += loop[i] * loop[i];
  const gain = Math.sqrt(loop.length / power);
  // The first block comes again at the end, so that playing a block never has to wrap round.
  const padded = new Float32Array(loop.length + BLOCK);
  for (let i = 0; i < padded.length; i++) padded[i] = gain * loop[i % loop.length];
  return padded;
}

/** A two-pole band-pass. It goes round twice, so that the end of the loop leads into its start. */
function bandPass(input: Float32Array, angle: number, sharpness: number): Float32Array {
  const width = Math.sin(angle) / (2 * sharpness);
  const cosine = Math.cos(angle);
  const output = new Float32Array(input.length);
  let last = 0;
  let beforeLast = 0;
  for (let step = 2; step < 2 * input.length; step++) {
    const change = input[step % input.length] - input[(step - 2) % input.length];
    const value = (width * change + 2 * cosine * last - (1 - width) * beforeLast) / (1 + width);
    output[step % input.length] = value;
    beforeLast = last;
    last = value;
  }
  return output;
}

/** Where a loop made by `noiseLoop` has got to. At least a block follows. */
export function playFrom<Loop extends Float32Array | Int32Array>(loop: Loop, position: number): Loop {
  return loop.subarray(position % (loop.length - BLOCK)) as Loop;
}

/** Something that arrives, swells and dies away. Times are in samples. */
export interface Arrival {
  readonly onset: number;
  readonly amplitude: number;
  readonly rise: number;
  readonly decay: number;
  /** A loop of noise, for scattered waves; or radians a sample, for the clean swing of a direct wave. */
  readonly carrier: Float32Array | number;
  /** Where in the loop it starts. */
  readonly position: number;
}

/** An arrival is over when it has died to this share of the converter's range. */
const IMPERCEPTIBLE = 5e-5;
/** In rise times. */
const FULLY_RISEN = 20;

/** Whether any of an arrival falls in the block that starts at time `first`. */
export function isFelt(arrival: Arrival, first: number): boolean {
  return arrival.onset < first + BLOCK && endOf(arrival) > first;
}

function endOf({ onset, amplitude, decay }: Arrival): number {
  return onset + decay * Math.log(Math.abs(amplitude) / IMPERCEPTIBLE);
}

/** Adds the part of an arrival that falls in `into`, which starts at time `first`. */
export function addArrival(into: Float64Array, first: number, arrival: Arrival): void {
  const { onset, amplitude, rise, decay, carrier } = arrival;
  const from = Math.max(0, Math.ceil(onset - first));
  const to = Math.min(into.length, Math.ceil(endOf(arrival) - first));
  if (from >= to) return;
  const age = first + from - onset;
  const wave =
    typeof carrier === "number"
      ? swing(carrier, age, to - from)
      : playFrom(carrier, arrival.position + Math.floor(age));
  const fading = Math.exp(-1 / decay);
  const swelling = Math.exp(-1 / rise);
  let level = amplitude * Math.exp(-age / decay);
  let heldBack = age > FULLY_RISEN * rise ? 0 : Math.exp(-age / rise);
  const part = into.subarray(from, to);
  for (let i = 0; i < part.length; i++) {
    part[i] += level * (1 - heldBack) * wave[i];
    level *= fading;
    heldBack *= swelling;
  }
}

function swing(step: number, age: number, length: number): Float32Array {
  const wave = new Float32Array(length);
  for (let i = 0; i < length; i++) wave[i] = Math.sin(step * (age + i));
  return wave;
}
