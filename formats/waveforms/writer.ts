/** What the writers share: their interface, and the joining of small pieces into runs. */
import { MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { arrayFor, holdsIntegers, type Samples, type Trace, timeOfSample } from "./trace.ts";

/** Appends to an output file. */
export type Sink = (bytes: Uint8Array) => void;
export type OpenSink = (path: string) => Sink;

export interface WaveformWriter {
  /** Each channel's pieces come in time order. The caller may reuse the piece's array afterwards. */
  add(piece: Trace): void;
  /** Returns a note for the user on anything that the format could not hold as it was. */
  finish(): string[];
}

/** Writes from the front of `run`, and returns how many samples it has done with: all of them if `isWhole`. */
export type Drain = (run: Trace, isWhole: boolean) => number;

/** In sample intervals. A piece further than this from its place starts a new run, so that its time is kept. */
const TIME_TOLERANCE = 0.01;
const ROUNDING_MICROSECONDS = 2;
const FIRST_CAPACITY = 4096;

interface Run extends Omit<Trace, "samples"> {
  waiting: Samples;
  length: number;
  drained: number;
}

/** Gathers each channel's pieces, and drains them at a gap, at the end, and whenever `capacity` samples wait. */
export class PieceJoiner {
  private readonly runs = new Map<string, Run>();

  constructor(
    private readonly capacity: number,
    private readonly drain: Drain,
  ) {}

  add(piece: Trace): void {
    const run = this.runFor(piece);
    for (let done = 0; done < piece.samples.length; ) {
      if (run.length === run.waiting.length) this.makeRoom(run);
      const part = piece.samples.subarray(done, done + run.waiting.length - run.length);
      run.waiting.set(part, run.length);
      run.length += part.length;
      done += part.length;
    }
  }

  finish(): void {
    for (const run of this.runs.values()) this.drainRun(run, true);
    this.runs.clear();
  }

  private runFor(piece: Trace): Run {
    const current = this.runs.get(piece.id);
    if (current && continues(current, piece)) return current;
    if (current) this.drainRun(current, true);
    const { id, start, sampleRate, samples } = piece;
    const waiting = arrayFor([samples], Math.min(FIRST_CAPACITY, this.capacity));
    const run = { id, start, sampleRate, waiting, length: 0, drained: 0 };
    this.runs.set(id, run);
    return run;
  }

  private makeRoom(run: Run): void {
    if (run.length < this.capacity) {
      const larger = arrayFor([run.waiting], Math.min(2 * run.length, this.capacity));
      larger.set(run.waiting);
      run.waiting = larger;
    } else this.drainRun(run, false);
  }

  private drainRun(run: Run, isWhole: boolean): void {
    if (run.length === 0) return;
    const start = timeOfSample(run, run.drained);
    const samples = run.waiting.subarray(0, run.length);
    const count = this.drain({ id: run.id, start, sampleRate: run.sampleRate, samples }, isWhole);
    run.waiting.copyWithin(0, count, run.length);
    run.length -= count;
    run.drained += count;
  }
}

function continues(run: Run, { start, sampleRate, samples }: Trace): boolean {
  const tolerance = Math.max(ROUNDING_MICROSECONDS, (TIME_TOLERANCE * MICROSECONDS_PER_SECOND) / sampleRate);
  const sameKind = holdsIntegers(samples)
    ? holdsIntegers(run.waiting)
    : samples.constructor === run.waiting.constructor;
  const error = Math.abs(start - timeOfSample(run, run.drained + run.length));
  return sameKind && sampleRate === run.sampleRate && error <= tolerance;
}
