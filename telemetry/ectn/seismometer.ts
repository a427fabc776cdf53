/** One component's ground motion, as an outstation's converter sees it. */
import { type FeedChannel, NO_WIDE_SAMPLE } from "../feed.ts";

const BLOCK_SAMPLES = 512;

export class Seismometer {
  private readonly block = new Int32Array(BLOCK_SAMPLES);
  private blockStart = -Infinity;

  constructor(private readonly motion: Pick<FeedChannel, "read"> | undefined) {}

  /**
   * The motion at a moment that a drifting clock has put between two of the feed's samples. NaN where there is none.
   * @param fraction How far past sample number `sample`, from 0 up to 1.
   */
  countAt(sample: number, fraction: number): number {
    if (!this.motion) return Number.NaN;
    if (sample < this.blockStart || sample + 1 >= this.blockStart + BLOCK_SAMPLES) {
      this.blockStart = sample;
      this.motion.read(sample, this.block);
    }
    const before = this.block[sample - this.blockStart];
    const after = this.block[sample - this.blockStart + 1];
    if (before === NO_WIDE_SAMPLE) return Number.NaN;
    return after === NO_WIDE_SAMPLE ? before : before + fraction * (after - before);
  }
}

/** The report gives neither the pulse nor the seismometer. Ours is 5 s long, into a 1 Hz mass damped to 0.7. */
export const CALIBRATION_SECONDS = 5;
const NATURAL_FREQUENCY = 2 * Math.PI;
const DAMPING = 0.7;
const PULSE_COUNTS = 20_000;
/** After this many seconds, less than a count is left of a step. */
const RINGING_SECONDS = 3;

function stepResponse(seconds: number): number {
  if (seconds < 0 || seconds > RINGING_SECONDS) return 0;
  const phase = NATURAL_FREQUENCY * seconds;
  return PULSE_COUNTS * Math.exp(-DAMPING * phase) * Math.sin(Math.sqrt(1 - DAMPING ** 2) * phase);
}

/** What the calibration current adds to the output: a kick when it starts, and the opposite kick when it stops. */
export function calibrationResponse(secondsSinceStart: number): number {
  return stepResponse(secondsSinceStart) - stepResponse(secondsSinceStart - CALIBRATION_SECONDS);
}
