/** A seismogram, as every reader gives it and every writer takes it. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../../core/time.ts";

export type Samples = Int16Array | Int32Array | Float32Array | Float64Array;

/** An unbroken run of evenly spaced samples. A channel with gaps is several traces with one id. */
export interface Trace {
  /** NETWORK.STATION.LOCATION.CHANNEL */
  readonly id: string;
  /** The time of the first sample. */
  readonly start: Instant;
  /** Samples a second. */
  readonly sampleRate: number;
  readonly samples: Samples;
}

/** A trace whose samples stay as the file packed them until some are wanted. */
export interface PackedTrace extends Omit<Trace, "samples"> {
  readonly length: number;
  /** The samples from index `from` up to, but not including, `to`. */
  unpack(from: number, to: number): Samples;
}

const packedForms = new WeakMap<Trace, PackedTrace>();

/** A trace that unpacks itself whole only if its `samples` are asked for. `packed` reads it in pieces instead. */
export function lazyTrace(source: PackedTrace): Trace {
  let whole: Samples | undefined;
  const trace: Trace = {
    id: source.id,
    start: source.start,
    sampleRate: source.sampleRate,
    get samples() {
      whole ??= source.unpack(0, source.length);
      return whole;
    },
  };
  packedForms.set(trace, source);
  return trace;
}

/** Any trace, in the form that can be read in pieces. */
export function packed(trace: Trace): PackedTrace {
  const known = packedForms.get(trace);
  if (known) return known;
  const { id, start, sampleRate, samples } = trace;
  return { id, start, sampleRate, length: samples.length, unpack: (from, to) => samples.subarray(from, to) };
}

export function timeOfSample({ start, sampleRate }: Omit<Trace, "id" | "samples">, index: number): Instant {
  return start + Math.round(index * (MICROSECONDS_PER_SECOND / sampleRate));
}

/** Just past the last sample. */
export function endOf(trace: PackedTrace): Instant {
  return timeOfSample(trace, trace.length);
}

/** The samples from index `from` up to `to`, as a trace of their own. */
export function partOf(trace: PackedTrace, from: number, to: number): PackedTrace {
  return {
    id: trace.id,
    start: timeOfSample(trace, from),
    sampleRate: trace.sampleRate,
    length: to - from,
    unpack: (first, last) => trace.unpack(from + first, from + last),
  };
}

/** The index of the first sample at or after an instant, of a trace that has `length` of them. */
export function indexAtOrAfter(trace: Omit<Trace, "id" | "samples">, length: number, instant: Instant): number {
  // Half a microsecond allows for the rounding of each sample's time.
  const index = Math.ceil(((instant - trace.start - 0.5) * trace.sampleRate) / MICROSECONDS_PER_SECOND);
  return Math.max(0, Math.min(length, index));
}

/** The samples from one instant up to, but not including, another. */
export function partBetween(trace: PackedTrace, from = -Infinity, to = Infinity): PackedTrace {
  return partOf(trace, indexAtOrAfter(trace, trace.length, from), indexAtOrAfter(trace, trace.length, to));
}

const PIECE_SAMPLES = 65_536;

/** Every sample of the traces, a modest piece at a time. */
export function* inPieces(traces: readonly PackedTrace[]): Generator<Trace> {
  for (const trace of traces) {
    for (let from = 0; from < trace.length; from += PIECE_SAMPLES) {
      const samples = trace.unpack(from, Math.min(from + PIECE_SAMPLES, trace.length));
      yield { id: trace.id, start: timeOfSample(trace, from), sampleRate: trace.sampleRate, samples };
    }
  }
}

export function holdsIntegers(samples: Samples): samples is Int16Array | Int32Array {
  return samples instanceof Int16Array || samples instanceof Int32Array;
}

/** An empty array that can hold the samples of all the given ones exactly. */
export function arrayFor(kinds: readonly Samples[], length: number): Samples {
  if (kinds.every(holdsIntegers)) return new Int32Array(length);
  return kinds.every((kind) => kind instanceof Float32Array) ? new Float32Array(length) : new Float64Array(length);
}

/** Integers if every value is one that fits 32 bits. */
export function samplesFrom(values: readonly number[]): Samples {
  return values.every((value) => value === (value | 0)) ? new Int32Array(values) : new Float64Array(values);
}

/** The traces of each id, in order of first appearance. */
export function byChannel<Item extends { readonly id: string }>(traces: Iterable<Item>): Map<string, Item[]> {
  const channels = new Map<string, Item[]>();
  for (const trace of traces) {
    const earlier = channels.get(trace.id);
    if (earlier) earlier.push(trace);
    else channels.set(trace.id, [trace]);
  }
  return channels;
}
