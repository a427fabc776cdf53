/** Band-limited noise, made once and played from many starting points: the stuff of ground noise and codas. */
import type { Random } from "../../core/random.ts";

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
  const white = new Float32Array(Math.floor(shortest * (1 + random.uniform() / 4))).map(() => random.uniform() - 0.5);
  const angle = (2 * Math.PI * playableFrequency(frequency, rate)) / rate;
  const loop = bandPass(bandPass(white, angle, sharpness), angle, sharpness);
  const rms = Math.sqrt(loop.reduce((sum, value) => sum + value * value, 0) / loop.length);
  return loop.map((value) => value / rms);
}

/** A two-pole band-pass. It goes round twice, so that the end of the loop leads into its start. */
function bandPass(input: Float32Array, angle: number, sharpness: number): Float32Array {
  const width = Math.sin(angle) / (2 * sharpness);
  const cosine = Math.cos(angle);
  const output = new Float32Array(input.length);
  let [last, beforeLast] = [0, 0];
  for (let step = 2; step < 2 * input.length; step++) {
    const change = input[step % input.length] - input[(step - 2) % input.length];
    const value = (width * change + 2 * cosine * last - (1 - width) * beforeLast) / (1 + width);
    output[step % input.length] = value;
    beforeLast = last;
    last = value;
  }
  return output;
}

export function addSteady(into: Float64Array, loop: Float32Array, position: number, amplitude: number): void {
  for (let i = 0, at = (position % loop.length) | 0; i < into.length; i++, at++) {
    if (at === loop.length) at = 0;
    into[i] += amplitude * loop[at];
  }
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
const INAUDIBLE = 1e-5;

/** Adds the part of an arrival that falls in `into`, which starts at time `first`. */
export function addArrival(into: Float64Array, first: number, arrival: Arrival): void {
  const { onset, amplitude, rise, decay, carrier } = arrival;
  const from = Math.max(0, Math.ceil(onset - first));
  const to = Math.min(into.length, Math.ceil(onset + decay * Math.log(Math.abs(amplitude) / INAUDIBLE) - first));
  if (from >= to) return;
  const age = first + from - onset;
  const [fading, swelling] = [Math.exp(-1 / decay), Math.exp(-1 / rise)];
  let level = amplitude * Math.exp(-age / decay);
  let heldBack = Math.exp(-Math.min(age / rise, 50));
  let at = typeof carrier === "number" ? 0 : ((arrival.position + Math.floor(age)) % carrier.length) | 0;
  for (let i = from; i < to; i++) {
    if (typeof carrier === "number") into[i] += level * (1 - heldBack) * Math.sin(carrier * (age + i - from));
    else {
      into[i] += level * (1 - heldBack) * carrier[at];
      at = at + 1 === carrier.length ? 0 : at + 1;
    }
    level *= fading;
    heldBack *= swelling;
  }
}
