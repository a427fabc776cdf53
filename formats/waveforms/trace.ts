import type { Instant } from "../../core/time.ts";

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
